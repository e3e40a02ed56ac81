use crate::Eye;

/// What one pixel shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pixel {
    /// Floor, sky, or something out of range.
    #[default]
    Nothing,
    /// The body with this index in [`Scene::bodies`](passerby_core::Scene::bodies).
    Body(usize),
    /// The wall with this index in [`Floor::walls`](passerby_core::Floor::walls), of the
    /// [opaque](passerby_core::Scene::opaque) floor.
    Wall(usize),
    /// The wall with this index in [`Scene::low_walls`](passerby_core::Scene::low_walls).
    LowWall(usize),
    /// The sign with this index among those that were drawn.
    Sign(usize),
}

/// What an eye sees.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Image {
    width: u32,
    pixels: Vec<Pixel>,
}

impl Image {
    /// The image of `eye` from its pixels, row by row from the top left.
    pub fn new(eye: &Eye, pixels: Vec<Pixel>) -> Self {
        Self { width: eye.width.max(1), pixels }
    }

    /// The number of columns.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The number of rows.
    pub fn height(&self) -> u32 {
        self.pixels.len() as u32 / self.width
    }

    /// The pixels, row by row from the top left.
    pub fn pixels(&self) -> &[Pixel] {
        &self.pixels
    }

    /// Of the pixels that show an object in either image, how many differ, and how many there are.
    pub fn differences(&self, other: &Self) -> (usize, usize) {
        let shown =
            self.pixels.iter().zip(&other.pixels).filter(|&(&a, &b)| a != Pixel::Nothing || b != Pixel::Nothing);
        shown.fold((0, 0), |(differing, total), (a, b)| (differing + usize::from(a != b), total + 1))
    }
}
