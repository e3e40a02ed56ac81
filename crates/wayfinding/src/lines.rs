//! Signs by lines of sight, for those who have no image.

use passerby_core::{Agent, Nearby, Scene, Vec2, math};
use passerby_eye::backend::{Panel, Ray};
use passerby_eye::{Eye, Sign};

/// The lines go to these shares of a sign's height, up its middle.
const HEIGHTS: [f32; 3] = [1.0 / 6.0, 0.5, 5.0 / 6.0];

/// The solid angle that `sign` shows to `viewer` within the field of `eye`, in steradians.
pub(crate) fn shown_in_field(eye: &Eye, scene: &Scene, viewer: &Agent, sign: &Sign) -> f32 {
    let pose = eye.pose(viewer);
    let is_in_field = |ray: &Ray| {
        let local = Vec2::new(pose.facing.dot(ray.across), pose.facing.perp_dot(ray.across));
        let elevation = math::angle(Vec2::new(ray.across.length(), ray.rise)).to_degrees();
        math::angle(local).abs().to_degrees() <= eye.fov_x / 2.0 && (elevation - pose.tilt).abs() <= eye.fov_y / 2.0
    };
    shown(eye, scene, (viewer.position(), viewer.height()), sign, is_in_field, true)
}

/// The same by those lines that `count`, from an eye at this place and height, and with people in the way or not.
pub(crate) fn shown(
    eye: &Eye,
    scene: &Scene,
    (here, height): (Vec2, f32),
    sign: &Sign,
    count: impl Fn(&Ray) -> bool,
    with_people: bool,
) -> f32 {
    let Some(panel) = sign.panel(scene, here, eye.range) else { return 0.0 };
    let across = sign.position() - here;
    let line = |share: f32| Ray { across, rise: panel.bottom + share * (panel.top - panel.bottom) - height };
    let mut lines: Vec<Ray> = HEIGHTS.into_iter().map(line).filter(count).collect();
    if lines.is_empty() || !scene.opaque().floor().is_clear(here, sign.position(), 0.0) {
        return 0.0;
    }
    let (middle, half, is_before) = (here + across / 2.0, across.length() / 2.0, |t: f32| t < 1.0);
    for low in scene.low_walls_near(middle, half).map(|at| Panel::from(scene.low_walls()[at]).seen_from(here)) {
        lines.retain(|line| !line.meets_panel(height, low).is_some_and(is_before));
    }
    if with_people {
        let mut nearby = Nearby::default();
        scene.bodies_within(middle, half + scene.largest_radius(), &mut nearby);
        let widest = scene.largest_radius() * across.length();
        for (body, _) in nearby.iter().filter(|(_, offset)| across.perp_dot(*offset).abs() <= widest) {
            let body = &scene.bodies()[body];
            let offset = body.position - here;
            // An eye within somebody's outline stands in for theirs.
            if offset.length() >= body.radius {
                lines.retain(|line| !line.meets_body(height, body, offset, eye.bodies).is_some_and(is_before));
            }
        }
    }
    let width = math::angle(Vec2::new(panel.from.dot(panel.to), panel.from.perp_dot(panel.to))).abs();
    let [bottom, top] = [panel.bottom, panel.top].map(|edge| math::angle(Vec2::new(across.length(), edge - height)));
    width * (top - bottom) * lines.len() as f32 / HEIGHTS.len() as f32
}
