//! A wheelchair, in metres from the floor under its middle.

use glam::DVec3;

use super::{FORWARDS, LEFTWARDS, Mesh, Part, UPWARDS};
use crate::Bone::Hips;
use crate::wheelchair::SEATED_HIPS;

pub(super) fn build(mesh: &mut Mesh) {
    let solid = |mesh: &mut Mesh, part, sides, axes, ends: [[f64; 3]; 2], radii| {
        let at_rest = |point: [f64; 3]| (DVec3::from(point) - SEATED_HIPS + Hips.rest()).to_array();
        mesh.tube(part, sides, axes, &ends.map(|end| (at_rest(end), radii, [Hips; 2])));
    };
    // The seat, the back and the footrest.
    solid(mesh, Part::Dark, 4, FORWARDS, [[-0.32, 0.0, 0.39], [0.13, 0.0, 0.42]], [0.31, 0.04]);
    solid(mesh, Part::Dark, 4, UPWARDS, [[-0.32, 0.0, 0.38], [-0.34, 0.0, 0.86]], [0.025, 0.31]);
    solid(mesh, Part::Dark, 4, FORWARDS, [[0.25, 0.0, 0.043], [0.44, 0.0, 0.043]], [0.27, 0.014]);
    mesh.mirrored(|mesh| {
        // The wheel's tyre, spoke guard and hub; the caster; the frame; the handle.
        for (part, [x, y, z], half_width, radius) in [
            (Part::Dark, [-0.2, 0.27, 0.3], 0.014, 0.3),
            (Part::Light, [-0.2, 0.27, 0.3], 0.018, 0.255),
            (Part::Dark, [-0.2, 0.27, 0.3], 0.03, 0.04),
            (Part::Dark, [0.2, 0.22, 0.06], 0.015, 0.06),
        ] {
            solid(mesh, part, 16, LEFTWARDS, [[x, y - half_width, z], [x, y + half_width, z]], [radius; 2]);
        }
        solid(mesh, Part::Light, 4, UPWARDS, [[0.26, 0.19, 0.04], [0.12, 0.21, 0.42]], [0.018; 2]);
        solid(mesh, Part::Dark, 4, FORWARDS, [[-0.45, 0.2, 0.85], [-0.33, 0.2, 0.85]], [0.02; 2]);
    });
}
