//! Draws a map.

use super::drawing::{Drawing, Label, Rect, Style};
use super::legend::Legend;
use super::projection::Projection;
use super::{grid, names};
use crate::chart::Key;
use crate::{Bounds, Colour, Map, Plan, Polygon};

/// The room under a map for its scale bar or its coordinates.
const SCALE_HEIGHT: f32 = 22.0;

impl Map {
    fn lay_out_legend(&self, width: f32) -> Legend {
        let key = if self.shades.is_empty() { Key::Dot } else { Key::Bar };
        Legend::new(self.legend.iter().map(|(name, colour)| (name.as_str(), key, *colour)), width)
    }

    pub(super) fn left_margin(&self) -> f32 {
        if self.has_grid { grid::room_for_numbers(self.bounds()) } else { 0.0 }
    }

    /// The height of the ground that is shown, as a share of its width.
    pub(super) fn shape(&self) -> f32 {
        let [east, north] = self.bounds().size();
        (north / east.max(f64::MIN_POSITIVE)).clamp(0.16, 1.0) as f32
    }

    pub(super) fn natural_height(&self, width: f32) -> f32 {
        ((width - self.left_margin()) * self.shape()).round() + self.height_below(width)
    }

    /// Of the scale and the legend.
    pub(super) fn height_below(&self, width: f32) -> f32 {
        SCALE_HEIGHT + self.lay_out_legend(width).height()
    }

    /// How [`Map::draw`] places the ground within `place`.
    pub(super) fn projection(&self, place: Rect) -> Projection {
        let (height, margin) =
            (place.height - self.lay_out_legend(place.width).height() - SCALE_HEIGHT, self.left_margin());
        Projection::fit(self.bounds(), Rect { left: place.left + margin, width: place.width - margin, height, ..place })
    }

    pub(super) fn draw(&self, place: Rect, drawing: &mut Drawing) {
        let projection = self.projection(place);
        self.lay_out_legend(place.width).draw(place, drawing);
        drawing.clipped(projection.window, |drawing| {
            draw_plan(&self.plan, &projection, drawing);
            for (symbol, _, colour) in &self.symbols {
                // Among shades, a tint would be taken for one of them.
                symbol.draw_floor(if self.shades.is_empty() { *colour } else { Colour::WHITE }, &projection, drawing);
            }
            self.draw_shades(&projection, drawing);
            if self.has_grid {
                grid::draw_lines(&projection, drawing);
            }
            self.draw_tracks(&projection, drawing);
            self.symbols.iter().for_each(|(symbol, _, colour)| symbol.draw_lines(*colour, &projection, drawing));
            names::draw(&self.symbols, &projection, drawing);
            self.draw_annotations(&projection, drawing);
        });
        if self.has_grid {
            grid::draw_numbers(&projection, drawing)
        } else {
            grid::draw_scale_bar(&projection, drawing)
        }
    }

    fn draw_shades(&self, projection: &Projection, drawing: &mut Drawing) {
        for (cells, colour) in &self.shades {
            let ring = |cell: &Bounds| projection.all_to_screen(&Polygon::rectangle(cell.min, cell.max).exterior);
            drawing.area(cells.iter().map(ring).collect(), Style::fill(*colour));
        }
        if self.shades.is_empty() || self.plan.walkable.is_empty() {
            return;
        }
        // Cells reach into the walls, which are therefore drawn again.
        let flights = self.symbols.iter().filter_map(|(symbol, ..)| symbol.floor());
        let flights = flights.map(|exterior| Polygon { exterior, holes: Vec::new() });
        let Ok(floor) = Plan::new(self.plan.walkable.iter().cloned().chain(flights).collect()).merged() else { return };
        let mut rings: Vec<_> = floor.walkable.iter().flat_map(|polygon| projection.rings(polygon)).collect();
        rings.push(projection.window.grown(5.0).corners());
        drawing.area(rings, Style::fill(Colour::SOLID).edged(Colour::INK, wall_width(projection)));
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

fn wall_width(projection: &Projection) -> f32 {
    projection.pixels(0.1).clamp(0.4, 1.3)
}

fn tinted(colour: Colour) -> Style {
    Style::fill(colour.opacity(0.14)).edged(colour, 1.2)
}

fn draw_plan(plan: &Plan, projection: &Projection, drawing: &mut Drawing) {
    let ground = if plan.walkable.is_empty() { Style::stroke(Colour::SOLID, 2.0) } else { Style::fill(Colour::SOLID) };
    drawing.rectangle(projection.window, ground);
    // Walls go under the floors, so that no line shows where two floors join.
    for style in [Style::stroke(Colour::INK, 2.0 * wall_width(projection)), Style::fill(Colour::WHITE)] {
        plan.walkable.iter().for_each(|polygon| drawing.area(projection.rings(polygon), style));
    }
    for (areas, colour) in [(&plan.start_areas, Colour::nth(0)), (&plan.exits, Colour::GREEN)] {
        areas.iter().for_each(|area| drawing.area(projection.rings(area), tinted(colour)));
    }
}
