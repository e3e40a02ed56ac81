// Lists the people, the walls and the panels that are in range of each viewer and not behind it, with a workgroup for each viewer.

@group(0) @binding(0) var<storage, read> camera: Camera;
@group(0) @binding(1) var<storage, read> batch: Batch;
@group(0) @binding(2) var<storage, read> body_tree: Tree;
@group(0) @binding(3) var<storage, read> wall_tree: Tree;
@group(0) @binding(4) var<storage, read_write> lengths: array<Lengths>;
@group(0) @binding(5) var<storage, read_write> objects: array<Item>;
@group(0) @binding(6) var<storage, read_write> walls: array<Item>;
@group(0) @binding(7) var<storage, read> panel_tree: Tree;

const BODIES = 0u;
const WALLS = 1u;
const PANELS = 2u;

// A ring buffer of the leaves that are in range.
var<workgroup> leaves: array<u32, LANES>;
var<workgroup> leaf_count: atomic<u32>;
var<workgroup> cone_count: atomic<u32>;
var<workgroup> panel_count: atomic<u32>;
var<workgroup> wall_count: atomic<u32>;
var<private> leaves_done: u32;

@compute @workgroup_size(LANES)
fn cull(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    if lane == 0u {
        atomicStore(&leaf_count, 0u);
        atomicStore(&cone_count, 0u);
        atomicStore(&wall_count, 0u);
        atomicStore(&panel_count, 0u);
    }
    workgroupBarrier();
    search(group.z, lane, BODIES, vec4(body_tree.len, body_tree.nodes, body_tree.first_leaf, body_tree.first_node));
    search(group.z, lane, WALLS, vec4(wall_tree.len, wall_tree.nodes, wall_tree.first_leaf, wall_tree.first_node));
    search(group.z, lane, PANELS, vec4(panel_tree.len, panel_tree.nodes, panel_tree.first_leaf, panel_tree.first_node));
    if lane == 0u {
        let cones = atomicLoad(&cone_count);
        lengths[group.z] = Lengths(cones, cones + atomicLoad(&panel_count), atomicLoad(&wall_count));
    }
}

// `header` has the first four fields of the tree. Neighbouring lanes read neighbouring leaves, and then items.
fn search(number: u32, lane: u32, kind: u32, header: vec4u) {
    let viewer = batch.viewers[number];
    for (var node = 0u; node < header.y; node++) {
        if may_show(viewer, entry(kind, header.w + node)) {
            let leaf = node * LANES + lane;
            if may_show(viewer, entry(kind, header.z + leaf)) {
                leaves[atomicAdd(&leaf_count, 1u) % LANES] = leaf;
            }
            workgroupBarrier();
            let end = atomicLoad(&leaf_count);
            for (var at = leaves_done * LEAF + lane; at < end * LEAF; at += LANES) {
                let source = leaves[at / LEAF % LANES] * LEAF + at % LEAF;
                if source < header.x {
                    switch kind {
                        case BODIES { add_body(number, viewer, source); }
                        case WALLS { add_wall(number, viewer, source); }
                        default { add_panel(number, viewer, source); }
                    }
                }
            }
            leaves_done = end;
            workgroupBarrier();
        }
    }
}

fn entry(kind: u32, at: u32) -> vec4f {
    switch kind {
        case BODIES { return body_tree.entries[at]; }
        case WALLS { return wall_tree.entries[at]; }
        default { return panel_tree.entries[at]; }
    }
}

fn may_show(viewer: Viewer, bounds: vec4f) -> bool {
    let low = bounds.xy - viewer.position;
    let high = bounds.zw - viewer.position;
    let gap = max(max(low, -high), vec2(0.0));
    let foremost = max(low * viewer.forward, high * viewer.forward);
    return (dot(gap, gap) <= camera.range * camera.range) & (foremost.x + foremost.y >= 0.0);
}

fn add_body(number: u32, viewer: Viewer, source: u32) {
    let body = body_tree.entries[source];
    let offset = body.xy - viewer.position;
    let squared = dot(offset, offset);
    if squared > 0.0 && squared <= camera.range * camera.range && dot(offset, viewer.forward) >= -body.z {
        let at = atomicAdd(&cone_count, 1u);
        if at < batch.object_room {
            let ring = u32(sqrt(squared) * (1.0 / RING));
            objects[number * batch.object_room + at] = Item(vec4(offset, body.zw), ring, source, vec2(0.0));
        }
    }
}

// All the people have been counted by now.
fn add_panel(number: u32, viewer: Viewer, source: u32) {
    let ends = panel_tree.entries[source] - viewer.position.xyxy;
    let along = ends.zw - ends.xy;
    let nearest = ends.xy + along * clamp(-dot(ends.xy, along) / max(dot(along, along), 1e-12), 0.0, 1.0);
    if dot(nearest, nearest) <= camera.range * camera.range {
        let at = atomicLoad(&cone_count) + atomicAdd(&panel_count, 1u);
        if at < batch.object_room {
            let span = panel_tree.entries[panel_tree.first_node + panel_tree.nodes + source].xy;
            objects[number * batch.object_room + at] = Item(ends, PANEL, source, span);
        }
    }
}

// Keeps the part of a wall that is in range, if it faces the viewer. Ends that are in range are kept to the bit, so
// that two walls meet at one bearing.
fn add_wall(number: u32, viewer: Viewer, source: u32) {
    let wall = wall_tree.entries[source];
    let right = wall.xy - viewer.position;
    let left = wall.zw - viewer.position;
    let turn = perp_dot(right, left);
    if turn <= 0.0 || !may_show(viewer, vec4(min(wall.xy, wall.zw), max(wall.xy, wall.zw))) {
        return;
    }
    let along = normalize(left - right);
    let foot = right - along * dot(right, along);
    let nearest = foot + along * min(max(0.0, dot(right, along)), dot(left, along));
    let reach = camera.range * camera.range;
    if dot(nearest, nearest) >= reach {
        return;
    }
    let half_chord = along * sqrt(max(reach - dot(foot, foot), 0.0));
    let first = bearing(select(foot - half_chord, right, dot(right, right) <= reach));
    let last = bearing(select(foot + half_chord, left, dot(left, left) <= reach));
    // The wall lies on the line `dot(offset, normal) = 1`.
    let normal = perp(right - left) / turn;
    // One that lies due west begins near 2 and ends near -2.
    let wraps = first - last > 1.0;
    add_piece(number, vec4(first, select(last, 2.0, wraps), normal), source);
    if wraps {
        add_piece(number, vec4(-2.0, last, normal), source);
    }
}

fn add_piece(number: u32, shape: vec4f, source: u32) {
    if shape.x < shape.y {
        let at = atomicAdd(&wall_count, 1u);
        if at < batch.wall_room {
            walls[number * batch.wall_room + at] = Item(shape, bearing_order(shape.x), source, vec2(0.0));
        }
    }
}
