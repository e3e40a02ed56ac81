//! A list of shapes in pixels, y downwards, from which both SVG and PNG are made.

use super::font;
use crate::Colour;

pub(super) type ScreenPoint = [f32; 2];

#[derive(Clone, Copy, Debug)]
pub(super) struct Rect {
    pub(super) left: f32,
    pub(super) top: f32,
    pub(super) width: f32,
    pub(super) height: f32,
}

impl Rect {
    pub(super) fn right(self) -> f32 {
        self.left + self.width
    }

    pub(super) fn bottom(self) -> f32 {
        self.top + self.height
    }

    pub(super) fn centre(self) -> ScreenPoint {
        [self.left + self.width / 2.0, self.top + self.height / 2.0]
    }

    pub(super) fn corners(self) -> Vec<ScreenPoint> {
        vec![[self.left, self.top], [self.right(), self.top], [self.right(), self.bottom()], [self.left, self.bottom()]]
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Style {
    pub(super) fill: Option<Colour>,
    pub(super) stroke: Option<(Colour, f32)>,
    pub(super) dashed: bool,
}

impl Style {
    pub(super) const DASHES: [f32; 2] = [5.0, 5.0];

    pub(super) fn fill(colour: Colour) -> Self {
        Self { fill: Some(colour), ..Self::default() }
    }

    pub(super) fn stroke(colour: Colour, width: f32) -> Self {
        Self::default().edged(colour, width)
    }

    pub(super) fn edged(self, colour: Colour, width: f32) -> Self {
        Self { stroke: Some((colour, width)), ..self }
    }

    pub(super) fn dashed(self) -> Self {
        Self { dashed: true, ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

/// One line of text, centred vertically on its position.
#[derive(Clone, Debug)]
pub(super) struct Label {
    pub(super) text: String,
    pub(super) position: ScreenPoint,
    pub(super) size: f32,
    pub(super) colour: Colour,
    pub(super) anchor: Anchor,
    pub(super) bold: bool,
    pub(super) upright: bool,
}

impl Label {
    /// From the middle of a line of text down to its baseline, in font sizes.
    pub(super) const BASELINE: f32 = 0.36;

    pub(super) fn new(text: &str, position: ScreenPoint, size: f32) -> Self {
        // XML has no way to write control characters.
        let legal = |c: char| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c };
        let text = text.chars().take(400).map(legal).collect();
        Self { text, position, size, colour: Colour::INK, anchor: Anchor::Start, bold: false, upright: false }
    }

    pub(super) fn colour(self, colour: Colour) -> Self {
        Self { colour, ..self }
    }

    pub(super) fn anchor(self, anchor: Anchor) -> Self {
        Self { anchor, ..self }
    }

    pub(super) fn bold(self) -> Self {
        Self { bold: true, ..self }
    }

    /// Reads from bottom to top.
    pub(super) fn upright(self) -> Self {
        Self { upright: true, ..self }
    }

    pub(super) fn width(&self) -> f32 {
        font::width(&self.text, self.bold) * self.size
    }

    /// Shrinks the text a little, then cuts it short, until it is no wider than `room`.
    pub(super) fn fitted(mut self, room: f32) -> Self {
        self.size *= (0.999 * room / self.width()).clamp(0.8, 1.0);
        while self.width() > room && self.text.chars().count() > 1 {
            self.text.pop();
            self.text.pop();
            self.text.push('…');
        }
        self
    }
}

#[derive(Clone, Debug)]
pub(super) enum Shape {
    /// Filled by the even-odd rule.
    Path {
        parts: Vec<Vec<ScreenPoint>>,
        closed: bool,
        style: Style,
    },
    Circle {
        centre: ScreenPoint,
        radius: f32,
        style: Style,
    },
    Text(Label),
    Clipped {
        window: Rect,
        shapes: Vec<Shape>,
    },
}

/// Shapes on white, in the order in which they are painted.
#[derive(Clone, Debug, Default)]
pub(super) struct Drawing {
    pub(super) size: [f32; 2],
    pub(super) shapes: Vec<Shape>,
}

impl Drawing {
    pub(super) fn line(&mut self, positions: Vec<ScreenPoint>, style: Style) {
        self.path(vec![positions], false, style);
    }

    pub(super) fn area(&mut self, rings: Vec<Vec<ScreenPoint>>, style: Style) {
        self.path(rings, true, style);
    }

    pub(super) fn rectangle(&mut self, rect: Rect, style: Style) {
        self.area(vec![rect.corners()], style);
    }

    fn path(&mut self, mut parts: Vec<Vec<ScreenPoint>>, closed: bool, style: Style) {
        parts.iter_mut().for_each(|part| part.retain(is_drawable));
        parts.retain(|part| part.len() > 1);
        if !parts.is_empty() {
            self.shapes.push(Shape::Path { parts, closed, style });
        }
    }

    pub(super) fn circle(&mut self, centre: ScreenPoint, radius: f32, style: Style) {
        if is_drawable(&centre) && is_drawable(&[radius; 2]) {
            self.shapes.push(Shape::Circle { centre, radius, style });
        }
    }

    pub(super) fn text(&mut self, label: Label) {
        if !label.text.is_empty() && is_drawable(&label.position) {
            self.shapes.push(Shape::Text(label));
        }
    }

    /// Shows only the part inside `window` of what `draw` adds.
    pub(super) fn clipped(&mut self, window: Rect, draw: impl FnOnce(&mut Self)) {
        let mut inner = Self::default();
        draw(&mut inner);
        self.shapes.push(Shape::Clipped { window, shapes: inner.shapes });
    }
}

fn is_drawable(position: &ScreenPoint) -> bool {
    position.iter().all(|value| value.abs() < 1e7)
}
