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
    pub(super) fn centred([x, y]: ScreenPoint, [width, height]: [f32; 2]) -> Self {
        Self { left: x - width / 2.0, top: y - height / 2.0, width, height }
    }

    /// The box round some points, if there are any and all can be drawn.
    pub(super) fn around(points: &[ScreenPoint]) -> Option<Self> {
        let end = |axis: usize, pick: fn(f32, f32) -> f32| points.iter().map(|point| point[axis]).reduce(pick);
        let (left, top) = (end(0, f32::min)?, end(1, f32::min)?);
        let around = Self { left, top, width: end(0, f32::max)? - left, height: end(1, f32::max)? - top };
        points.iter().all(is_drawable).then_some(around)
    }

    pub(super) fn grown(self, margin: f32) -> Self {
        Self::centred(self.centre(), [self.width, self.height].map(|side| side + 2.0 * margin))
    }

    pub(super) fn overlaps(self, other: Self) -> bool {
        self.left < other.right() && other.left < self.right() && self.top < other.bottom() && other.top < self.bottom()
    }

    pub(super) fn holds(self, other: Self) -> bool {
        self.left <= other.left
            && other.right() <= self.right()
            && self.top <= other.top
            && other.bottom() <= self.bottom()
    }

    pub(super) fn nearest_to(self, [x, y]: ScreenPoint) -> ScreenPoint {
        [x.max(self.left).min(self.right()), y.max(self.top).min(self.bottom())]
    }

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

impl Shape {
    fn can_be_lettered(&self) -> bool {
        match self {
            Self::Text(label) => font::has_letters(&label.text, label.bold),
            Self::Clipped { shapes, .. } => shapes.iter().all(Self::can_be_lettered),
            _ => true,
        }
    }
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

    /// Whether its text can be turned into pixels without a box for any letter.
    pub(super) fn can_be_lettered(&self) -> bool {
        self.shapes.iter().all(Shape::can_be_lettered)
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
