//! Lays panels out in rows.

use super::drawing::{Drawing, Label, Rect};
use crate::{Colour, Figure, Panel};

const MARGIN: f32 = 16.0;
const TITLE_HEIGHT: f32 = 36.0;
const PANEL_TITLE_HEIGHT: f32 = 26.0;
const NOTE_HEIGHT: f32 = 20.0;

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

impl Figure {
    pub(super) fn draw(&self) -> Drawing {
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
