// Sorts each viewer's list, with an invocation for each item, which counts those that go before it. Lists are short,
// and all lanes read the same item at once. From here on nothing depends on the order in which lanes have run.

@group(0) @binding(0) var<storage, read> batch: Batch;
@group(0) @binding(1) var<storage, read> lengths: array<Lengths>;
@group(0) @binding(2) var<storage, read> unsorted: array<Item>;
@group(0) @binding(3) var<storage, read_write> sorted: array<Item>;

@compute @workgroup_size(LANES)
fn sort_walls(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) group: vec3u) {
    place(group.z, id.x, lengths[group.z].walls, batch.wall_room);
}

@compute @workgroup_size(LANES)
fn sort_objects(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) group: vec3u) {
    place(group.z, id.x, lengths[group.z].objects, batch.object_room);
}

fn place(number: u32, at: u32, len: u32, room: u32) {
    if at >= len || len > room {
        return;
    }
    let first = number * room;
    let item = unsorted[first + at];
    var rank = 0u;
    for (var other = 0u; other < len; other++) {
        let order = unsorted[first + other].order;
        let source = unsorted[first + other].source;
        let wins_tie = (source < item.source) | ((source == item.source) & (other < at));
        rank += u32((order < item.order) | ((order == item.order) & wins_tie));
    }
    sorted[first + rank] = item;
}
