// Draws the images, with a workgroup for each tile and an invocation for each column of eight pixels in it.
//
// The workgroup bins the viewer's objects, one to a lane, and keeps those that may touch the tile in its own memory.
// Each invocation then picks those that may touch its column, and finds the nearest along each of its rays, four to a
// vector. Depths stay in registers, and no image is stored.

@group(0) @binding(0) var<storage, read> camera: Camera;
@group(0) @binding(1) var<storage, read> batch: Batch;
@group(0) @binding(2) var<storage, read> lengths: array<Lengths>;
@group(0) @binding(3) var<storage, read> objects: array<Item>;
@group(0) @binding(4) var<storage, read_write> pixels: array<atomic<u32>>;

const COLUMN = 8u;
// The depth of a ray that meets nothing, and its key.
const FAR = vec4(1e30);
const NOTHING = 0xffffffffu;
// A seamless image stops short of the poles, at this slope.
const STEEPEST = vec2(cos(radians(89.9)), sin(radians(89.9)));
// Bounds are widened by about this many radians, so that rounding never cuts a pixel off.
const MARGIN = 1e-4;
// Patches are widened by this many, so that nobody shows through a crack between two.
const OVERLAP = 5e-6;

// After `t` a ray is at `t * (x, y)` on the floor, and `t * rise` above the eye.
struct Rays {
    x: vec4f,
    y: vec4f,
    rise: vec4f,
}

// A key is twice the number of an object, and one more left of its axis.
struct Hits {
    depth: vec4f,
    key: vec4u,
}

// The keys down one column of a tile.
struct Column {
    upper: vec4u,
    lower: vec4u,
}

struct Run {
    key: u32,
    len: u32,
}

// The normals of three planes through the eye, one to a component. A ray that meets the object is on the positive side
// of each: its right side, its left side and its foot.
struct Bounds {
    x: vec3f,
    y: vec3f,
    rise: vec3f,
}

// Ring buffers of the objects that may touch the tile.
var<workgroup> binned_bounds: array<Bounds, LANES>;
var<workgroup> binned_shapes: array<vec4f, LANES>;
var<workgroup> binned_spans: array<vec2f, LANES>;
var<workgroup> binned_objects: array<u32, LANES>;
var<workgroup> binned_count: atomic<u32>;

// Counts the pixels with each key, a run at a time. Sums of integers are the same in any order.
@compute @workgroup_size(LANES)
fn count_pixels(@builtin(workgroup_id) tile: vec3u, @builtin(local_invocation_index) lane: u32) {
    let keys = trace(tile, lane);
    if any((keys.upper & keys.lower) != vec4(NOTHING)) {
        let list = 2u * tile.z * batch.object_room;
        let run = count_runs(list, count_runs(list, Run(NOTHING, 0u), keys.upper), keys.lower);
        extend(list, run, NOTHING);
    }
}

fn count_runs(list: u32, run: Run, keys: vec4u) -> Run {
    return extend(list, extend(list, extend(list, extend(list, run, keys.x), keys.y), keys.z), keys.w);
}

// The run with one more pixel, or else a new one once the old is counted.
fn extend(list: u32, run: Run, key: u32) -> Run {
    if key != run.key && run.key != NOTHING {
        atomicAdd(&pixels[list + run.key], run.len);
    }
    return Run(key, select(1u, run.len + 1u, key == run.key));
}

// Writes the image of one viewer: 0 for nothing, or one more than a source, with `PATCH` for a wall or `PANEL`.
@compute @workgroup_size(LANES)
fn write_pixels(@builtin(workgroup_id) tile: vec3u, @builtin(local_invocation_index) lane: u32) {
    let keys = trace(tile, lane);
    let top = top_pixel(tile, lane);
    for (var row = 0u; row < COLUMN && top.y + row < camera.height && top.x <= u32(columns_of(tile).y); row++) {
        let key = select(keys.upper, keys.lower, row >= 4u)[row % 4u];
        var shown = 0u;
        if key != NOTHING {
            let item = objects[key / 2u];
            shown = select(item.order & PATCH, PANEL, item.order == PANEL) | (item.source + 1u);
        }
        atomicStore(&pixels[(top.y + row) * camera.width + top.x], shown);
    }
}

fn columns_of(tile: vec3u) -> vec4f {
    return camera.table[camera.width + camera.height + tile.x];
}

fn top_pixel(tile: vec3u, lane: u32) -> vec2u {
    return vec2(u32(columns_of(tile).x) + lane % TILE_WIDTH, tile.y * TILE_HEIGHT + lane / TILE_WIDTH * COLUMN);
}

fn trace(tile: vec3u, lane: u32) -> Column {
    if lane == 0u {
        atomicStore(&binned_count, 0u);
    }
    workgroupBarrier();
    let viewer = batch.viewers[tile.z];
    let height = select(EYE_HEIGHT, viewer.height, SOLIDS);
    eye_height = height;
    let list = tile.z * batch.object_room;
    let cones = lengths[tile.z].cones;
    let len = select(lengths[tile.z].objects, 0u, lengths[tile.z].objects > batch.object_room);

    let columns = columns_of(tile);
    let ends = vec4(0u, 0u, TILE_HEIGHT - 1u, TILE_HEIGHT - 1u);
    let left = rays(viewer, vec2(u32(columns.x), tile.y * TILE_HEIGHT), ends);
    let right = rays(viewer, vec2(u32(columns.y), tile.y * TILE_HEIGHT), ends);
    let corners = Rays(vec4(left.x.xz, right.x.xz), vec4(left.y.xz, right.y.xz), left.rise.xzxz);
    let last_ring = (reach(corners, height) + batch.largest_radius) * (1.0 / RING) + 1.0;

    let top = top_pixel(tile, lane);
    let is_in_image = top.x <= u32(columns.y) && top.y < camera.height;
    let inside = min(top, vec2(camera.width, camera.height) - 1u);
    let upper_rays = rays(viewer, inside, vec4(0u, 1u, 2u, 3u));
    let lower_rays = rays(viewer, inside, vec4(4u, 5u, 6u, 7u));
    let top_ray = vec3(upper_rays.x.x, upper_rays.y.x, upper_rays.rise.x);
    let bottom_ray = vec3(lower_rays.x.w, lower_rays.y.w, lower_rays.rise.w);

    var upper = Hits(FAR, vec4(NOTHING));
    var lower = upper;
    var done = 0u;
    var first = 0u;
    while first < len {
        // Cones go from near to far, so the rest of them stand beyond the floor that this tile shows.
        if first < cones && f32(objects[list + first].order) > last_ring {
            first = cones;
        } else {
            if first + lane < len {
                bin(objects[list + first + lane], first + lane, first + lane < cones, corners, columns.z);
            }
            workgroupBarrier();
            let end = atomicLoad(&binned_count);
            for (var block = done; block < end && is_in_image; block += 32u) {
                for (var picked = pick(block, end, top_ray, bottom_ray); picked != 0u; picked &= picked - 1u) {
                    let slot = (block + firstTrailingBit(picked)) % LANES;
                    let object = binned_objects[slot];
                    let shape = binned_shapes[slot];
                    var span = vec2(0.0, WALL_HEIGHT);
                    if SOLIDS {
                        span = binned_spans[slot];
                    }
                    upper = nearer(upper, upper_rays, shape, span, object, object < cones);
                    lower = nearer(lower, lower_rays, shape, span, object, object < cones);
                }
            }
            done = end;
            first += LANES;
            workgroupBarrier();
        }
    }

    let rows = top.y + vec4(0u, 1u, 2u, 3u);
    let above = select(vec4(NOTHING), upper.key, rows < vec4(camera.height));
    let below = select(vec4(NOTHING), lower.key, rows + 4u < vec4(camera.height));
    return Column(above, below);
}

// The rays that lie `rows` below a pixel, or else in the last row.
fn rays(viewer: Viewer, pixel: vec2u, rows: vec4u) -> Rays {
    let axes = camera.table[pixel.x];
    let axis = rotate(axes.xy, viewer.facing);
    let side = rotate(axes.zw, viewer.facing);
    let slope = rotate(camera.table[camera.width + pixel.y].xy, viewer.tilt);
    let drops = vec4f(min(rows, vec4(camera.height - 1u - pixel.y))) * camera.row_step;
    var ahead = slope.x + drops * viewer.tilt.y;
    var rise = slope.y - drops * viewer.tilt.x;
    if camera.is_seamless != 0u {
        ahead = slope.x * cos(drops) + slope.y * sin(drops);
        rise = slope.y * cos(drops) - slope.x * sin(drops);
        rise = select(rise, sign(rise) * STEEPEST.y, ahead < vec4(STEEPEST.x));
        ahead = max(ahead, vec4(STEEPEST.x));
    }
    return Rays(axis.x * ahead + side.x, axis.y * ahead + side.y, rise);
}

// How far from the viewer the farthest of these rays meets the floor. A barrier depends on this, so it must not read
// `eye_height`: a compiler cannot tell that a private variable is the same in every invocation.
fn reach(rays: Rays, height: f32) -> f32 {
    let each = sqrt(rays.x * rays.x + rays.y * rays.y) * height / max(-rays.rise, vec4(1e-9));
    return max(max(each.x, each.y), max(each.z, each.w));
}

// Keeps an object unless all of a tile's rays are outside one of its planes. They lie between those at the corners, and
// in a seamless image are up to `bulge` times as long on the floor.
fn bin(item: Item, object: u32, is_cone: bool, corners: Rays, bulge: f32) {
    var shape = item.shape;
    var bounds: Bounds;
    if is_cone && SOLIDS {
        bounds = figure_bounds(shape.xy, shape.z);
    } else if is_cone {
        bounds = cone_bounds(shape.xy, shape.z);
    } else {
        shape = select(shape, shape.zwxy, SOLIDS && perp_dot(shape.xy, shape.zw) < 0.0);
        shape += vec4(-perp(shape.xy), perp(shape.zw)) * OVERLAP;
        bounds = patch_bounds(shape.xy, shape.zw);
    }
    let across = mat4x3(
        bounds.x * corners.x.x + bounds.y * corners.y.x,
        bounds.x * corners.x.y + bounds.y * corners.y.y,
        bounds.x * corners.x.z + bounds.y * corners.y.z,
        bounds.x * corners.x.w + bounds.y * corners.y.w,
    );
    let top = max(across[0], across[2]);
    let bottom = max(across[1], across[3]);
    let room = max(
        max(top, top * bulge) + bounds.rise * corners.rise.x,
        max(bottom, bottom * bulge) + bounds.rise * corners.rise.y,
    );
    if all(room >= vec3(-MARGIN)) {
        let slot = atomicAdd(&binned_count, 1u) % LANES;
        binned_bounds[slot] = bounds;
        binned_shapes[slot] = shape;
        binned_objects[slot] = object;
        if SOLIDS {
            // A wall hides what is behind it at any height.
            binned_spans[slot] = select(vec2(0.0, FAR.x), item.span, item.order == PANEL);
        }
    }
}

// A bit for each of up to 32 binned objects that may show between two rays.
fn pick(first: u32, end: u32, top: vec3f, bottom: vec3f) -> u32 {
    var picked = 0u;
    for (var bit = 0u; bit < min(end - first, 32u); bit++) {
        let bounds = binned_bounds[(first + bit) % LANES];
        let planes = mat3x3(bounds.x, bounds.y, bounds.rise);
        picked |= u32(all(max(planes * top, planes * bottom) >= vec3(-MARGIN))) << bit;
    }
    return picked;
}

// The tip is at eye height, so the outline is a triangle that hangs from the horizon.
fn cone_bounds(centre: vec2f, radius: f32) -> Bounds {
    let away = max(length(centre), 1e-20);
    let towards = centre / away;
    let rise = vec3(-radius, -radius, away - radius) / EYE_HEIGHT;
    return Bounds(vec3(-towards.y, towards.y, towards.x), vec3(towards.x, -towards.x, towards.y), rise);
}

fn patch_bounds(right: vec2f, left: vec2f) -> Bounds {
    let past_right = perp(normalize(right));
    let short_of_left = -perp(normalize(left));
    let towards = perp(right - left) / max(distance(right, left), 1e-20);
    let rise = vec3(0.0, 0.0, dot(towards, right) / eye_height);
    return Bounds(vec3(past_right.x, short_of_left.x, towards.x), vec3(past_right.y, short_of_left.y, towards.y), rise);
}

// Objects are binned in no fixed order, so a tie goes to the first in the list.
fn nearer(old: Hits, rays: Rays, shape: vec4f, span: vec2f, object: u32, is_cone: bool) -> Hits {
    var depth: vec4f;
    if is_cone && SOLIDS {
        depth = figure_depth(rays, shape);
    } else if is_cone {
        depth = cone_depth(rays, shape.xy, shape.z);
    } else {
        depth = patch_depth(rays, shape.xy, shape.zw, span);
    }
    var key = 2u * object + vec4u(along(rays, perp(shape.xy)) > vec4(0.0));
    if SOLIDS && !is_cone && span.y == FAR.x {
        key = select(key, vec4(NOTHING), eye_height + depth * rays.rise > vec4(WALL_HEIGHT));
    }
    let wins = (depth < old.depth) | ((depth == old.depth) & (depth < FAR) & (key < old.key));
    return Hits(min(old.depth, depth), select(old.key, key, wins));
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

fn patch_depth(rays: Rays, right: vec2f, left: vec2f, span: vec2f) -> vec4f {
    let past_right = along(rays, perp(right));
    let short_of_left = -along(rays, perp(left));
    let approach = past_right + short_of_left;
    let t = dot(perp(right), left) / max(approach, vec4(1e-20));
    let height = eye_height + t * rays.rise;
    let meets = (min(past_right, short_of_left) >= vec4(0.0)) & (approach > vec4(0.0));
    return select(FAR, t, meets & (height >= vec4(span.x)) & (height <= vec4(span.y)));
}

fn along(rays: Rays, vector: vec2f) -> vec4f {
    return rays.x * vector.x + rays.y * vector.y;
}

fn rotate(vector: vec2f, turn: vec2f) -> vec2f {
    return vector.x * turn + vector.y * perp(turn);
}
