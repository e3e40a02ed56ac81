use std::path::Path;

use super::axis::{number, round_length};
use super::drawing::{Anchor, Drawing, Label, Rect, Spot, Style};
use super::legend::{Key, Legend};
use super::{Colour, Figure};
use crate::picture::Sketch;
use crate::{Bounds, Error, Plan, Point, Polygon, Recording};

/// The room under a map for its scale bar.
const SCALE_BAR_HEIGHT: f32 = 22.0;

/// A panel that shows tracks, outlines and marks over a plan, to scale and with north up.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Map {
    pub(super) title: String,
    plan: Plan,
    view: Option<Bounds>,
    tracks: Vec<(Vec<Point>, Colour)>,
    outlines: Vec<(Vec<Point>, Colour)>,
    discs: Vec<(Point, f64, Colour)>,
    marks: Vec<(Point, String, Colour)>,
    legend: Vec<(String, Colour)>,
}

impl Map {
    /// Empty, open ground. The title may be empty.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    /// Sets the plan, whose exits are drawn green and start areas blue.
    pub fn plan(self, plan: &Plan) -> Self {
        Self { plan: plan.clone(), ..self }
    }

    /// Adds a recording's tracks, each ending in a dot, and its plan unless one is set.
    ///
    /// Colours tell crowds apart or, if there is only one, directions of travel. A very long run is thinned.
    pub fn tracks(mut self, recording: &Recording) -> Self {
        if self.plan.walkable.is_empty() {
            self.plan = recording.header().plan.clone();
        }
        let mut sketch = Sketch::new(recording.header());
        recording.frames().for_each(|frame| sketch.add_frame(frame.number, frame.samples));
        sketch.draw_on(self)
    }

    /// Adds one track or route.
    pub fn track(mut self, points: impl IntoIterator<Item = Point>, colour: Colour) -> Self {
        self.tracks.push((points.into_iter().collect(), colour));
        self
    }

    /// Adds a tinted, dashed outline, such as a measuring area. Two points make a line.
    pub fn outline(mut self, points: impl IntoIterator<Item = Point>, colour: Colour) -> Self {
        self.outlines.push((points.into_iter().collect(), colour));
        self
    }

    /// Adds a disc with a radius in metres, such as a body. It is never drawn too small to see.
    pub fn disc(mut self, centre: Point, radius: f64, colour: Colour) -> Self {
        self.discs.push((centre, radius, colour));
        self
    }

    /// Rings a point. The label may be empty.
    pub fn mark(mut self, point: Point, label: impl Into<String>, colour: Colour) -> Self {
        self.marks.push((point, label.into(), colour));
        self
    }

    /// Adds an entry to the legend.
    pub fn legend(mut self, name: impl Into<String>, colour: Colour) -> Self {
        self.legend.push((name.into(), colour));
        self
    }

    /// Shows this part of the ground instead of everything, as when panels must share a scale.
    pub fn view(self, min: Point, max: Point) -> Self {
        Self { view: Some(Bounds::from_iter([min, max])), ..self }
    }

    /// Saves the map alone as `.svg` or `.png`.
    pub fn save(self, path: impl AsRef<Path>) -> Result<(), Error> {
        Figure::new("").panel(self).save(path)
    }

    pub(crate) fn bounds(&self) -> Bounds {
        let mut bounds = self.plan.bounds();
        let lines = self.tracks.iter().chain(&self.outlines).flat_map(|(points, _)| points.iter().copied());
        let discs = self.discs.iter().flat_map(|&([x, y], reach, _)| [[x - reach, y - reach], [x + reach, y + reach]]);
        let points = lines.chain(discs).chain(self.marks.iter().map(|mark| mark.0));
        bounds.extend(points.filter(|point| point.iter().all(|value| value.is_finite())));
        self.view.unwrap_or_else(|| with_margin(bounds))
    }

    fn lay_out_legend(&self, width: f32) -> Legend {
        Legend::new(self.legend.iter().map(|(name, colour)| (name.as_str(), Key::Dot, *colour)), width)
    }

    pub(crate) fn natural_height(&self, width: f32) -> f32 {
        let [east, north] = self.bounds().size();
        let shape = (north / east.max(f64::MIN_POSITIVE)).clamp(0.16, 1.0);
        (width * shape as f32).round() + SCALE_BAR_HEIGHT + self.lay_out_legend(width).height()
    }

    /// How [`Map::draw`] places the ground within `place`.
    pub(crate) fn projection(&self, place: Rect) -> Projection {
        let height = place.height - self.lay_out_legend(place.width).height() - SCALE_BAR_HEIGHT;
        Projection::fit(self.bounds(), Rect { height, ..place })
    }

    pub(crate) fn draw(&self, place: Rect, drawing: &mut Drawing) {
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
            drawing.line(projection.spots(points), Style::stroke(colour.opacity(opacity), 2.0 * fineness));
        }
        for &(centre, radius, colour) in &self.discs {
            let radius = projection.pixels(radius).max(1.8);
            drawing.circle(
                projection.spot(centre),
                radius,
                Style::fill(colour).edged(Colour::WHITE, (radius / 5.0).min(1.0)),
            );
        }
    }

    fn draw_annotations(&self, projection: &Projection, drawing: &mut Drawing) {
        for (points, colour) in &self.outlines {
            match points.len() {
                2 => drawing.line(projection.spots(points), Style::stroke(*colour, 2.0).dashed()),
                _ => drawing.area(vec![projection.spots(points)], tinted(*colour).dashed()),
            }
        }
        for (point, text, colour) in &self.marks {
            let [x, y] = projection.spot(*point);
            drawing.circle([x, y], 5.0, Style::fill(Colour::WHITE.opacity(0.7)).edged(*colour, 2.0));
            if !text.is_empty() {
                let mut label = Label::new(text, [x + 11.0, y], 12.0).colour(*colour);
                let width = label.width();
                if label.spot[0] + width > projection.window.right() {
                    label.spot[0] = x - 11.0 - width;
                }
                let backing = Rect { left: label.spot[0] - 2.0, top: y - 8.0, width: width + 4.0, height: 16.0 };
                drawing.rectangle(backing, Style::fill(Colour::WHITE.opacity(0.8)));
                drawing.text(label);
            }
        }
    }
}

/// Leaves some air round what is shown, and gives even nothing a size.
pub(crate) fn with_margin(bounds: Bounds) -> Bounds {
    let [width, height] = bounds.size();
    let bounds = if bounds.is_empty() { Bounds::from_iter([[0.0; 2]]) } else { bounds };
    bounds.grown((0.03 * width.max(height)).max(0.4))
}

/// From the ground to the pixels of a window.
pub(crate) struct Projection {
    pub(crate) window: Rect,
    centre: Point,
    pixels_per_metre: f64,
}

impl Projection {
    fn fit(bounds: Bounds, window: Rect) -> Self {
        let [width, height] = bounds.size().map(|side| side.max(1e-3));
        let pixels_per_metre = (f64::from(window.width) / width).min(f64::from(window.height) / height);
        Self { window, centre: bounds.centre(), pixels_per_metre }
    }

    pub(crate) fn pixels(&self, metres: f64) -> f32 {
        (metres * self.pixels_per_metre) as f32
    }

    pub(crate) fn spot(&self, [east, north]: Point) -> Spot {
        let [x, y] = self.window.centre();
        [x + self.pixels(east - self.centre[0]), y - self.pixels(north - self.centre[1])]
    }

    fn spots(&self, points: &[Point]) -> Vec<Spot> {
        points.iter().map(|&point| self.spot(point)).collect()
    }

    fn rings(&self, polygon: &Polygon) -> Vec<Vec<Spot>> {
        polygon.rings().map(|ring| self.spots(ring)).collect()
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
