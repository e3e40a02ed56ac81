// Each invocation takes one column of one tile, and finds the nearest of the tile's shapes along each of its eight
// rays, four to a vector. Everything is in the frame of the eye: x is ahead and y is to the left.

override WIDTH: u32;
override HEIGHT: u32;
override SEAMLESS: bool;
// From one row to the next: the drop in a level slice's slope, or the angle in a seamless image.
override ROW_STEP: f32;
override EYE_HEIGHT: f32;
override WALL_HEIGHT: f32;
override TILES_IN_A_GROUP: u32;

const TILE = 8u;
// The depth of a ray that meets nothing, and its key.
const FAR = vec4(1e30);
const NOTHING = 0xffffffffu;
// A seamless image stops short of the poles, at this slope.
const STEEPEST = vec2(cos(radians(89.9)), sin(radians(89.9)));

struct Tile {
    tilt: vec2f,
    corner: vec2u,
    first_entry: u32,
    end_entry: u32,
    first_cone: u32,
    first_patch: u32,
}

// After `t` a ray is at `t * (x, y)` on the floor, and `t * rise` above the eye.
struct Rays {
    x: vec4f,
    y: vec4f,
    rise: vec4f,
}

// A key is twice the number of a shape, and one more left of its axis.
struct Hits {
    depth: vec4f,
    key: vec4u,
}

// For each column, the axis of its slice and its step to the side; then for each row, its slope in a level eye.
@group(0) @binding(0) var<storage, read> camera: array<vec4f>;
// A cone's centre and radius, or a patch's right end and left end.
@group(0) @binding(1) var<storage, read> shapes: array<vec4f>;
@group(0) @binding(2) var<storage, read> tiles: array<Tile>;
@group(0) @binding(3) var<storage, read> entries: array<u32>;
@group(0) @binding(4) var<storage, read_write> results: array<atomic<u32>>;

// Counts the pixels with each key, a run at a time. Sums of integers are the same in any order.
@compute @workgroup_size(TILE, TILES_IN_A_GROUP)
fn count(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    var keys = trace(tile_number(id, groups), id.x % TILE);
    var run = 1u;
    for (var row = 0u; row < TILE; row++) {
        let ends = keys[row] != keys[row + 1u];
        if ends && keys[row] != NOTHING {
            atomicAdd(&results[keys[row]], run);
        }
        run = select(run + 1u, 1u, ends);
    }
}

// Writes one more than the number of the shape in each pixel, tile by tile.
@compute @workgroup_size(TILE, TILES_IN_A_GROUP)
fn write_pixels(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let tile = tile_number(id, groups);
    var keys = trace(tile, id.x % TILE);
    for (var row = 0u; row < TILE; row++) {
        if keys[row] != NOTHING {
            atomicStore(&results[(tile * TILE + row) * TILE + id.x % TILE], keys[row] / 2u + 1u);
        }
    }
}

fn tile_number(id: vec3u, groups: vec3u) -> u32 {
    return id.x / TILE * groups.y * TILES_IN_A_GROUP + id.y;
}

// The keys down one column of a tile, and `NOTHING` after them.
fn trace(number: u32, within: u32) -> array<u32, TILE + 1u> {
    let tile = tiles[min(number, arrayLength(&tiles) - 1u)];
    let column = tile.corner.x + within;
    let is_spare = number >= arrayLength(&tiles) || column >= WIDTH;

    let axes = camera[min(column, WIDTH - 1u)];
    let level = camera[WIDTH + tile.corner.y].xy;
    let top_slope = level.x * tile.tilt + level.y * perp(tile.tilt);
    let upper_rays = rays(axes, top_slope, tile.tilt, vec4(0.0, 1.0, 2.0, 3.0) * ROW_STEP);
    let lower_rays = rays(axes, top_slope, tile.tilt, vec4(4.0, 5.0, 6.0, 7.0) * ROW_STEP);

    var upper = Hits(FAR, vec4(NOTHING));
    var lower = upper;
    for (var entry = tile.first_entry; entry < tile.end_entry && !is_spare; entry++) {
        let index = tile.first_cone + entries[entry];
        let shape = shapes[index];
        upper = nearer(upper, meet(upper_rays, shape, index, index < tile.first_patch));
        lower = nearer(lower, meet(lower_rays, shape, index, index < tile.first_patch));
    }

    let rows = tile.corner.y + vec4(0u, 1u, 2u, 3u);
    let above = select(vec4(NOTHING), upper.key, rows < vec4(HEIGHT));
    let below = select(vec4(NOTHING), lower.key, rows + 4u < vec4(HEIGHT));
    return array(above.x, above.y, above.z, above.w, below.x, below.y, below.z, below.w, NOTHING);
}

// The rays of a column that lie `drops` below the one with `slope`.
fn rays(axes: vec4f, slope: vec2f, tilt: vec2f, drops: vec4f) -> Rays {
    var ahead = slope.x + drops * tilt.y;
    var rise = slope.y - drops * tilt.x;
    if SEAMLESS {
        ahead = slope.x * cos(drops) + slope.y * sin(drops);
        rise = slope.y * cos(drops) - slope.x * sin(drops);
        rise = select(rise, sign(rise) * STEEPEST.y, ahead < vec4(STEEPEST.x));
        ahead = max(ahead, vec4(STEEPEST.x));
    }
    return Rays(axes.x * ahead + axes.z, axes.y * ahead + axes.w, rise);
}

fn nearer(old: Hits, other: Hits) -> Hits {
    return Hits(min(old.depth, other.depth), select(old.key, other.key, other.depth < old.depth));
}

fn meet(rays: Rays, shape: vec4f, index: u32, is_cone: bool) -> Hits {
    let key = 2u * index + vec4u(along(rays, perp(shape.xy)) > vec4(0.0));
    if is_cone {
        return Hits(cone_depth(rays, shape.xy, shape.z), key);
    }
    return Hits(patch_depth(rays, shape.xy, shape.zw), key);
}

// At `t` the cone's radius is `t * widening`: solve |t * (x, y) - centre| = t * widening.
fn cone_depth(rays: Rays, centre: vec2f, radius: f32) -> vec4f {
    let widening = rays.rise * (-radius / EYE_HEIGHT);
    let aside = along(rays, perp(centre));
    let discriminant = widening * widening * dot(centre, centre) - aside * aside;
    let approach = along(rays, centre) + sqrt(max(discriminant, vec4(0.0)));
    let t = dot(centre, centre) / max(approach, vec4(1e-20));
    let meets = (min(widening, approach) > vec4(0.0)) & (discriminant >= vec4(0.0));
    return select(FAR, t, meets & (t * rays.rise >= vec4(-EYE_HEIGHT)));
}

fn patch_depth(rays: Rays, right: vec2f, left: vec2f) -> vec4f {
    let past_right = along(rays, perp(right));
    let short_of_left = -along(rays, perp(left));
    let approach = past_right + short_of_left;
    let t = dot(perp(right), left) / max(approach, vec4(1e-20));
    let height = EYE_HEIGHT + t * rays.rise;
    let meets = (min(past_right, short_of_left) >= vec4(0.0)) & (approach > vec4(0.0));
    return select(FAR, t, meets & (height >= vec4(0.0)) & (height <= vec4(WALL_HEIGHT)));
}

fn along(rays: Rays, direction: vec2f) -> vec4f {
    return rays.x * direction.x + rays.y * direction.y;
}

fn perp(vector: vec2f) -> vec2f {
    return vec2(-vector.y, vector.x);
}
