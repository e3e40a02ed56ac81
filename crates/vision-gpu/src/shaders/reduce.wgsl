// Writes what each viewer has seen as one short list, with a workgroup for each viewer.

struct Totals {
    // The words of `results` in use, after the headers.
    words: atomic<u32>,
    // The longest lists, which the host must have made room for.
    objects: atomic<u32>,
    walls: atomic<u32>,
}

@group(0) @binding(0) var<storage, read> camera: Camera;
@group(0) @binding(1) var<storage, read> batch: Batch;
@group(0) @binding(2) var<storage, read> lengths: array<Lengths>;
@group(0) @binding(3) var<storage, read> objects: array<Item>;
// For each object, its pixels right of its axis and left of it.
@group(0) @binding(4) var<storage, read> pixels: array<vec2u>;
@group(0) @binding(5) var<storage, read_write> totals: Totals;
// A header for each viewer: where its people begin, where its walls do, and where those end. A person is a body, a
// share and a lean; a wall is two ends and a share.
@group(0) @binding(6) var<storage, read_write> results: array<u32>;

// For each lane, the words of people and of walls that it and those before it will write.
var<workgroup> sums: array<vec2u, LANES>;
var<workgroup> start: u32;

@compute @workgroup_size(LANES)
fn reduce(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let wanted = lengths[group.z];
    let len = select(wanted.objects, 0u, wanted.objects > batch.object_room);
    let each = (len + LANES - 1u) / LANES;
    let first = group.z * batch.object_room + lane * each;
    let end = min(first + each, group.z * batch.object_room + len);

    var own = vec2(0u);
    for (var at = first; at < end; at++) {
        if any(pixels[at] != vec2(0u)) {
            own += select(vec2(PERSON_WORDS, 0u), vec2(0u, WALL_WORDS), objects[at].order >= PATCH);
        }
    }
    let sum = running_sum(own, lane);
    let people_end = min(sum.x, camera.most_people * PERSON_WORDS);
    if lane == LANES - 1u {
        start = HEADER_WORDS * batch.len + atomicAdd(&totals.words, people_end + sum.y);
        atomicMax(&totals.objects, wanted.objects);
        atomicMax(&totals.walls, wanted.walls);
        results[HEADER_WORDS * group.z] = start;
        results[HEADER_WORDS * group.z + 1u] = start + people_end;
        results[HEADER_WORDS * group.z + 2u] = start + people_end + sum.y;
    }
    workgroupBarrier();

    // All people come before all walls, and the nearest first.
    var done = sum - own;
    for (var at = first; at < end; at++) {
        if all(pixels[at] == vec2(0u)) {
            continue;
        }
        if objects[at].order >= PATCH {
            done.y += write(start + people_end + done.y, objects[at], pixels[at]);
        } else if done.x < people_end {
            done.x += write(start + done.x, objects[at], pixels[at]);
        }
    }
}

fn running_sum(own: vec2u, lane: u32) -> vec2u {
    var sum = own;
    for (var stride = 1u; stride < LANES; stride *= 2u) {
        sums[lane] = sum;
        workgroupBarrier();
        if lane >= stride {
            sum += sums[lane - stride];
        }
        workgroupBarrier();
    }
    return sum;
}

// Returns how many words it has written.
fn write(to: u32, item: Item, halves: vec2u) -> u32 {
    let share = f32(halves.x + halves.y) * camera.per_pixel;
    if item.order >= PATCH {
        let ends = bitcast<vec4u>(item.shape);
        results[to] = ends.x;
        results[to + 1u] = ends.y;
        results[to + 2u] = ends.z;
        results[to + 3u] = ends.w;
        results[to + 4u] = bitcast<u32>(share);
        return WALL_WORDS;
    }
    let lean = 2.0 * f32(halves.y) / f32(halves.x + halves.y) - 1.0;
    results[to] = item.source;
    results[to + 1u] = bitcast<u32>(share);
    results[to + 2u] = bitcast<u32>(select(0.0, clamp(lean, -1.0, 1.0), item.order < NEAR_RINGS));
    return PERSON_WORDS;
}
