// What the passes share. Offsets are from the viewer, along the axes of the floor.

struct Viewer {
    position: vec2f,
    facing: vec2f,
    // The cosine and the sine of the eye's tilt.
    tilt: vec2f,
    // `facing` if nothing behind it can show, and otherwise zero.
    forward: vec2f,
    // That of the eye, above the floor.
    height: f32,
}

// The viewers of one submission. Each has the same room in every list.
struct Batch {
    len: u32,
    object_room: u32,
    wall_room: u32,
    largest_radius: f32,
    viewers: array<Viewer>,
}

struct Camera {
    width: u32,
    height: u32,
    is_seamless: u32,
    // From one row to the next: the drop in a level slice's slope, or the angle in a seamless image.
    row_step: f32,
    range: f32,
    per_pixel: f32,
    draws_shoulders: u32,
    most_people: u32,
    // For each column, the axis of its slice and its step to the side. Then for each row, its slope in a level eye.
    // Then for each column of tiles: its first column, its last, and how far its rays bulge between those.
    table: array<vec4f>,
}

// A bounding volume hierarchy of two levels: a leaf is the box of `LEAF` items, and a node that of `LANES` leaves.
struct Tree {
    len: u32,
    nodes: u32,
    first_leaf: u32,
    first_node: u32,
    // The items, the leaves and the nodes. A body is its centre, its radius and its height; a wall is its two ends.
    // A panel is like a wall, and has the heights of its edges after the nodes.
    entries: array<vec4f>,
}

// An entry of a viewer's list, which is sorted by `order` and then by `source`. The patches of one stretch of wall are
// alike in both, and keep the order in which they were added.
//
// |       | `shape`                                | `order`                                      |
// | Cone  | Centre, radius and height              | Its ring                                     |
// | Wall  | First and last bearing, and its normal | Its first bearing                            |
// | Patch | Right end and left end                 | `PATCH` and the first bearing of its stretch |
// | Panel | Its ends, either way round             | `PANEL`                                      |
struct Item {
    shape: vec4f,
    order: u32,
    // Its place in the tree of bodies, of walls or of panels.
    source: u32,
    // The heights of a panel's lower and upper edge.
    span: vec2f,
}

const PATCH = 0x80000000u;
const PANEL = 0xf0000000u;

// How long a viewer's lists are, or would be if they had the room. The objects are the cones and then the patches.
struct Lengths {
    cones: u32,
    objects: u32,
    walls: u32,
}

fn perp(vector: vec2f) -> vec2f {
    return vec2(-vector.y, vector.x);
}

fn perp_dot(a: vec2f, b: vec2f) -> f32 {
    return a.x * b.y - a.y * b.x;
}

// A measure of direction that rises with the angle from -2 to 2, and needs no trigonometry.
fn bearing(offset: vec2f) -> f32 {
    let rise = offset.y / max(abs(offset.x) + abs(offset.y), 1e-30);
    return select(select(2.0, -2.0, offset.y < 0.0) - rise, rise, offset.x >= 0.0);
}

// The inverse of `bearing`; not a unit vector.
fn direction(angle: f32) -> vec2f {
    let x = 1.0 - abs(angle);
    return vec2(x, (1.0 - abs(x)) * select(1.0, -1.0, angle < 0.0));
}

// An integer below `PATCH` that sorts exactly as the bearing does, but for bearings within 1e-9 of each other.
fn bearing_order(angle: f32) -> u32 {
    return u32(i32(angle * 0x1p28f) + 0x30000000);
}
