// The shapes that `draw.wgsl` takes in place of its own when `SOLIDS` is set: people of any height, with or without
// shoulders, and uprights between any two heights.

// The height of the viewer's eye.
var<private> eye_height: f32;

// The planes that touch its sides, and that through the nearest point of its foot.
fn figure_bounds(centre: vec2f, radius: f32) -> Bounds {
    let away = length(centre);
    if away <= 1.001 * radius {
        return Bounds();
    }
    let towards = centre / away;
    let sine = radius / away;
    let aside = perp(towards) * sqrt(1.0 - sine * sine);
    let past_right = towards * sine + aside;
    let short_of_left = towards * sine - aside;
    let rise = vec3(0.0, 0.0, (away - radius) / eye_height);
    return Bounds(vec3(past_right.x, short_of_left.x, towards.x), vec3(past_right.y, short_of_left.y, towards.y), rise);
}

fn figure_depth(rays: Rays, body: vec4f) -> vec4f {
    let squared = max(rays.x * rays.x + rays.y * rays.y, vec4(1e-12));
    let ahead = along(rays, body.xy);
    let aside = along(rays, perp(body.xy));
    if camera.draws_shoulders != 0u {
        let run = select(vec4(1.0), vec4(-1.0), rays.rise < vec4(0.0)) / max(abs(rays.rise), vec4(LEAST_RISE));
        let trunk = cylinder_depth(squared, ahead, aside, run, body.z, SHOULDER_HEIGHT * body.w);
        return min(trunk, cylinder_depth(squared, ahead, aside, run, HEAD_RADIUS * body.z, body.w));
    }
    // At `t` the cone's radius is `first + t * widening`.
    let first = body.z * (1.0 - eye_height / body.w);
    let widening = rays.rise * (-body.z / body.w);
    let x = first * rays.x + widening * body.x;
    let y = first * rays.y + widening * body.y;
    let discriminant = x * x + y * y - aside * aside;
    let approach = ahead + first * widening + sqrt(max(discriminant, vec4(0.0)));
    let t = (dot(body.xy, body.xy) - first * first) / max(approach, vec4(1e-20));
    let height = eye_height + t * rays.rise;
    let meets = (min(t, approach) > vec4(0.0)) & (min(discriminant, height) >= vec4(0.0)) & (height <= vec4(body.w));
    return select(FAR, t, meets);
}

fn cylinder_depth(squared: vec4f, ahead: vec4f, aside: vec4f, run: vec4f, radius: f32, top: f32) -> vec4f {
    let discriminant = radius * radius * squared - aside * aside;
    let half_chord = sqrt(max(discriminant, vec4(0.0)));
    let at_floor = run * -eye_height;
    let at_top = run * (top - eye_height);
    let enters = max((ahead - half_chord) / squared, min(at_floor, at_top));
    let leaves = min((ahead + half_chord) / squared, max(at_floor, at_top));
    return select(FAR, enters, (discriminant >= vec4(0.0)) & (enters > vec4(0.0)) & (enters <= leaves));
}
