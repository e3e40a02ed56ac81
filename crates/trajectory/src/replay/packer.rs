//! The byte format that `page/unpacker.js` reads: variable-length integers, deflated.

use crate::Point;

/// Steps to a metre for what moves, and for walls.
pub(super) const CENTIMETRES: f64 = 100.0;
pub(super) const MILLIMETRES: f64 = 1000.0;

#[derive(Default)]
pub(super) struct Packer {
    pub(super) bytes: Vec<u8>,
}

impl Packer {
    pub(super) fn whole(&mut self, mut value: u64) {
        while value >= 0x80 {
            self.bytes.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.bytes.push(value as u8);
    }

    pub(super) fn count(&mut self, count: usize) {
        self.whole(count as u64);
    }

    /// Zigzag, so that small numbers of either sign take one byte.
    pub(super) fn signed(&mut self, value: i64) {
        self.whole(((value << 1) ^ (value >> 63)) as u64);
    }

    pub(super) fn list<T>(&mut self, items: &[T], mut pack: impl FnMut(&mut Self, &T)) {
        self.count(items.len());
        items.iter().for_each(|item| pack(self, item));
    }

    pub(super) fn text(&mut self, text: &str) {
        self.count(text.len());
        self.bytes.extend_from_slice(text.as_bytes());
    }

    /// Each point as its difference from the one before. Points that are not finite are left out.
    pub(super) fn points(&mut self, points: &[Point], per_metre: f64) {
        let finite = points.iter().filter(|point| point.iter().all(|value| value.abs() < 1e9));
        let steps: Vec<[i64; 2]> = finite.map(|point| point.map(|value| (value * per_metre).round() as i64)).collect();
        let mut previous = [0; 2];
        self.list(&steps, |packer, &point| {
            (0..2).for_each(|axis| packer.signed(point[axis] - previous[axis]));
            previous = point;
        });
    }

    pub(super) fn deflated(&self) -> Vec<u8> {
        miniz_oxide::deflate::compress_to_vec(&self.bytes, 6)
    }
}
