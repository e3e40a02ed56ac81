//! What gives a map its scale: a bar, or a grid with the coordinates along two edges.

use super::axis::{number, round_length};
use super::drawing::{Anchor, Drawing, Label, Style};
use super::projection::Projection;
use crate::{Bounds, Colour};

const SIZE: f32 = 10.5;

/// The room that the widest coordinate of `bounds` takes.
pub(super) fn room_for_numbers(bounds: Bounds) -> f32 {
    let step = round_length(bounds.size()[0].max(bounds.size()[1]) / 20.0).min(1.0);
    let widths = bounds.min.into_iter().chain(bounds.max).map(|value| tick(value, step, [0.0; 2]).width());
    (widths.fold(14.0, f32::max) + 8.0).min(80.0).round()
}

fn tick(value: f64, step: f64, position: [f32; 2]) -> Label {
    Label::new(&number(value, step), position, SIZE).colour(Colour::GREY)
}

/// The spacing of the lines, and their coordinates along each axis.
fn lines(projection: &Projection) -> (f64, [Vec<f64>; 2]) {
    let bounds = projection.bounds();
    let step = round_length(projection.metres(2.5 * room_for_numbers(bounds).max(30.0)));
    let along = |axis: usize| {
        let places = (0..200).map(|index| ((bounds.min[axis] / step).ceil() + f64::from(index)) * step);
        places.take_while(|place| place.is_finite() && *place <= bounds.max[axis]).collect()
    };
    (step, [along(0), along(1)])
}

pub(super) fn draw_lines(projection: &Projection, drawing: &mut Drawing) {
    let (Bounds { min, max }, (_, [eastings, northings])) = (projection.bounds(), lines(projection));
    let upright = eastings.into_iter().map(|x| [[x, min[1]], [x, max[1]]]);
    for ends in upright.chain(northings.into_iter().map(|y| [[min[0], y], [max[0], y]])) {
        drawing.line(projection.all_to_screen(&ends), Style::stroke(Colour::GREY.opacity(0.25), 0.6));
    }
}

pub(super) fn draw_numbers(projection: &Projection, drawing: &mut Drawing) {
    let (window, (step, [eastings, northings])) = (projection.window, lines(projection));
    let unit = Label::new("m", [window.right(), window.bottom() + 11.0], SIZE).anchor(Anchor::End);
    for east in eastings {
        let label = tick(east, step, [projection.to_screen([east, 0.0])[0], unit.position[1]]).anchor(Anchor::Middle);
        if label.position[0] + label.width() / 2.0 < window.right() - unit.width() - 4.0 {
            drawing.text(label);
        }
    }
    for north in northings {
        drawing.text(tick(north, step, [window.left - 5.0, projection.to_screen([0.0, north])[1]]).anchor(Anchor::End));
    }
    drawing.text(unit.colour(Colour::GREY));
}

pub(super) fn draw_scale_bar(projection: &Projection, drawing: &mut Drawing) {
    let metres = round_length(projection.metres(projection.window.width / 5.0));
    let (right, y) = (projection.window.right() - 1.0, projection.window.bottom() + 14.0);
    let left = right - projection.pixels(metres);
    drawing.line(vec![[left, y - 4.0], [left, y], [right, y], [right, y - 4.0]], Style::stroke(Colour::GREY, 1.2));
    let label = Label::new(&format!("{} m", number(metres, metres)), [left - 6.0, y - 2.0], 11.0);
    drawing.text(label.anchor(Anchor::End).colour(Colour::GREY));
}
