//! An eye's rays in tiles of eight by eight pixels, each with the directions that bound it.

use glam::Vec2;
use passerby_eye::Eye;
use passerby_eye::backend::{LEAST_RISE, Pose};

use crate::lanes::{LANES, Lanes};

pub(super) const SIDE: usize = 8;
/// The vectors in a tile.
pub(super) const PARTS: usize = SIDE * SIDE / LANES;

/// Sixteen rays of an eye that faces along x. Each goes one metre across the floor, and `rise` upwards.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rays {
    pub(super) x: Lanes,
    pub(super) y: Lanes,
    /// Not a number for a pixel beyond the image's edge.
    pub(super) rise: Lanes,
}

/// The directions in which something lies.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sector {
    /// The unit vector along its middle, or zero if it goes more than half way round.
    pub(super) middle: Vec2,
    /// The cosine and the sine of half its angle, or of a right angle if it does.
    pub(super) half: Vec2,
    /// Its least and its greatest slope.
    pub(super) rises: [f32; 2],
}

impl Sector {
    pub(super) fn all_round(rises: [f32; 2]) -> Self {
        Self { middle: Vec2::ZERO, half: Vec2::Y, rises }
    }

    /// The narrowest round the unit vector `middle` that holds these unit vectors.
    pub(super) fn round(middle: Vec2, directions: impl Iterator<Item = Vec2>, rises: [f32; 2]) -> Self {
        let widen =
            |half: Vec2, one: Vec2| Vec2::new(half.x.min(middle.dot(one)), half.y.max(middle.perp_dot(one).abs()));
        let half = directions.fold(Vec2::X, widen);
        if half.x > 0.0 { Self { middle, half, rises } } else { Self::all_round(rises) }
    }
}

/// The sectors of sixteen tiles.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sectors {
    pub(super) middle: [Lanes; 2],
    pub(super) half: [Lanes; 2],
    pub(super) rises: [Lanes; 2],
}

#[derive(Debug)]
pub(crate) struct Tiles {
    /// Row by row.
    pub(super) rays: Vec<[Rays; PARTS]>,
    pub(super) sectors: Vec<Sectors>,
    pub(super) in_a_row: usize,
}

impl Tiles {
    pub(super) fn new(eye: &Eye, tilt: f32) -> Self {
        let (width, height, all) = (eye.width as usize, eye.height as usize, eye.rays(Pose::new(Vec2::X, tilt)));
        let (in_a_row, count) = (width.div_ceil(SIDE), width.div_ceil(SIDE) * height.div_ceil(SIDE));
        let mut rays = vec![[Rays { rise: Lanes([f32::NAN; LANES]), ..Rays::default() }; PARTS]; count];
        let nowhere = [f32::INFINITY, f32::NEG_INFINITY];
        let empty = Sectors { rises: nowhere.map(|rise| Lanes([rise; LANES])), ..Sectors::default() };
        let mut sectors = vec![empty; count.div_ceil(LANES)];
        let mut directions = Vec::new();
        for (tile, rays) in rays.iter_mut().enumerate() {
            let mut rises = nowhere;
            directions.clear();
            for pixel in 0..SIDE * SIDE {
                let (column, row) = (tile % in_a_row * SIDE + pixel % SIDE, tile / in_a_row * SIDE + pixel / SIDE);
                let Some(ray) = all.get(row * width + column).filter(|_| column < width) else { continue };
                let across = ray.across.normalize_or(Vec2::X);
                let rise = (ray.rise.abs() / ray.across.length().max(1e-6)).max(LEAST_RISE).copysign(ray.rise);
                let (Rays { x, y, rise: rises_here }, lane) = (&mut rays[pixel / LANES], pixel % LANES);
                (x.0[lane], y.0[lane], rises_here.0[lane]) = (across.x, across.y, rise);
                rises = [rises[0].min(rise), rises[1].max(rise)];
                directions.push(across);
            }
            let middle = directions.iter().sum::<Vec2>().normalize_or(Vec2::X);
            let (sector, of_all, lane) =
                (Sector::round(middle, directions.iter().copied(), rises), &mut sectors[tile / LANES], tile % LANES);
            for axis in 0..2 {
                (of_all.middle[axis].0[lane], of_all.half[axis].0[lane]) = (sector.middle[axis], sector.half[axis]);
                of_all.rises[axis].0[lane] = sector.rises[axis];
            }
        }
        Self { rays, sectors, in_a_row }
    }
}
