//! Marks in a picture that are too light to be read as walls, and long enough to be meant as such.

use std::collections::VecDeque;

use super::pixels::Pixels;
use super::{DARK, LIGHT};
use crate::polygon::edge_index::EdgeIndex;
use crate::polygon::vector::length;
use crate::{Bounds, Point, Polygon};

/// A mark is darker than the paper by more than this, of 255.
const CONTRAST: u8 = 20;
/// The blurred edge of a wall brightens by at least this from pixel to pixel.
const BLUR: u8 = 4;
/// In metres, and in pixels.
const SHORTEST: (f64, f64) = (1.0, 4.0);
/// A pale mark that is on average wider than this, in metres, is the tint of a room.
const WIDEST_LINE: f64 = 0.5;
/// So many of the longest marks are looked for on the floor, each at so many points.
const MARKS: usize = 1000;
const SAMPLES: usize = 16;

struct Mark {
    length: f64,
    /// Those nearest its middle first.
    samples: Vec<Point>,
}

pub(super) fn warn_of_marks(pixels: &Pixels, scale: f64, floor: &[Polygon]) -> Option<String> {
    let mut marks = marks(pixels, scale);
    marks.sort_by(|a, b| b.length.total_cmp(&a.length));
    let floor = EdgeIndex::of(floor);
    let mut places = marks.iter().take(MARKS).filter_map(|mark| mark.samples.iter().find(|&&it| floor.contains(it)));
    let ([x, y], count) = (places.next()?, 1 + places.count());
    Some(format!(
        "{count} light grey or coloured line(s) or area(s) on the floor are not read as walls, the longest at \
         ({x:.1}, {y:.1}); darken those that are"
    ))
}

fn marks(pixels: &Pixels, scale: f64) -> Vec<Mark> {
    let Pixels { width, height, values } = pixels;
    let place = |at: usize| [(at % width) as f64 + 0.5, (height - at / width) as f64 - 0.5].map(|it| it * scale);
    let (mut is_left, mut marks) = (faint_pixels(pixels), Vec::new());
    for start in 0..values.len() {
        if !std::mem::take(&mut is_left[start]) {
            continue;
        }
        let (mut members, mut done) = (vec![start as u32], 0);
        while let Some(&at) = members.get(done) {
            let joined = neighbours(pixels, at as usize).filter(|&next| std::mem::take(&mut is_left[next]));
            members.extend(joined.map(|next| next as u32));
            done += 1;
        }
        let points = || members.iter().map(|&at| place(at as usize));
        let bounds: Bounds = points().collect();
        let across = length([bounds.min, bounds.max]) + scale;
        let is_line = members.len() as f64 * scale * scale < WIDEST_LINE * across;
        let is_grey = members.iter().any(|&at| values[at as usize] < LIGHT);
        if across >= SHORTEST.0.max(SHORTEST.1 * scale) && (is_line || is_grey) {
            let mut samples: Vec<Point> = points().step_by(1 + members.len() / SAMPLES).collect();
            samples.sort_by(|&a, &b| length([a, bounds.centre()]).total_cmp(&length([b, bounds.centre()])));
            marks.push(Mark { length: across, samples });
        }
    }
    marks
}

/// Whether each pixel is neither paper, nor wall, nor the blurred edge of a wall.
fn faint_pixels(pixels: &Pixels) -> Vec<bool> {
    let (values, mut counts) = (&pixels.values, [0_usize; 256]);
    values.iter().for_each(|&value| counts[usize::from(value)] += 1);
    let paper = (DARK..=u8::MAX).max_by_key(|&value| counts[usize::from(value)]).unwrap_or(u8::MAX);
    let mut is_faint: Vec<bool> = values.iter().map(|value| (DARK..paper - CONTRAST).contains(value)).collect();
    let mut edge = VecDeque::new();
    for start in (0..values.len()).filter(|&at| values[at] < DARK) {
        edge.push_back(start);
        while let Some(at) = edge.pop_front() {
            let is_blur = |next: usize| at == start || values[next].saturating_sub(values[at]) >= BLUR;
            edge.extend(neighbours(pixels, at).filter(|&next| is_blur(next) && std::mem::take(&mut is_faint[next])));
        }
    }
    is_faint
}

/// With the pixel itself.
fn neighbours(&Pixels { width, height, .. }: &Pixels, at: usize) -> impl Iterator<Item = usize> {
    let around = |middle: usize, size: usize| middle.saturating_sub(1)..(middle + 2).min(size);
    around(at / width, height).flat_map(move |row| around(at % width, width).map(move |column| row * width + column))
}
