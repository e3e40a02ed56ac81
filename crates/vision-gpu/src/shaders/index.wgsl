// Fills in the boxes of a tree, with a workgroup for each node. Items that are near each other in the list are near
// each other on the floor, so no sorting is needed.

@group(0) @binding(0) var<storage, read_write> tree: Tree;

const EMPTY = vec4(1e18, 1e18, -1e18, -1e18);

var<workgroup> boxes: array<vec4f, LANES>;

@compute @workgroup_size(LANES)
fn index_bodies(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    index(group.x, lane, false);
}

@compute @workgroup_size(LANES)
fn index_walls(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    index(group.x, lane, true);
}

fn index(node: u32, lane: u32, of_walls: bool) {
    let leaf = node * LANES + lane;
    var bounds = EMPTY;
    for (var at = leaf * LEAF; at < min((leaf + 1u) * LEAF, tree.len); at++) {
        let item = tree.entries[at];
        let round_wall = vec4(min(item.xy, item.zw), max(item.xy, item.zw));
        bounds = join(bounds, select(vec4(item.xy - item.z, item.xy + item.z), round_wall, of_walls));
    }
    tree.entries[tree.first_leaf + leaf] = bounds;
    boxes[lane] = bounds;
    for (var half = LANES / 2u; half > 0u; half /= 2u) {
        workgroupBarrier();
        if lane < half {
            boxes[lane] = join(boxes[lane], boxes[lane + half]);
        }
    }
    if lane == 0u {
        tree.entries[tree.first_node + node] = boxes[0];
    }
}

fn join(a: vec4f, b: vec4f) -> vec4f {
    return vec4(min(a.xy, b.xy), max(a.zw, b.zw));
}
