//! A legend that runs in lines under a panel, where it can cover nothing.

use super::drawing::{Drawing, Label, Rect, Style};
use crate::Colour;
use crate::chart::Key;

const LINE_HEIGHT: f32 = 20.0;
const KEY_WIDTH: f32 = 24.0;
const GAP: f32 = 14.0;
const MAX_LINES: usize = 3;

pub(super) struct Legend {
    entries: Vec<(Key, Colour, Label)>,
    lines: usize,
}

impl Legend {
    /// Lays out the entries that have a name.
    pub(super) fn new<'a>(entries: impl Iterator<Item = (&'a str, Key, Colour)>, width: f32) -> Self {
        let mut legend = Self { entries: Vec::new(), lines: 0 };
        let mut left = f32::INFINITY;
        for (name, key, colour) in entries.filter(|(name, ..)| !name.is_empty()) {
            let mut label = Label::new(name, [0.0; 2], 12.0).fitted(width - KEY_WIDTH);
            if left + KEY_WIDTH + label.width() > width {
                if legend.lines == MAX_LINES {
                    legend.entries.last_mut().into_iter().for_each(|(.., last)| last.text.push_str(" …"));
                    break;
                }
                (left, legend.lines) = (0.0, legend.lines + 1);
            }
            label.position = [left + KEY_WIDTH, (legend.lines as f32 - 0.3) * LINE_HEIGHT];
            left += KEY_WIDTH + label.width() + GAP;
            legend.entries.push((key, colour, label));
        }
        legend
    }

    pub(super) fn height(&self) -> f32 {
        self.lines as f32 * LINE_HEIGHT
    }

    /// Draws at the foot of `place`, and returns what is left above.
    pub(super) fn draw(self, place: Rect, drawing: &mut Drawing) -> Rect {
        let above = Rect { height: place.height - self.height(), ..place };
        for (key, colour, mut label) in self.entries {
            label.position = [place.left + label.position[0], above.bottom() + label.position[1]];
            let [x, y] = [label.position[0] - KEY_WIDTH + 10.0, label.position[1]];
            let dash = vec![[x - 8.0, y], [x + 8.0, y]];
            match key {
                Key::Line => drawing.line(dash, Style::stroke(colour, 2.5)),
                Key::Dashes => drawing.line(dash, Style::stroke(colour, 1.5).dashed()),
                Key::Dot => drawing.circle([x, y], 4.5, Style::fill(colour)),
                Key::Bar => drawing.rectangle(Rect::centred([x, y], [12.0; 2]), Style::fill(colour)),
            }
            drawing.text(label);
        }
        above
    }
}
