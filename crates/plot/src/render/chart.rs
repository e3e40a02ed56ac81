//! Draws a chart.

use super::axis::Axis;
use super::drawing::{Anchor, Drawing, Label, Rect, ScreenPoint, Style};
use super::legend::Legend;
use crate::chart::{AxisOptions, Key, Series};
use crate::{Chart, Colour};

const TICK_SIZE: f32 = 11.0;
const LABEL_SIZE: f32 = 12.0;
const LABEL_ROOM: f32 = 20.0;

/// The share of a category's width that its bars fill.
const BAR_FILL: f64 = 0.76;

impl Chart {
    fn bar_series(&self) -> impl Iterator<Item = &Series> {
        self.series.iter().filter(|series| series.key == Key::Bar)
    }

    pub(super) fn draw(&self, place: Rect, drawing: &mut Drawing) {
        let entries = self.series.iter().map(|series| (series.name.as_str(), series.key, series.colour));
        let place = Legend::new(entries, place.width).draw(place, drawing);
        let plot = self.lay_out(place);
        plot.draw_grid(drawing);
        let [x, y] = plot.area.centre();
        let label = |text, position, room| Label::new(text, position, LABEL_SIZE).anchor(Anchor::Middle).fitted(room);
        drawing.text(label(&self.x.label, [x, place.bottom() - 8.0], plot.area.width));
        drawing.text(label(&self.y.label, [place.left + 7.0, y], place.height).upright());
        // A little larger than the axes, so that a point on an axis is whole.
        let Rect { left, top, width, height } = plot.area;
        drawing.clipped(
            Rect { left: left - 5.0, top: top - 5.0, width: width + 10.0, height: height + 10.0 },
            |drawing| {
                let bar_width = BAR_FILL / self.bar_series().count() as f64;
                for (index, series) in (0..).zip(self.bar_series()) {
                    plot.draw_bars(series, (f64::from(index) + 0.5) * bar_width - BAR_FILL / 2.0, bar_width, drawing);
                }
                self.series
                    .iter()
                    .filter(|series| series.key != Key::Bar)
                    .for_each(|series| plot.draw_curve(series, drawing));
            },
        );
    }

    fn lay_out(&self, place: Rect) -> Plot {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let slots = self.bar_series().map(|series| series.points.len()).fold(self.categories.len(), usize::max);
        let x = match slots {
            0 => Axis::fit(&self.x, points().map(|point| point[0])),
            _ => Axis::categories(&self.categories, slots),
        };
        let extremes = self.series.iter().flat_map(|series| series.intervals.iter().flatten().copied());
        let y =
            Axis::fit(&self.y, points().map(|point| point[1]).chain(extremes).chain(self.bar_series().map(|_| 0.0)));
        let room = |axis: &AxisOptions| if axis.label.is_empty() { 0.0 } else { LABEL_ROOM };
        let tick_width =
            y.ticks.iter().map(|(_, text)| Label::new(text, [0.0; 2], TICK_SIZE).width()).fold(0.0, f32::max);
        let (left, below) = ((room(&self.y) + tick_width + 8.0).round(), room(&self.x) + 22.0);
        let (width, height) = (place.width - left - 16.0, place.height - below - 8.0);
        let area =
            Rect { left: place.left + left, top: place.top + 8.0, width: width.max(1.0), height: height.max(1.0) };
        Plot { area, x, y, has_slots: slots > 0, is_crowded: points().count() > 100 }
    }
}

struct Plot {
    area: Rect,
    x: Axis,
    y: Axis,
    has_slots: bool,
    is_crowded: bool,
}

impl Plot {
    fn across(&self, x: f64) -> f32 {
        self.area.left + self.x.share(x) * self.area.width
    }

    fn up(&self, y: f64) -> f32 {
        self.area.bottom() - self.y.share(y) * self.area.height
    }

    fn draw_grid(&self, drawing: &mut Drawing) {
        let (area, rule) = (self.area, Style::stroke(Colour::GRID, 1.0));
        let tick = |text, position, anchor| Label::new(text, position, TICK_SIZE).anchor(anchor).colour(Colour::GREY);
        for (value, text) in &self.y.ticks {
            let y = self.up(*value);
            drawing.line(vec![[area.left, y], [area.right(), y]], rule);
            drawing.text(tick(text, [area.left - 6.0, y], Anchor::End));
        }
        for (value, text) in &self.x.ticks {
            let x = self.across(*value);
            let label = tick(text, [x, area.bottom() + 12.0], Anchor::Middle);
            if self.has_slots {
                drawing.text(label.fitted(self.across(1.0) - self.across(0.0) - 4.0));
            } else {
                drawing.line(vec![[x, area.top], [x, area.bottom()]], rule);
                drawing.text(label);
            }
        }
        let corner = vec![[area.left, area.top], [area.left, area.bottom()], [area.right(), area.bottom()]];
        drawing.line(corner, Style::stroke(Colour::GREY, 1.0));
    }

    fn draw_bars(&self, series: &Series, offset: f64, width: f64, drawing: &mut Drawing) {
        let on_plot = |y| self.up(y).clamp(self.area.top, self.area.bottom());
        for &[x, y] in series.points.iter().filter(|[_, y]| y.is_finite()) {
            let [left, right] = [-0.46, 0.46].map(|side| self.across(x + offset + side * width));
            let top = on_plot(y);
            let bar = Rect { left, top, width: right - left, height: on_plot(0.0) - top };
            drawing.rectangle(bar, Style::fill(series.colour));
        }
        self.draw_intervals(series, offset, Colour::INK, drawing);
    }

    fn draw_curve(&self, series: &Series, drawing: &mut Drawing) {
        let positions: Vec<ScreenPoint> = series.points.iter().map(|&[x, y]| [self.across(x), self.up(y)]).collect();
        if series.key == Key::Dot {
            let (radius, opacity) = if self.is_crowded { (2.4, 0.5) } else { (3.8, 0.9) };
            positions
                .iter()
                .for_each(|&position| drawing.circle(position, radius, Style::fill(series.colour.opacity(opacity))));
        } else {
            let style = Style::stroke(series.colour, 2.0);
            for part in positions.split(|position| !position.iter().all(|value| value.is_finite())) {
                match (part, series.key) {
                    (&[lone], _) => drawing.circle(lone, 2.4, Style::fill(series.colour)),
                    (_, Key::Dashes) => drawing.line(part.to_vec(), style.dashed()),
                    _ => drawing.line(part.to_vec(), style),
                }
            }
        }
        if series.has_band {
            self.draw_band(series, drawing)
        } else {
            self.draw_intervals(series, 0.0, series.colour, drawing)
        }
    }

    fn draw_band(&self, series: &Series, drawing: &mut Drawing) {
        let spans = series.points.iter().zip(&series.intervals);
        let spans: Vec<_> =
            spans.map(|(point, interval)| interval.map(|y| [self.across(point[0]), self.up(y)])).collect();
        for part in spans.split(|span| !span.as_flattened().iter().all(|value| value.is_finite())) {
            let ring = part.iter().map(|span| span[0]).chain(part.iter().rev().map(|span| span[1])).collect();
            drawing.area(vec![ring], Style::fill(series.colour.opacity(0.2)));
        }
    }

    fn draw_intervals(&self, series: &Series, offset: f64, colour: Colour, drawing: &mut Drawing) {
        for (point, interval) in series.points.iter().zip(&series.intervals) {
            let (x, [low, high]) = (self.across(point[0] + offset), interval.map(|y| self.up(y)));
            let bar = vec![[x - 3.0, low], [x + 3.0, low], [x, low], [x, high], [x - 3.0, high], [x + 3.0, high]];
            drawing.line(bar, Style::stroke(colour, 1.2));
        }
    }
}
