//! The figure's measurements, in metres.

use super::{Detail, FORWARDS, LEFTWARDS, Mesh, Part, Section, UPWARDS};
use crate::Bone::{
    self, Chest, Head, Hips, LeftEye, LeftFoot, LeftHand, LeftLowerArm, LeftLowerLeg, LeftToes, LeftUpperArm,
    LeftUpperLeg, Neck, Phone, Spine,
};

const PELVIS: &[Section] = &[
    ([-0.005, 0.0, 0.81], [0.05, 0.08], [Hips; 2]),
    ([-0.012, 0.0, 0.88], [0.105, 0.15], [Hips; 2]),
    ([-0.005, 0.0, 0.99], [0.097, 0.148], [Hips; 2]),
];
const TRUNK: &[Section] = &[
    ([-0.005, 0.0, 0.94], [0.113, 0.167], [Hips; 2]),
    ([0.0, 0.0, 0.97], [0.112, 0.164], [Hips; 2]),
    ([0.003, 0.0, 1.08], [0.102, 0.146], [Spine; 2]),
    ([0.006, 0.0, 1.19], [0.11, 0.153], [Spine, Chest]),
    ([0.006, 0.0, 1.3], [0.116, 0.166], [Chest; 2]),
    ([-0.005, 0.0, 1.38], [0.088, 0.172], [Chest; 2]),
    ([-0.012, 0.0, 1.425], [0.066, 0.125], [Chest; 2]),
    ([-0.012, 0.0, 1.455], [0.05, 0.058], [Chest; 2]),
];
const NECK: &[Section] = &[
    ([-0.01, 0.0, 1.43], [0.048, 0.048], [Chest; 2]),
    ([-0.005, 0.0, 1.48], [0.044, 0.044], [Neck; 2]),
    ([0.0, 0.0, 1.54], [0.048, 0.046], [Head; 2]),
];
const FACE: &[Section] = &[
    ([0.05, 0.0, 1.478], [0.028, 0.026], [Head; 2]),
    ([0.03, 0.0, 1.505], [0.064, 0.054], [Head; 2]),
    ([0.014, 0.0, 1.55], [0.084, 0.069], [Head; 2]),
    ([0.006, 0.0, 1.6], [0.09, 0.074], [Head; 2]),
    ([0.006, 0.0, 1.645], [0.086, 0.07], [Head; 2]),
    ([0.0, 0.0, 1.675], [0.055, 0.048], [Head; 2]),
];
const HAIR: &[Section] = &[
    ([-0.03, 0.0, 1.525], [0.045, 0.05], [Head; 2]),
    ([-0.027, 0.0, 1.58], [0.072, 0.076], [Head; 2]),
    ([-0.011, 0.0, 1.63], [0.09, 0.081], [Head; 2]),
    ([0.004, 0.0, 1.662], [0.091, 0.072], [Head; 2]),
    ([0.0, 0.0, 1.688], [0.062, 0.05], [Head; 2]),
    ([-0.002, 0.0, 1.7], [0.022, 0.018], [Head; 2]),
];
const SLEEVE: &[Section] = &[
    ([0.0, 0.143, 1.365], [0.02, 0.026], [LeftUpperArm; 2]),
    ([0.0, 0.172, 1.372], [0.044, 0.05], [LeftUpperArm; 2]),
    ([0.0, 0.23, 1.375], [0.049, 0.054], [LeftUpperArm; 2]),
    ([0.0, 0.39, 1.375], [0.041, 0.044], [LeftUpperArm; 2]),
];
const FOREARM: &[Section] = &[
    ([0.0, 0.37, 1.375], [0.038, 0.041], [LeftUpperArm; 2]),
    ([0.0, 0.425, 1.375], [0.038, 0.04], [LeftUpperArm; 2]),
    ([0.0, 0.46, 1.375], [0.038, 0.044], [LeftUpperArm, LeftLowerArm]),
    ([0.0, 0.51, 1.375], [0.038, 0.04], [LeftLowerArm; 2]),
    ([0.0, 0.7, 1.375], [0.026, 0.028], [LeftLowerArm; 2]),
];
const HAND: &[Section] = &[
    ([0.0, 0.69, 1.375], [0.019, 0.023], [LeftHand; 2]),
    ([0.0, 0.76, 1.375], [0.018, 0.041], [LeftHand; 2]),
    ([0.0, 0.82, 1.37], [0.014, 0.038], [LeftHand; 2]),
    ([0.0, 0.862, 1.358], [0.008, 0.024], [LeftHand; 2]),
];
const LEG: &[Section] = &[
    ([0.0, 0.085, 0.075], [0.044, 0.04], [LeftLowerLeg; 2]),
    ([-0.008, 0.085, 0.33], [0.06, 0.054], [LeftLowerLeg; 2]),
    ([0.0, 0.085, 0.43], [0.056, 0.054], [LeftLowerLeg; 2]),
    ([0.003, 0.085, 0.485], [0.062, 0.056], [LeftUpperLeg, LeftLowerLeg]),
    ([0.003, 0.085, 0.55], [0.064, 0.06], [LeftUpperLeg; 2]),
    ([0.0, 0.083, 0.8], [0.088, 0.079], [LeftUpperLeg; 2]),
    ([-0.005, 0.08, 0.9], [0.088, 0.079], [LeftUpperLeg, Hips]),
    ([-0.005, 0.07, 0.96], [0.06, 0.06], [Hips; 2]),
];
const SHOE: &[Section] = &[
    ([-0.062, 0.085, 0.035], [0.024, 0.032], [LeftFoot; 2]),
    ([-0.035, 0.085, 0.046], [0.039, 0.048], [LeftFoot; 2]),
    ([0.04, 0.085, 0.045], [0.043, 0.047], [LeftFoot; 2]),
    ([0.13, 0.085, 0.026], [0.048, 0.028], [LeftFoot, LeftToes]),
    ([0.175, 0.085, 0.02], [0.038, 0.021], [LeftToes; 2]),
    ([0.195, 0.085, 0.016], [0.018, 0.012], [LeftToes; 2]),
];

pub(super) fn build(mesh: &mut Mesh, detail: Detail) {
    if detail == Detail::Far {
        return silhouette(mesh);
    }
    let (round, limb) = if detail == Detail::Near { (14, 8) } else { (6, 4) };
    mesh.tube(Part::Trousers, round, UPWARDS, PELVIS);
    mesh.tube(Part::Shirt, round, UPWARDS, TRUNK);
    mesh.tube(Part::Skin, limb, UPWARDS, NECK);
    mesh.tube(Part::Skin, round, UPWARDS, FACE);
    mesh.tube(Part::Hair, round, UPWARDS, HAIR);
    mesh.mirrored(|mesh| {
        mesh.tube(Part::Shirt, limb, LEFTWARDS, SLEEVE);
        mesh.tube(Part::Forearms, limb, LEFTWARDS, FOREARM);
        mesh.tube(Part::Skin, limb, LEFTWARDS, HAND);
        mesh.tube(Part::Trousers, limb + 1, UPWARDS, LEG);
        mesh.tube(Part::Dark, limb, FORWARDS, SHOE);
    });
    // A tube of four sides is a box, whose half widths are the radii over the root of two.
    let [x, y, z] = Phone.rest().to_array();
    let slab = |z, half: f64, radii| [-half, half].map(|end| ([x, y + end, z], radii, [Phone; 2]));
    mesh.tube(Part::Dark, 4, LEFTWARDS, &slab(z, 0.075, [0.008, 0.054]));
    mesh.tube(Part::Light, 4, LEFTWARDS, &slab(z - 0.005, 0.068, [0.003, 0.046]));
    if detail == Detail::Near {
        features(mesh);
    }
}

fn features(mesh: &mut Mesh) {
    mesh.ellipsoid(Part::Skin, 6, Head, [0.096, 0.0, 1.567], [0.017, 0.013, 0.022]);
    mesh.ellipsoid(Part::Hair, 4, Head, [0.092, 0.0, 1.525], [0.006, 0.026, 0.003]);
    mesh.mirrored(|mesh| {
        let [x, y, z] = LeftEye.rest().to_array();
        mesh.ellipsoid(Part::Light, 6, Head, [x + 0.001, y, z], [0.011, 0.014, 0.008]);
        mesh.ellipsoid(Part::Dark, 6, LeftEye, [x + 0.009, y, z], [0.005, 0.007, 0.007]);
        mesh.ellipsoid(Part::Hair, 4, Head, [0.083, y - 0.002, z + 0.018], [0.01, 0.019, 0.004]);
        mesh.ellipsoid(Part::Skin, 4, Head, [0.0, 0.074, 1.58], [0.017, 0.012, 0.026]);
        mesh.ellipsoid(Part::Skin, 4, LeftHand, [0.042, 0.765, 1.365], [0.02, 0.042, 0.014]);
    });
}

fn silhouette(mesh: &mut Mesh) {
    const BONES: [Bone; 2] = [Hips; 2];
    let column = |bottom, top, below, above| [([0.0, 0.0, bottom], below, BONES), ([0.0, 0.0, top], above, BONES)];
    mesh.tube(Part::Trousers, 4, UPWARDS, &column(0.0, 0.9, [0.1, 0.18], [0.15, 0.23]));
    mesh.tube(Part::Shirt, 4, UPWARDS, &column(0.88, 1.44, [0.17, 0.29], [0.15, 0.31]));
    mesh.tube(Part::Skin, 4, UPWARDS, &column(1.44, 1.63, [0.1, 0.09], [0.13, 0.11]));
    mesh.tube(Part::Hair, 4, UPWARDS, &column(1.63, 1.7, [0.13, 0.11], [0.09, 0.08]));
}
