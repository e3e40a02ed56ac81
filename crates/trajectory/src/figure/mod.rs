//! Figures for reports: a grid of titled panels, each a [`Map`] or a [`Chart`], saved as SVG or PNG.
//!
//! ```
//! use passerby_trajectory::Plan;
//! use passerby_trajectory::figure::{Chart, Colour, Figure, Map};
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("figure.svg");
//!
//! let plan = Plan::from_wkt("POLYGON ((0 0, 12 0, 12 6, 0 6, 0 0))")?;
//! let map = Map::new("A detour")
//!     .plan(&plan)
//!     .track([[1.0, 3.0], [6.0, 4.0], [11.0, 3.0]], Colour::nth(0))
//!     .mark([11.0, 3.0], "goal", Colour::INK);
//! let chart = Chart::new("Speed falls with density")
//!     .axes("density (1/m²)", "speed (m/s)")
//!     .line("model", [[0.5, 1.3], [2.0, 0.7], [3.5, 0.3]])
//!     .scatter("measured", [[0.6, 1.35], [2.1, 0.6]]);
//! Figure::new("Corridor").panel(map).panel(chart).save(path)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod axis;
mod chart;
mod colour;
pub(crate) mod drawing;
mod font;
mod legend;
pub(crate) mod map;
pub(crate) mod raster;
mod svg;

use std::path::Path;

use passerby_files::{extension_of, write_atomically};

pub use chart::Chart;
pub use colour::Colour;
pub use map::Map;
pub use raster::save_png;

use crate::Error;
use drawing::{Drawing, Label, Rect};

const MARGIN: f32 = 16.0;
const TITLE_HEIGHT: f32 = 36.0;
const PANEL_TITLE_HEIGHT: f32 = 26.0;
const NOTE_HEIGHT: f32 = 20.0;

/// A PNG has this many pixels to each of the figure's, so that it is sharp on dense screens.
const PNG_SCALE: f32 = 2.0;

/// One cell of a [`Figure`]: a [`Map`] or a [`Chart`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Panel {
    /// Tracks over a plan.
    Map(Map),
    /// Numbers on axes.
    Chart(Chart),
}

impl From<Map> for Panel {
    fn from(map: Map) -> Self {
        Self::Map(map)
    }
}

impl From<Chart> for Panel {
    fn from(chart: Chart) -> Self {
        Self::Chart(chart)
    }
}

impl Panel {
    fn title(&self) -> &str {
        match self {
            Self::Map(map) => &map.title,
            Self::Chart(chart) => &chart.title,
        }
    }

    fn natural_height(&self, width: f32) -> f32 {
        match self {
            Self::Map(map) => map.natural_height(width),
            Self::Chart(_) => width * 0.7,
        }
    }
}

/// Panels in rows, under a title.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Figure {
    title: String,
    notes: Vec<String>,
    panels: Vec<Panel>,
    columns: Option<usize>,
    panel_size: Option<[f32; 2]>,
}

impl Figure {
    /// A figure without panels. The title may be empty.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    /// Adds a panel after the others.
    pub fn panel(mut self, panel: impl Into<Panel>) -> Self {
        self.panels.push(panel.into());
        self
    }

    /// Sets how many panels stand in a row. By default there are up to three.
    pub fn columns(self, columns: usize) -> Self {
        Self { columns: Some(columns.max(1)), ..self }
    }

    /// Sets the size of every panel in pixels, at least 120 each way. By default each row is as high as it needs.
    pub fn panel_size(self, width: u16, height: u16) -> Self {
        Self { panel_size: Some([width, height].map(|side| side.max(120).into())), ..self }
    }

    /// Adds a line of small print at the foot.
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Saves the figure as `.svg` or `.png`.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let bytes = match extension_of(path).as_str() {
            "svg" => Ok(svg::encode(&self.draw()).into_bytes()),
            "png" => raster::encode(&self.draw(), PNG_SCALE),
            _ => Err(Error::new("a picture's name must end in .svg or .png")),
        };
        write_atomically(path, bytes.map_err(|error| error.in_file(path))?)
    }

    fn draw(&self) -> Drawing {
        let count = self.panels.len().max(1);
        let columns = self.columns.unwrap_or(if count == 4 { 2 } else { 3 }).min(count);
        let panel_width = self.panel_size.map_or(if columns == 1 { 760.0 } else { 440.0 }, |[width, _]| width);
        let width = MARGIN + columns as f32 * (panel_width + MARGIN);
        let mut drawing = Drawing::default();
        let mut top = MARGIN;
        if !self.title.is_empty() {
            drawing.text(Label::new(&self.title, [MARGIN, top + 11.0], 18.0).bold().fitted(width - 2.0 * MARGIN));
            top += TITLE_HEIGHT;
        }
        for row in self.panels.chunks(columns) {
            top += self.draw_row(row, top, panel_width, &mut drawing) + MARGIN;
        }
        for note in &self.notes {
            drawing.text(Label::new(note, [MARGIN, top + 2.0], 11.0).colour(Colour::GREY).fitted(width - 2.0 * MARGIN));
            top += NOTE_HEIGHT;
        }
        drawing.size = [width, top.ceil()];
        drawing
    }

    /// Returns the height that the row took.
    fn draw_row(&self, row: &[Panel], top: f32, width: f32, drawing: &mut Drawing) -> f32 {
        let heading = if row.iter().all(|panel| panel.title().is_empty()) { 0.0 } else { PANEL_TITLE_HEIGHT };
        let natural = || row.iter().map(|panel| panel.natural_height(width)).fold(0.0, f32::max);
        let height = self.panel_size.map_or_else(natural, |[_, height]| height).round();
        for (column, panel) in row.iter().enumerate() {
            let left = MARGIN + column as f32 * (width + MARGIN);
            drawing.text(Label::new(panel.title(), [left, top + 10.0], 14.0).bold().fitted(width));
            let place = Rect { left, top: top + heading, width, height };
            match panel {
                Panel::Map(map) => map.draw(place, drawing),
                Panel::Chart(chart) => chart.draw(place, drawing),
            }
        }
        heading + height
    }
}
