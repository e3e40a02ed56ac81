//! A plain figure, skinned to the skeleton at rest.

mod body;
mod wheelchair;

use std::f64::consts::TAU;

use glam::DVec3;

use crate::Bone;
use crate::math::direction;

/// How finely a figure is modelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Detail {
    /// With a face.
    Near,
    /// With few sides to each limb.
    Middle,
    /// A standing shape that follows the hips alone, for a figure of a few pixels.
    Far,
}

/// The regions of a figure that have a colour of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// The trunk and the upper arms.
    Shirt,
    /// Bare, or in long sleeves.
    Forearms,
    /// The face, the neck and the hands.
    Skin,
    /// With the eyebrows.
    Hair,
    /// The hips and the legs.
    Trousers,
    /// The shoes, the pupils and the phone.
    Dark,
    /// The whites of the eyes and the phone's screen.
    Light,
}

impl Part {
    /// `part as usize` is its place here.
    pub const ALL: &[Self] =
        &[Self::Shirt, Self::Forearms, Self::Skin, Self::Hair, Self::Trousers, Self::Dark, Self::Light];

    /// After this many, outfits repeat.
    pub const OUTFITS: u32 = 30;

    /// Its sRGB colour in an outfit, or none where the shirt's colour goes, which is the host's to choose.
    pub fn colour(self, outfit: u32) -> Option<[u8; 3]> {
        const SKINS: [u32; 5] = [0xe9bd9b, 0xa9714b, 0xf3d2b8, 0x74492f, 0xd09c70];
        const HAIRS: [u32; 6] = [0x3a2a20, 0x1e1a19, 0x8a6238, 0x2b2220, 0x5b3a24, 0x8e8b88];
        const TROUSERS: [u32; 7] = [0x39465e, 0x4b4f57, 0x8c7f68, 0x2c303a, 0x51688a, 0x5d5146, 0x6f7682];
        let outfit = (outfit % Self::OUTFITS) as usize;
        let [_, rgb @ ..] = match self {
            Self::Shirt => return None,
            Self::Forearms if !outfit.is_multiple_of(4) => return None,
            Self::Skin | Self::Forearms => SKINS[outfit % SKINS.len()],
            Self::Hair => HAIRS[outfit % HAIRS.len()],
            Self::Trousers => TROUSERS[outfit % TROUSERS.len()],
            Self::Dark => 0x24252b,
            Self::Light => 0xeef3fa,
        }
        .to_be_bytes();
        Some(rgb)
    }
}

/// A corner of the figure's triangles.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Vertex {
    /// At rest, as [`Bone::rest`].
    pub position: DVec3,
    /// A unit vector.
    pub normal: DVec3,
    /// The bones that move it. If they differ, each has half a say.
    pub bones: [Bone; 2],
    /// The same for all three corners of a triangle.
    pub part: Part,
}

/// Triangles that wind anticlockwise from outside.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// The corners.
    pub vertices: Vec<Vertex>,
    /// Indices into `vertices`.
    pub triangles: Vec<[u16; 3]>,
}

/// An elliptical section of a limb: its centre, its two radii, and the bones that move it.
type Section = ([f64; 3], [f64; 2], [Bone; 2]);

/// The planes of sections that follow each other upwards, to the left, and forwards.
const UPWARDS: [DVec3; 2] = [DVec3::X, DVec3::Y];
const LEFTWARDS: [DVec3; 2] = [DVec3::Z, DVec3::X];
const FORWARDS: [DVec3; 2] = [DVec3::Y, DVec3::Z];

impl Mesh {
    /// The reference figure.
    pub fn figure(detail: Detail) -> Self {
        Self::built_by(|mesh| body::build(mesh, detail))
    }

    /// The chair of [`Character::in_wheelchair`](crate::Character::in_wheelchair). It follows the hips.
    pub fn wheelchair() -> Self {
        Self::built_by(wheelchair::build)
    }

    fn built_by(build: impl FnOnce(&mut Self)) -> Self {
        let mut mesh = Self { vertices: Vec::new(), triangles: Vec::new() };
        build(&mut mesh);
        for triangle in &mesh.triangles {
            let [a, b, c] = triangle.map(|corner| mesh.vertices[usize::from(corner)].position);
            triangle.iter().for_each(|&corner| mesh.vertices[usize::from(corner)].normal += (b - a).cross(c - a));
        }
        mesh.vertices.iter_mut().for_each(|vertex| vertex.normal = vertex.normal.normalize());
        mesh
    }

    /// A closed tube through sections that lie in the plane of `axes`, and follow each other along their cross product.
    fn tube(&mut self, part: Part, sides: u16, axes: [DVec3; 2], sections: &[Section]) {
        let first = self.vertices.len() as u16;
        let vertex = |position, bones| Vertex { position, normal: DVec3::ZERO, bones, part };
        for &(centre, radii, bones) in sections {
            for side in 0..sides {
                let round = direction(TAU * (f64::from(side) + 0.5) / f64::from(sides));
                let position = DVec3::from(centre) + axes[0] * radii[0] * round.x + axes[1] * radii[1] * round.y;
                self.vertices.push(vertex(position, bones));
            }
        }
        let (last, caps) = (sections.len() as u16 - 1, self.vertices.len() as u16);
        self.vertices.extend([0, last].map(|end| sections[usize::from(end)]).map(|end| vertex(end.0.into(), end.2)));
        let at = |section: u16, side: u16| first + section * sides + side % sides;
        for side in 0..sides {
            self.triangles.push([caps, at(0, side + 1), at(0, side)]);
            self.triangles.push([caps + 1, at(last, side), at(last, side + 1)]);
            for section in 0..last {
                self.triangles.push([at(section, side), at(section, side + 1), at(section + 1, side + 1)]);
                self.triangles.push([at(section, side), at(section + 1, side + 1), at(section + 1, side)]);
            }
        }
    }

    fn ellipsoid(&mut self, part: Part, sides: u16, bone: Bone, [x, y, z]: [f64; 3], radii: [f64; 3]) {
        let rings = sides / 2 + 1;
        let section = |ring: u16| {
            let up = direction(TAU / 2.0 * ((f64::from(ring) + 0.5) / f64::from(rings) - 0.5));
            ([x, y, z + radii[2] * up.y], [radii[0] * up.x, radii[1] * up.x], [bone; 2])
        };
        self.tube(part, sides, [DVec3::X, DVec3::Y], &(0..rings).map(section).collect::<Vec<_>>());
    }

    /// Repeats on the right what `build` adds on the left.
    fn mirrored(&mut self, build: impl FnOnce(&mut Self)) {
        let (vertices, triangles) = (self.vertices.len(), self.triangles.len());
        build(self);
        let added = (self.vertices.len() - vertices) as u16;
        for index in vertices..self.vertices.len() {
            let Vertex { position, bones, .. } = self.vertices[index];
            let bones = bones.map(|bone| bone.on(usize::from(bone.rest().y > 0.0)));
            self.vertices.push(Vertex { position: position.with_y(-position.y), bones, ..self.vertices[index] });
        }
        for index in triangles..self.triangles.len() {
            let [a, b, c] = self.triangles[index].map(|corner| corner + added);
            self.triangles.push([a, c, b]);
        }
    }
}
