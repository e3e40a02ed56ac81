//! The skeleton, the meshes and the outfits, packed as `page/view3d/figure.js` expects them.

use passerby_animation::glam::DVec3;
use passerby_animation::{Bone, Detail, Mesh, Part};

use super::packer::{MILLIMETRES, Packer};

pub(super) fn pack_figure() -> Vec<u8> {
    let vector = |packer: &mut Packer, vector: DVec3| {
        (vector * MILLIMETRES).round().to_array().into_iter().for_each(|value| packer.signed(value as i64));
    };
    let mut packer = Packer::default();
    packer.list(Bone::ALL, |packer, bone| {
        packer.text(bone.name());
        packer.count(bone.parent().map_or(0, |parent| parent as usize + 1));
        vector(packer, bone.rest());
    });
    let [near, middle, far] = [Detail::Near, Detail::Middle, Detail::Far].map(Mesh::figure);
    packer.list(&[near, middle, far, Mesh::wheelchair()], |packer, mesh| {
        packer.list(&mesh.vertices, |packer, vertex| {
            vector(packer, vertex.position);
            vector(packer, vertex.normal);
            vertex.bones.into_iter().for_each(|bone| packer.count(bone as usize));
            packer.count(vertex.part as usize);
        });
        packer.list(mesh.triangles.as_flattened(), |packer, &corner| packer.whole(corner.into()));
    });
    packer.list(&Vec::from_iter(0..Part::OUTFITS), |packer, &outfit| {
        packer.list(Part::ALL, |packer, part| {
            packer.list(part.colour(outfit).as_slice().as_flattened(), |packer, &channel| packer.whole(channel.into()));
        });
    });
    packer.deflated()
}
