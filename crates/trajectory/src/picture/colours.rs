use std::collections::BTreeSet;

use passerby_plot::Colour;

use crate::{Header, Point};

/// Tells crowds apart or, if there is only one, directions of travel.
pub(super) fn colour_of(crowd: u32, crowds: &BTreeSet<u32>, start: Point, end: Point) -> Colour {
    match crowds.len() {
        1 => of_direction((end[1] - start[1]).atan2(end[0] - start[0])),
        _ => Colour::nth(crowd as usize),
    }
}

/// The colour for a direction of travel, so that opposite streams contrast.
fn of_direction(radians: f64) -> Colour {
    const WHEEL: [usize; 8] = [0, 5, 3, 8, 1, 4, 2, 6];
    let sector = (radians / std::f64::consts::FRAC_PI_4).round().rem_euclid(8.0);
    Colour::nth(WHEEL[sector as usize % WHEEL.len()])
}

/// Names the crowds that are present, if there are several.
pub(super) fn legend<'a>(header: &'a Header, crowds: &BTreeSet<u32>) -> impl Iterator<Item = (&'a String, Colour)> {
    let named = crowds.iter().filter_map(|&crowd| Some((header.crowds.get(crowd as usize)?, crowd as usize)));
    named.filter(|_| crowds.len() > 1).map(|(name, crowd)| (name, Colour::nth(crowd)))
}
