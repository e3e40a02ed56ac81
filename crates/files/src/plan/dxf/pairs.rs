//! The group codes and values of which a drawing is made.

use glam::DVec3;

use crate::{Error, Point};

pub(super) const TYPE: i32 = 0;
pub(super) const NAME: i32 = 2;
pub(super) const LAYER: i32 = 8;
/// The first of three codes for a point: its y is 10 more, and its z 20.
pub(super) const X: i32 = 10;
pub(super) const SECOND_X: i32 = 11;
pub(super) const RADIUS: i32 = 40;
pub(super) const BULGE: i32 = 42;
pub(super) const START_ANGLE: i32 = 50;
pub(super) const END_ANGLE: i32 = 51;
pub(super) const FLAGS: i32 = 70;
pub(super) const NORMAL_X: i32 = 210;
const COMMENT: i32 = 999;

/// A group code and its value, which take a line each.
#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    pub(super) code: i32,
    pub(super) value: &'a str,
    pub(super) line: usize,
}

impl Pair<'_> {
    pub(super) fn is(&self, code: i32, value: &str) -> bool {
        self.code == code && self.value.eq_ignore_ascii_case(value)
    }

    pub(super) fn number(&self) -> Result<f64, Error> {
        let number = self.value.parse().ok().filter(|number: &f64| number.is_finite());
        number.ok_or_else(|| Error::about(self.value, "is not a finite number").on_line(self.line))
    }
}

pub(super) fn read(text: &str) -> Result<Vec<Pair<'_>>, Error> {
    let mut lines = (1..).zip(text.lines().map(str::trim));
    let mut pairs = Vec::new();
    // A value may be empty, but a code may not.
    while let Some((line, code)) = lines.find(|(_, code)| !code.is_empty()) {
        let code = code.parse().map_err(|_| Error::about(code, "is not a DXF group code").on_line(line))?;
        let (line, value) = lines.next().ok_or_else(|| Error::new("the drawing is cut short").on_line(line))?;
        let pair = Pair { code, value, line };
        if pair.is(TYPE, "EOF") {
            break;
        }
        pairs.extend((code != COMMENT).then_some(pair));
    }
    Ok(pairs)
}

/// Pairs that belong together.
#[derive(Clone, Copy)]
pub(super) struct Record<'a>(pub(super) &'a [Pair<'a>]);

impl<'a> Record<'a> {
    pub(super) fn text(self, code: i32) -> Option<&'a str> {
        self.0.iter().find(|pair| pair.code == code).map(|pair| pair.value)
    }

    pub(super) fn number_or(self, code: i32, default: f64) -> Result<f64, Error> {
        self.0.iter().find(|pair| pair.code == code).map_or(Ok(default), Pair::number)
    }

    pub(super) fn number(self, code: i32) -> Result<f64, Error> {
        self.number_or(code, 0.0)
    }

    pub(super) fn numbers(self, code: i32) -> Result<Vec<f64>, Error> {
        self.0.iter().filter(|pair| pair.code == code).map(Pair::number).collect()
    }

    /// Whether the number under `code` has any of these bits.
    pub(super) fn has(self, code: i32, bits: u32) -> bool {
        self.number(code).is_ok_and(|flags| flags as u32 & bits != 0)
    }

    /// A point must have its x and y: with zero in their place a wall would run to the origin.
    pub(super) fn point(self, code: i32) -> Result<Point, Error> {
        let part = |code| match self.0.iter().find(|pair| pair.code == code) {
            Some(pair) => pair.number(),
            None => Err(Error::new(format!("a point lacks its coordinate, of group code {code}"))),
        };
        Ok([part(code)?, part(code + 10)?])
    }

    pub(super) fn point_in_space(self, code: i32) -> Result<DVec3, Error> {
        let [x, y] = self.point(code)?;
        Ok(DVec3::new(x, y, self.number(code + 20)?))
    }

    /// The parts that each begin with `code`.
    pub(super) fn split(self, code: i32) -> impl Iterator<Item = Self> {
        self.0.chunk_by(move |_, next| next.code != code).filter(move |part| part[0].code == code).map(Self)
    }

    pub(super) fn before(self, code: i32) -> Self {
        Self(self.0.split(|pair| pair.code == code).next().unwrap_or_default())
    }
}
