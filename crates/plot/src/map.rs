use std::ops::Deref;

use crate::{Bounds, Colour, Plan, Point, Symbol};

/// A panel that shows tracks, outlines and marks over a plan, to scale and with north up.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Map {
    pub(crate) title: String,
    pub(crate) plan: Plan,
    pub(crate) view: Option<Bounds>,
    pub(crate) has_grid: bool,
    pub(crate) symbols: Vec<(Symbol, String, Colour)>,
    pub(crate) shades: Vec<(Vec<Bounds>, Colour)>,
    pub(crate) tracks: Vec<(Vec<Point>, Colour)>,
    pub(crate) outlines: Vec<(Vec<Point>, Colour)>,
    pub(crate) discs: Vec<(Point, f64, Colour)>,
    pub(crate) marks: Vec<(Point, String, Colour)>,
    pub(crate) legend: Vec<(String, Colour)>,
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

    /// Sets the title.
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Draws a grid, with its coordinates along two edges in place of the scale bar.
    pub fn grid(self) -> Self {
        Self { has_grid: true, ..self }
    }

    /// Adds a part of the building. Its name may be empty, and is put where it covers no other.
    pub fn symbol(mut self, symbol: Symbol, name: impl Into<String>, colour: Colour) -> Self {
        self.symbols.push((symbol, name.into(), colour));
        self
    }

    /// Colours the floor within some boxes that do not overlap, such as the cells of one class of a heat map.
    pub fn shade(mut self, cells: impl IntoIterator<Item = Bounds>, colour: Colour) -> Self {
        self.shades.push((cells.into_iter().collect(), colour));
        self
    }

    /// Adds the tracks of a whole run, such as a `Recording` of `passerby-trajectory`, and its plan unless one is set.
    pub fn tracks(mut self, run: &impl Tracks) -> Self {
        if self.plan.walkable.is_empty() {
            self.plan = run.plan().clone();
        }
        run.add_to(self)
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

    /// The part of the ground that is shown: the [view](Self::view), or else everything with a margin.
    pub fn bounds(&self) -> Bounds {
        self.view.unwrap_or_else(|| with_margin(self.extent()))
    }

    /// Whether there is nothing on it.
    pub fn is_empty(&self) -> bool {
        self.extent().is_empty()
    }

    /// The box round everything.
    pub(crate) fn extent(&self) -> Bounds {
        let mut bounds = self.plan.bounds();
        let lines = self.tracks.iter().chain(&self.outlines).flat_map(|(points, _)| points.iter().copied());
        let discs = self.discs.iter().flat_map(|&([x, y], reach, _)| [[x - reach, y - reach], [x + reach, y + reach]]);
        let symbols = self.symbols.iter().flat_map(|(symbol, ..)| symbol.points()).copied();
        let shades = self.shades.iter().filter(|_| self.plan.walkable.is_empty()).flat_map(|(cells, _)| cells);
        let shades = shades.flat_map(|cell| [cell.min, cell.max]);
        let points = lines.chain(discs).chain(symbols).chain(shades).chain(self.marks.iter().map(|mark| mark.0));
        bounds.extend(points.filter(|point| point.iter().all(|value| value.is_finite())));
        bounds
    }
}

/// A run that [`Map::tracks`] can show.
pub trait Tracks {
    /// The floor on which it took place.
    fn plan(&self) -> &Plan;

    /// Adds its tracks, and a legend for their colours.
    fn add_to(&self, map: Map) -> Map;
}

impl<T: Deref<Target: Tracks>> Tracks for T {
    fn plan(&self) -> &Plan {
        T::Target::plan(self)
    }

    fn add_to(&self, map: Map) -> Map {
        T::Target::add_to(self, map)
    }
}

/// Leaves some air round what is shown, and gives even nothing a size.
pub(crate) fn with_margin(bounds: Bounds) -> Bounds {
    let [width, height] = bounds.size();
    let bounds = if bounds.is_empty() { Bounds::from_iter([[0.0; 2]]) } else { bounds };
    bounds.grown((0.03 * width.max(height)).max(0.4))
}
