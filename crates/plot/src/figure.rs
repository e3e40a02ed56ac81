use crate::{Chart, Colour, Map};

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

/// Panels in rows, under a title.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Figure {
    pub(crate) title: String,
    pub(crate) notes: Vec<String>,
    pub(crate) legend: Vec<(String, Colour)>,
    pub(crate) panels: Vec<Panel>,
    pub(crate) columns: Option<usize>,
    pub(crate) panel_size: Option<[f32; 2]>,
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

    /// Sets how many panels stand in a row. By default there are up to three or, of maps with one
    /// [view](Map::view), as many as suit their shape and number; those that fill little of that view are then cut
    /// down, and follow the others.
    pub fn columns(self, columns: usize) -> Self {
        Self { columns: Some(columns.max(1)), ..self }
    }

    /// Sets the size of every panel in pixels, at least 120 each way. By default each row is as high as it needs.
    pub fn panel_size(self, width: u16, height: u16) -> Self {
        Self { panel_size: Some([width, height].map(|side| side.max(120).into())), ..self }
    }

    /// Adds an entry to a legend that holds for all the panels.
    pub fn legend(mut self, name: impl Into<String>, colour: Colour) -> Self {
        self.legend.push((name.into(), colour));
        self
    }

    /// Adds a line of small print at the foot.
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }
}
