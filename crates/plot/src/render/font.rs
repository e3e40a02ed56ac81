//! DejaVu Sans, embedded so that pictures look the same on every machine.

use std::sync::LazyLock;

use tiny_skia::{Path, PathBuilder};
use ttf_parser::{Face, GlyphId, OutlineBuilder};

use super::system_fonts;

fn face(bold: bool) -> &'static Face<'static> {
    static FACES: LazyLock<[Face; 2]> = LazyLock::new(|| {
        [dejavu::sans::regular(), dejavu::sans::bold()]
            .map(|data| Face::parse(data, 0).expect("DejaVu is a valid font"))
    });
    &FACES[usize::from(bold)]
}

/// A letter's width at size 1. One that DejaVu lacks gets a square, so that the layout is the same on every machine.
fn advance(letter: char, face: &Face) -> f32 {
    let units = |id| f32::from(face.glyph_hor_advance(id).unwrap_or(0));
    face.glyph_index(letter).map_or(1.0, |id| units(id) / f32::from(face.units_per_em()))
}

/// The width of text at size 1.
pub(super) fn width(text: &str, bold: bool) -> f32 {
    text.chars().map(|letter| advance(letter, face(bold))).sum()
}

/// Whether some font has every letter.
pub(super) fn has_letters(text: &str, bold: bool) -> bool {
    let is_own = |letter: char| letter.is_whitespace() || face(bold).glyph_index(letter).is_some();
    text.chars().all(|letter| is_own(letter) || system_fonts::with_glyph(letter, |_, _| ()).is_some())
}

/// The outline of text that starts at the origin, on the baseline.
pub(super) fn outline(text: &str, size: f32, bold: bool) -> Option<Path> {
    let (own, mut pen) = (face(bold), Pen { path: PathBuilder::new(), offset: 0.0, scale: 0.0 });
    for letter in text.chars() {
        let mut draw = |face: &Face, id: GlyphId| {
            pen.scale = size / f32::from(face.units_per_em());
            face.outline_glyph(id, &mut pen);
        };
        match own.glyph_index(letter) {
            Some(id) => draw(own, id),
            None if letter.is_whitespace() => {}
            None => system_fonts::with_glyph(letter, &mut draw).unwrap_or_else(|| draw(own, GlyphId(0))),
        }
        pen.offset += size * advance(letter, own);
    }
    pen.path.finish()
}

struct Pen {
    path: PathBuilder,
    offset: f32,
    scale: f32,
}

impl Pen {
    fn place(&self, x: f32, y: f32) -> (f32, f32) {
        (self.offset + x * self.scale, -y * self.scale)
    }
}

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        let (x, y) = self.place(x, y);
        self.path.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        let (x, y) = self.place(x, y);
        self.path.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        let ((x1, y1), (x, y)) = (self.place(x1, y1), self.place(x, y));
        self.path.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        let ((x1, y1), (x2, y2), (x, y)) = (self.place(x1, y1), self.place(x2, y2), self.place(x, y));
        self.path.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.path.close();
    }
}
