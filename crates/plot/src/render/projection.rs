//! From the ground to the pixels of a window.

use super::drawing::{Rect, ScreenPoint};
use crate::{Bounds, Point, Polygon};

pub(super) struct Projection {
    pub(super) window: Rect,
    centre: Point,
    pixels_per_metre: f64,
}

impl Projection {
    pub(super) fn fit(bounds: Bounds, window: Rect) -> Self {
        let [width, height] = bounds.size().map(|side| side.max(1e-3));
        let pixels_per_metre = (f64::from(window.width) / width).min(f64::from(window.height) / height);
        Self { window, centre: bounds.centre(), pixels_per_metre }
    }

    pub(super) fn pixels(&self, metres: f64) -> f32 {
        (metres * self.pixels_per_metre) as f32
    }

    pub(super) fn metres(&self, pixels: f32) -> f64 {
        f64::from(pixels) / self.pixels_per_metre
    }

    /// The ground that the window shows.
    pub(super) fn bounds(&self) -> Bounds {
        let half = [self.window.width, self.window.height].map(|side| self.metres(side) / 2.0);
        let [min, max] = [-1.0, 1.0].map(|side| [0, 1].map(|axis| self.centre[axis] + side * half[axis]));
        Bounds { min, max }
    }

    pub(super) fn to_screen(&self, [east, north]: Point) -> ScreenPoint {
        let [x, y] = self.window.centre();
        [x + self.pixels(east - self.centre[0]), y - self.pixels(north - self.centre[1])]
    }

    pub(super) fn all_to_screen(&self, points: &[Point]) -> Vec<ScreenPoint> {
        points.iter().map(|&point| self.to_screen(point)).collect()
    }

    pub(super) fn rings(&self, polygon: &Polygon) -> Vec<Vec<ScreenPoint>> {
        polygon.rings().map(|ring| self.all_to_screen(ring)).collect()
    }
}
