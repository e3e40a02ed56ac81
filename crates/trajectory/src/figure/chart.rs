use super::Colour;
use super::axis::{Axis, AxisOptions};
use super::drawing::{Anchor, Drawing, Label, Rect, Spot, Style};
use super::legend::{Key, Legend};

const TICK_SIZE: f32 = 11.0;
const LABEL_SIZE: f32 = 12.0;
const LABEL_ROOM: f32 = 20.0;

/// The share of a category's width that its bars fill.
const BAR_FILL: f64 = 0.76;

/// A panel of lines, points and bars on two axes, with a legend of the series that have a name.
///
/// Series take the colours [`Colour::nth`] in turn. A value that is not finite leaves a gap.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Chart {
    pub(super) title: String,
    x: AxisOptions,
    y: AxisOptions,
    categories: Vec<String>,
    series: Vec<Series>,
}

#[derive(Clone, Debug)]
struct Series {
    name: String,
    key: Key,
    colour: Colour,
    points: Vec<[f64; 2]>,
    intervals: Vec<[f64; 2]>,
}

impl Chart {
    /// An empty chart. The title may be empty.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    /// Names the axes.
    pub fn axes(mut self, x: impl Into<String>, y: impl Into<String>) -> Self {
        (self.x.label, self.y.label) = (x.into(), y.into());
        self
    }

    /// Fixes the ends of the x axis, which otherwise fit the data.
    pub fn x_range(mut self, low: f64, high: f64) -> Self {
        self.x.range = Some([low, high]);
        self
    }

    /// Fixes the ends of the y axis, which otherwise fit the data.
    pub fn y_range(mut self, low: f64, high: f64) -> Self {
        self.y.range = Some([low, high]);
        self
    }

    /// Makes the x axis logarithmic.
    pub fn log_x(mut self) -> Self {
        self.x.logarithmic = true;
        self
    }

    /// Makes the y axis logarithmic.
    pub fn log_y(mut self) -> Self {
        self.y.logarithmic = true;
        self
    }

    /// Adds a line through `[x, y]` points.
    pub fn line(self, name: impl Into<String>, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.with_series(name.into(), Key::Line, points)
    }

    /// Adds a dashed line, as for a reference.
    pub fn dashed_line(self, name: impl Into<String>, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.with_series(name.into(), Key::Dashes, points)
    }

    /// Adds `[x, y]` points.
    pub fn scatter(self, name: impl Into<String>, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.with_series(name.into(), Key::Dot, points)
    }

    /// Names the places 0, 1, 2 and so on of the x axis, where bars stand.
    pub fn categories(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { categories: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Adds a bar to each category, beside those of earlier series.
    pub fn bars(self, name: impl Into<String>, heights: impl IntoIterator<Item = f64>) -> Self {
        self.with_series(name.into(), Key::Bar, (0..).zip(heights).map(|(slot, height)| [f64::from(slot), height]))
    }

    /// Gives each value of the latest series a `[low, high]` error bar.
    pub fn intervals(mut self, intervals: impl IntoIterator<Item = [f64; 2]>) -> Self {
        if let Some(series) = self.series.last_mut() {
            series.intervals = intervals.into_iter().collect();
        }
        self
    }

    /// Sets the colour of the latest series.
    pub fn colour(mut self, colour: Colour) -> Self {
        if let Some(series) = self.series.last_mut() {
            series.colour = colour;
        }
        self
    }

    fn with_series(mut self, name: String, key: Key, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        let colour = Colour::nth(self.series.len());
        self.series.push(Series { name, key, colour, points: points.into_iter().collect(), intervals: Vec::new() });
        self
    }

    fn bar_series(&self) -> impl Iterator<Item = &Series> {
        self.series.iter().filter(|series| series.key == Key::Bar)
    }

    pub(super) fn draw(&self, place: Rect, drawing: &mut Drawing) {
        let entries = self.series.iter().map(|series| (series.name.as_str(), series.key, series.colour));
        let place = Legend::new(entries, place.width).draw(place, drawing);
        let plot = self.lay_out(place);
        plot.draw_grid(drawing);
        let [x, y] = plot.area.centre();
        let label = |text, spot, room| Label::new(text, spot, LABEL_SIZE).anchor(Anchor::Middle).fitted(room);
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
        let tick = |text, spot, anchor| Label::new(text, spot, TICK_SIZE).anchor(anchor).colour(Colour::GREY);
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
        let spots: Vec<Spot> = series.points.iter().map(|&[x, y]| [self.across(x), self.up(y)]).collect();
        if series.key == Key::Dot {
            let (radius, opacity) = if self.is_crowded { (2.4, 0.5) } else { (3.8, 0.9) };
            spots.iter().for_each(|&spot| drawing.circle(spot, radius, Style::fill(series.colour.opacity(opacity))));
        } else {
            let style = Style::stroke(series.colour, 2.0);
            for part in spots.split(|spot| !spot.iter().all(|value| value.is_finite())) {
                match (part, series.key) {
                    (&[lone], _) => drawing.circle(lone, 2.4, Style::fill(series.colour)),
                    (_, Key::Dashes) => drawing.line(part.to_vec(), style.dashed()),
                    _ => drawing.line(part.to_vec(), style),
                }
            }
        }
        self.draw_intervals(series, 0.0, series.colour, drawing);
    }

    fn draw_intervals(&self, series: &Series, offset: f64, colour: Colour, drawing: &mut Drawing) {
        for (point, interval) in series.points.iter().zip(&series.intervals) {
            let (x, [low, high]) = (self.across(point[0] + offset), interval.map(|y| self.up(y)));
            let bar = vec![[x - 3.0, low], [x + 3.0, low], [x, low], [x, high], [x - 3.0, high], [x + 3.0, high]];
            drawing.line(bar, Style::stroke(colour, 1.2));
        }
    }
}
