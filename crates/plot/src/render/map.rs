//! Draws a map.

use super::axis::{number, round_length};
use super::drawing::{Anchor, Drawing, Label, Rect, ScreenPoint, Style};
use super::legend::Legend;
use crate::chart::Key;
use crate::{Bounds, Colour, Map, Plan, Point, Polygon};

/// The room under a map for its scale bar.
const SCALE_BAR_HEIGHT: f32 = 22.0;

impl Map {
    fn lay_out_legend(&self, width: f32) -> Legend {
        Legend::new(self.legend.iter().map(|(name, colour)| (name.as_str(), Key::Dot, *colour)), width)
    }

    pub(super) fn natural_height(&self, width: f32) -> f32 {
        let [east, north] = self.bounds().size();
        let shape = (north / east.max(f64::MIN_POSITIVE)).clamp(0.16, 1.0);
        (width * shape as f32).round() + SCALE_BAR_HEIGHT + self.lay_out_legend(width).height()
    }

    /// How [`Map::draw`] places the ground within `place`.
    pub(super) fn projection(&self, place: Rect) -> Projection {
        let height = place.height - self.lay_out_legend(place.width).height() - SCALE_BAR_HEIGHT;
        Projection::fit(self.bounds(), Rect { height, ..place })
    }

    pub(super) fn draw(&self, place: Rect, drawing: &mut Drawing) {
        let projection = self.projection(place);
        self.lay_out_legend(place.width).draw(place, drawing);
        drawing.clipped(projection.window, |drawing| {
            draw_plan(&self.plan, &projection, drawing);
            self.draw_tracks(&projection, drawing);
            self.draw_annotations(&projection, drawing);
        });
        draw_scale_bar(&projection, drawing);
    }

    fn draw_tracks(&self, projection: &Projection, drawing: &mut Drawing) {
        // The more tracks there are, the finer each is drawn, so that busy places show as darker.
        let fineness = (12.0 / self.tracks.len() as f32).powf(0.25).clamp(0.35, 1.0);
        for (points, colour) in &self.tracks {
            let opacity = f32::from(colour.alpha) / 255.0 * (0.15 + 0.75 * fineness);
            drawing.line(projection.all_to_screen(points), Style::stroke(colour.opacity(opacity), 2.0 * fineness));
        }
        for &(centre, radius, colour) in &self.discs {
            let radius = projection.pixels(radius).max(1.8);
            drawing.circle(
                projection.to_screen(centre),
                radius,
                Style::fill(colour).edged(Colour::WHITE, (radius / 5.0).min(1.0)),
            );
        }
    }

    fn draw_annotations(&self, projection: &Projection, drawing: &mut Drawing) {
        for (points, colour) in &self.outlines {
            match points.len() {
                2 => drawing.line(projection.all_to_screen(points), Style::stroke(*colour, 2.0).dashed()),
                _ => drawing.area(vec![projection.all_to_screen(points)], tinted(*colour).dashed()),
            }
        }
        for (point, text, colour) in &self.marks {
            let [x, y] = projection.to_screen(*point);
            drawing.circle([x, y], 5.0, Style::fill(Colour::WHITE.opacity(0.7)).edged(*colour, 2.0));
            if !text.is_empty() {
                let mut label = Label::new(text, [x + 11.0, y], 12.0).colour(*colour);
                let width = label.width();
                if label.position[0] + width > projection.window.right() {
                    label.position[0] = x - 11.0 - width;
                }
                let backing = Rect { left: label.position[0] - 2.0, top: y - 8.0, width: width + 4.0, height: 16.0 };
                drawing.rectangle(backing, Style::fill(Colour::WHITE.opacity(0.8)));
                drawing.text(label);
            }
        }
    }
}

/// From the ground to the pixels of a window.
pub(super) struct Projection {
    pub(super) window: Rect,
    centre: Point,
    pixels_per_metre: f64,
}

impl Projection {
    fn fit(bounds: Bounds, window: Rect) -> Self {
        let [width, height] = bounds.size().map(|side| side.max(1e-3));
        let pixels_per_metre = (f64::from(window.width) / width).min(f64::from(window.height) / height);
        Self { window, centre: bounds.centre(), pixels_per_metre }
    }

    pub(super) fn pixels(&self, metres: f64) -> f32 {
        (metres * self.pixels_per_metre) as f32
    }

    pub(super) fn to_screen(&self, [east, north]: Point) -> ScreenPoint {
        let [x, y] = self.window.centre();
        [x + self.pixels(east - self.centre[0]), y - self.pixels(north - self.centre[1])]
    }

    fn all_to_screen(&self, points: &[Point]) -> Vec<ScreenPoint> {
        points.iter().map(|&point| self.to_screen(point)).collect()
    }

    fn rings(&self, polygon: &Polygon) -> Vec<Vec<ScreenPoint>> {
        polygon.rings().map(|ring| self.all_to_screen(ring)).collect()
    }
}

fn tinted(colour: Colour) -> Style {
    Style::fill(colour.opacity(0.14)).edged(colour, 1.2)
}

fn draw_plan(plan: &Plan, projection: &Projection, drawing: &mut Drawing) {
    let ground = if plan.walkable.is_empty() { Style::stroke(Colour::SOLID, 2.0) } else { Style::fill(Colour::SOLID) };
    drawing.rectangle(projection.window, ground);
    let wall = projection.pixels(0.1).clamp(0.4, 1.3);
    // Walls go under the floors, so that no line shows where two floors join.
    for style in [Style::stroke(Colour::INK, 2.0 * wall), Style::fill(Colour::WHITE)] {
        plan.walkable.iter().for_each(|polygon| drawing.area(projection.rings(polygon), style));
    }
    for (areas, colour) in [(&plan.start_areas, Colour::nth(0)), (&plan.exits, Colour::GREEN)] {
        areas.iter().for_each(|area| drawing.area(projection.rings(area), tinted(colour)));
    }
}

fn draw_scale_bar(projection: &Projection, drawing: &mut Drawing) {
    let metres = round_length(f64::from(projection.window.width) / 5.0 / projection.pixels_per_metre);
    let (right, y) = (projection.window.right() - 1.0, projection.window.bottom() + 14.0);
    let left = right - projection.pixels(metres);
    drawing.line(vec![[left, y - 4.0], [left, y], [right, y], [right, y - 4.0]], Style::stroke(Colour::GREY, 1.2));
    let label = Label::new(&format!("{} m", number(metres, metres)), [left - 6.0, y - 2.0], 11.0);
    drawing.text(label.anchor(Anchor::End).colour(Colour::GREY));
}
