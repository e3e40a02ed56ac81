//! Draws the symbols of a map.

use super::drawing::{Drawing, ScreenPoint, Style};
use super::projection::Projection;
use crate::{Colour, Point, Symbol};

/// The depth of a tread in metres, and the least at which treads are drawn in pixels.
const TREAD: f64 = 0.29;
const LEAST_TREAD: f32 = 3.5;

impl Symbol {
    /// What lies under tracks and shades.
    pub(super) fn draw_floor(&self, colour: Colour, projection: &Projection, drawing: &mut Drawing) {
        match self {
            Self::Area(polygon) => drawing.area(projection.rings(polygon), Style::fill(colour.opacity(0.14))),
            Self::Shaft(polygon) => drawing.area(projection.rings(polygon), Style::fill(paled(colour))),
            Self::Stair(edges) | Self::Ramp(edges) | Self::Escalator(edges) => {
                drawing.area(vec![projection.all_to_screen(&corners(edges))], Style::fill(paled(colour)));
            }
            _ => {}
        }
    }

    pub(super) fn draw_lines(&self, colour: Colour, projection: &Projection, drawing: &mut Drawing) {
        let (points, thin) = (projection.all_to_screen(self.points()), Style::stroke(colour, 1.2));
        match self {
            Self::Area(polygon) => drawing.area(projection.rings(polygon), thin),
            Self::Outline(polygon) => drawing.area(projection.rings(polygon), Style::stroke(colour, 0.9).dashed()),
            Self::Block(polygon) => {
                let style = Style::fill(colour.towards(Colour::WHITE, 0.6)).edged(colour, 1.4);
                drawing.area(projection.rings(polygon), style);
            }
            Self::Shaft(polygon) => {
                drawing.area(projection.rings(polygon), thin);
                let opposite = points.iter().zip(&points[points.len() / 2..]).step_by(points.len().div_ceil(4).max(1));
                opposite.for_each(|(&from, &to)| drawing.line(vec![from, to], Style::stroke(colour, 0.8)));
            }
            Self::Bar(_) => drawing.line(points, Style::stroke(colour, projection.pixels(0.2).clamp(2.0, 4.0))),
            Self::Line(_) => {
                points.first().into_iter().for_each(|&head| drawing.circle(head, 2.5, Style::fill(colour)));
                drawing.line(points, Style::stroke(colour, 1.5).dashed());
            }
            Self::Squares(_) => {
                let half = projection.pixels(0.25).clamp(2.5, 6.0);
                for [x, y] in points {
                    let square = [[-half, -half], [half, -half], [half, half], [-half, half]];
                    let square = square.map(|[across, down]| [x + across, y + down]).to_vec();
                    drawing.area(vec![square], Style::fill(colour).edged(Colour::WHITE, 0.8));
                }
            }
            Self::Stair(edges) | Self::Ramp(edges) | Self::Escalator(edges) => {
                let flight = Flight(edges.map(|edge| edge.map(|end| projection.to_screen(end))));
                if !matches!(self, Self::Ramp(_)) {
                    flight.draw_treads(projection.pixels(TREAD).max(LEAST_TREAD), colour, drawing);
                }
                match self {
                    Self::Escalator(_) => flight.draw_sides(Style::stroke(colour, 2.4), drawing),
                    _ => {
                        flight.draw_sides(Style::stroke(Colour::INK, 1.0), drawing);
                        flight.draw_arrow(drawing);
                    }
                }
            }
        }
    }

    /// The floor that it adds to a plan's.
    pub(super) fn floor(&self) -> Option<Vec<Point>> {
        match self {
            Self::Stair(edges) | Self::Ramp(edges) | Self::Escalator(edges) => Some(corners(edges).to_vec()),
            Self::Shaft(polygon) => Some(polygon.exterior.clone()),
            _ => None,
        }
    }
}

fn paled(colour: Colour) -> Colour {
    colour.towards(Colour::WHITE, 0.93)
}

fn corners([from, to]: &[[Point; 2]; 2]) -> [Point; 4] {
    [from[0], from[1], to[1], to[0]]
}

struct Flight([[ScreenPoint; 2]; 2]);

impl Flight {
    /// The place at these shares of the length and of the width.
    fn at(&self, along: f32, across: f32) -> ScreenPoint {
        let between = |[a, b]: [ScreenPoint; 2], share: f32| [0, 1].map(|axis| a[axis] + share * (b[axis] - a[axis]));
        between(self.0.map(|edge| between(edge, across)), along)
    }

    fn length(&self) -> f32 {
        apart(self.at(0.0, 0.5), self.at(1.0, 0.5))
    }

    fn draw_treads(&self, depth: f32, colour: Colour, drawing: &mut Drawing) {
        let count = (self.length() / depth).round().clamp(1.0, 500.0);
        for along in (0..=count as u16).map(|tread| f32::from(tread) / count) {
            drawing.line(vec![self.at(along, 0.0), self.at(along, 1.0)], Style::stroke(colour.opacity(0.7), 0.7));
        }
    }

    fn draw_sides(&self, style: Style, drawing: &mut Drawing) {
        for across in [0.0, 1.0] {
            drawing.line(vec![self.at(0.0, across), self.at(1.0, across)], style);
        }
    }

    fn draw_arrow(&self, drawing: &mut Drawing) {
        let (length, width) = (self.length(), apart(self.at(0.5, 0.0), self.at(0.5, 1.0)));
        let head = (0.6 * width).min(0.45 * length).min(8.0);
        let (tip, neck, wing) = (0.92, 0.92 - head / length, 0.5 * head / width);
        drawing.line(vec![self.at(0.1, 0.5), self.at(neck, 0.5)], Style::stroke(Colour::INK, (head / 5.0).min(1.4)));
        let barbs = vec![self.at(tip, 0.5), self.at(neck, 0.5 - wing), self.at(neck, 0.5 + wing)];
        drawing.area(vec![barbs], Style::fill(Colour::INK));
    }
}

fn apart(a: ScreenPoint, b: ScreenPoint) -> f32 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}
