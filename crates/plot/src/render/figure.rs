//! Lays panels out in rows.

use super::drawing::{Drawing, Label, Rect};
use super::legend::Legend;
use crate::chart::Key;
use crate::map::with_margin;
use crate::{Colour, Figure, Map, Panel};

const MARGIN: f32 = 16.0;
const TITLE_HEIGHT: f32 = 36.0;
const PANEL_TITLE_HEIGHT: f32 = 26.0;
const NOTE_HEIGHT: f32 = 20.0;
/// A map that fills less than this share of a common view is cut down to what it shows, in a panel at least this wide.
const SMALL: f64 = 0.35;
const NARROWEST: f32 = 176.0;

impl Map {
    /// The share of its view that it fills.
    fn fullness(&self) -> f64 {
        let [own, view] = [with_margin(self.extent()), self.bounds()].map(|bounds| bounds.size());
        own[0] * own[1] / (view[0] * view[1])
    }
}

/// Lets maps run on like words, each cut down but at the scale that it has in a panel of `panel_width`. They begin in
/// `gap`, which is what the last row of panels leaves free, and go on below it from the margin. Returns the new bottom.
fn draw_small(maps: &[&Map], panel_width: f32, gap: Rect, drawing: &mut Drawing) -> f32 {
    let (mut left, mut top, mut bottom) = (gap.left, gap.top, gap.top);
    for &map in maps {
        let projection = map.projection(Rect { width: panel_width, height: map.natural_height(panel_width), ..gap });
        let (own, all) = (map.extent().grown(projection.metres(16.0)), map.bounds());
        let map = map.clone().view([own.min[0].max(all.min[0]), own.min[1]], [own.max[0].min(all.max[0]), own.max[1]]);
        let [east, north] = map.bounds().size().map(|metres| projection.pixels(metres));
        let width = (east + map.left_margin()).clamp(NARROWEST, panel_width).round();
        if left + width > gap.right() {
            let is_in_gap = gap.width >= width && bottom + north < gap.bottom();
            (left, top) = if is_in_gap { (gap.left, bottom) } else { (MARGIN, bottom.max(gap.bottom())) };
        }
        drawing.text(Label::new(&map.title, [left, top + 10.0], 14.0).bold().fitted(width));
        let place = Rect { left, top: top + PANEL_TITLE_HEIGHT, width, height: north + map.height_below(width) };
        map.draw(place, drawing);
        (left, bottom) = (left + width + MARGIN, bottom.max(place.bottom().ceil() + MARGIN));
    }
    bottom.max(gap.bottom())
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

/// How many maps of this [shape](crate::Map::shape) should stand in a row, for the whole to be about square and full.
pub(super) fn columns_for(count: usize, shape: f32) -> usize {
    let misfit = |columns: usize| {
        let rows = count.div_ceil(columns);
        let (tallness, fullness) =
            (rows as f32 * (shape + 0.1) / columns as f32, count as f32 / (rows * columns) as f32);
        (tallness / 0.9).ln().abs() + 2.0 * (1.0 - fullness)
    };
    (1..=count).min_by(|&a, &b| misfit(a).total_cmp(&misfit(b))).unwrap_or(1)
}

impl Figure {
    /// The shape of the panels, if they are all maps of one view.
    fn common_shape(&self) -> Option<f32> {
        let Panel::Map(first) = self.panels.first()? else { return None };
        let is_alike = |panel: &Panel| matches!(panel, Panel::Map(map) if map.view.is_some() && map.view == first.view);
        self.panels.iter().all(is_alike).then(|| first.shape())
    }

    /// The panels that stand in columns, and the maps that would be nearly empty there, such as those of landings.
    fn large_and_small(&self) -> (Vec<&Panel>, Vec<&Map>) {
        let is_free = self.columns.is_none() && self.panel_size.is_none() && self.common_shape().is_some();
        let (mut large, mut small) = (Vec::new(), Vec::new());
        for panel in &self.panels {
            match panel {
                Panel::Map(map) if is_free && !map.is_empty() && map.fullness() < SMALL => small.push(map),
                _ => large.push(panel),
            }
        }
        if large.is_empty() { (self.panels.iter().collect(), Vec::new()) } else { (large, small) }
    }

    pub(super) fn draw(&self) -> Drawing {
        let (large, small) = self.large_and_small();
        let count = large.len().max(1);
        let fitted = self.common_shape().filter(|_| self.columns.is_none()).map(|shape| columns_for(count, shape));
        let columns = self.columns.or(fitted).unwrap_or(if count == 4 { 2 } else { 3 }).min(count);
        let usual_width = match (columns, fitted) {
            (1, _) => 760.0,
            (2, Some(_)) => 560.0,
            _ => 440.0,
        };
        let panel_width = self.panel_size.map_or(usual_width, |[width, _]| width);
        let width = MARGIN + columns as f32 * (panel_width + MARGIN);
        let mut drawing = Drawing::default();
        let mut top = MARGIN;
        if !self.title.is_empty() {
            drawing.text(Label::new(&self.title, [MARGIN, top + 11.0], 18.0).bold().fitted(width - 2.0 * MARGIN));
            top += TITLE_HEIGHT;
        }
        let mut gap = Rect { left: MARGIN, top, width: 0.0, height: 0.0 };
        for row in large.chunks(columns) {
            let height = self.draw_row(row, gap.bottom(), panel_width, &mut drawing) + MARGIN;
            let left = MARGIN + row.len() as f32 * (panel_width + MARGIN);
            gap = Rect { left, top: gap.bottom(), width: width - MARGIN - left, height };
        }
        top = draw_small(&small, panel_width, gap, &mut drawing);
        let entries = self.legend.iter().map(|(name, colour)| (name.as_str(), Key::Dot, *colour));
        let legend = Legend::new(entries, width - 2.0 * MARGIN);
        let place = Rect { left: MARGIN, top: top - MARGIN, width, height: legend.height() };
        legend.draw(place, &mut drawing);
        top += place.height;
        for note in &self.notes {
            drawing.text(Label::new(note, [MARGIN, top + 2.0], 11.0).colour(Colour::GREY).fitted(width - 2.0 * MARGIN));
            top += NOTE_HEIGHT;
        }
        drawing.size = [width, top.ceil()];
        drawing
    }

    /// Returns the height that the row took.
    fn draw_row(&self, row: &[&Panel], top: f32, width: f32, drawing: &mut Drawing) -> f32 {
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
