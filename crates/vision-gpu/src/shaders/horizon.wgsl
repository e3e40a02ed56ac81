// Finds the stretches of each wall that no other hides, and adds them to the viewer's objects as patches. There is an
// invocation for each wall. It meets the others in the order in which they begin, so one sweep is enough.

struct GrowingLengths {
    cones: u32,
    objects: atomic<u32>,
    walls: u32,
}

@group(0) @binding(0) var<storage, read> batch: Batch;
@group(0) @binding(1) var<storage, read> walls: array<Item>;
@group(0) @binding(2) var<storage, read_write> lengths: array<GrowingLengths>;
@group(0) @binding(3) var<storage, read_write> objects: array<Item>;

@compute @workgroup_size(LANES)
fn find_patches(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) group: vec3u) {
    let len = lengths[group.z].walls;
    if id.x >= len || len > batch.wall_room {
        return;
    }
    let first = group.z * batch.wall_room;
    let wall = walls[first + id.x];
    // Up to this bearing the wall is dealt with.
    var done = wall.shape.x;
    for (var at = 0u; at <= len && done < wall.shape.y; at++) {
        // The wall's own end closes the last stretch.
        var shadow = wall.shape.yy;
        if at < len {
            let other = walls[first + at].shape;
            shadow = vec2(max(other.x, wall.shape.x), min(other.y, wall.shape.y));
            // Walls do not cross, so one that is nearer in the middle of an overlap is nearer throughout it.
            let is_nearer = dot(direction((shadow.x + shadow.y) / 2.0), other.zw - wall.shape.zw) > 0.0;
            if shadow.x >= shadow.y || !is_nearer {
                continue;
            }
        }
        if shadow.x > done {
            let ends = vec4(point_at(wall, done), point_at(wall, shadow.x));
            split(group.z, Item(ends, PATCH | bearing_order(done), wall.source, vec2(0.0)));
        }
        done = max(done, shadow.y);
    }
}

fn point_at(wall: Item, angle: f32) -> vec2f {
    let ray = direction(angle);
    return ray / max(dot(ray, wall.shape.zw), 1e-12);
}

// Cuts a stretch into patches, outwards from its nearest point so that left and right are treated alike.
fn split(number: u32, stretch: Item) {
    let right = stretch.shape.xy;
    let left = stretch.shape.zw;
    if perp_dot(right, left) <= 1e-6 {
        return;
    }
    let span = length(left - right);
    let along = normalize(left - right);
    let nearest = clamp(-dot(right, along), 0.0, span);
    for (var side = 0u; side < 2u; side++) {
        let end = f32(side) * span;
        var at = nearest;
        var point = select(right + along * at, left, at == span);
        while abs(end - at) > 0.0 {
            let stride = max(PATCH_GROWTH * length(point), SHORTEST_PATCH);
            at = select(at + stride * sign(end - at), end, abs(end - at) < PATCH_STRETCH * stride);
            let next = select(right + along * at, left, at == span);
            let ends = select(vec4(next, point), vec4(point, next), side == 1u);
            add_patch(number, Item(ends, stretch.order, stretch.source, vec2(0.0)));
            point = next;
        }
    }
}

fn add_patch(number: u32, item: Item) {
    let forward = batch.viewers[number].forward;
    if max(dot(item.shape.xy, forward), dot(item.shape.zw, forward)) > 0.0 || all(forward == vec2(0.0)) {
        let at = atomicAdd(&lengths[number].objects, 1u);
        if at < batch.object_room {
            objects[number * batch.object_room + at] = item;
        }
    }
}
