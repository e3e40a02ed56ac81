use glam::DVec2;
use passerby_core::Random;

/// A length in units of 1/4096 micrometre. Whole numbers add up exactly, in any order.
pub(crate) type Cost = i64;
pub(crate) const COST_PER_METRE: f64 = 4096e6;

/// The cost of the straight way between two points. Its last bits are noise that tells equal routes apart, so that
/// the best route is the same one whichever estimate the search happened to have.
pub(crate) fn cost(a: DVec2, b: DVec2) -> Cost {
    let (sum, difference) = (a + b, (a - b).abs());
    let noise = Random::new(sum.x.to_bits(), sum.y.to_bits(), "").fork((difference.x + difference.y).to_bits()).bits();
    (a.distance(b) * COST_PER_METRE) as Cost + 1 + (noise >> 52) as Cost
}
