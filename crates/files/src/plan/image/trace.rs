//! The outlines of the chosen pixels of a picture.

use super::pixels::Pixels;
use crate::polygon::simplify;
use crate::polygon::validity::check_vertex_count;
use crate::{Error, Point};

/// In pixels. The steps of a slanted line are within this of it, and the corners of a line one pixel thick are not.
const TOLERANCE: f64 = 0.95;
/// Before the outlines are simplified.
const MAX_CORNERS: usize = 4_000_000;

/// What becomes of chosen pixels that meet only at a corner.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Diagonals {
    Join,
    Part,
}

/// In pixels from the lower left corner, with y up.
pub(super) fn rings(
    pixels: &Pixels,
    is_chosen: impl Fn(u8) -> bool,
    diagonals: Diagonals,
) -> Result<Vec<Vec<Point>>, Error> {
    let (width, height) = (pixels.width as i64, pixels.height as i64);
    let place = |[x, y]: [i64; 2]| ((height - 1 - y) * width + x) as usize;
    let has = |[x, y]: [i64; 2]| {
        (0..width).contains(&x) && (0..height).contains(&y) && is_chosen(pixels.values[place([x, y])])
    };
    // Whether the lower edge of a pixel has been walked along.
    let mut is_walked = vec![false; pixels.values.len()];
    let (mut rings, mut corners, mut kept) = (Vec::new(), 0, 0);
    for start in (0..height).flat_map(|y| (0..width).map(move |x| [x, y])) {
        if !has(start) || has([start[0], start[1] - 1]) || is_walked[place(start)] {
            continue;
        }
        // Along the edges of pixels, with the chosen ones on the left.
        let (mut at, mut way, mut ring) = (start, [1, 0], Vec::new());
        while ring.is_empty() || (at, way) != (start, [1, 0]) {
            if way == [1, 0] {
                is_walked[place(at)] = true;
            }
            at = [at[0] + way[0], at[1] + way[1]];
            let (left, right) = ([-way[1], way[0]], [way[1], -way[0]]);
            let ahead = |side: [i64; 2]| has([0, 1].map(|axis| at[axis] + (way[axis] + side[axis] - 1) / 2));
            way = match (ahead(left), ahead(right)) {
                (true, false) => continue,
                (true, true) => right,
                (false, true) if diagonals == Diagonals::Join => right,
                (false, _) => left,
            };
            ring.push(at.map(|value| value as f64));
            corners += 1;
            if corners > MAX_CORNERS {
                return Err(Error::new("the picture has too much detail to be a plan; keep only the walls in it"));
            }
        }
        let mut ring = simplify::path(&simplify::closed(&ring), TOLERANCE);
        ring.pop();
        kept += ring.len();
        check_vertex_count(kept)?;
        rings.push(ring);
    }
    Ok(rings)
}
