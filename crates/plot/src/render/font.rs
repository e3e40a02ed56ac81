//! DejaVu Sans, embedded so that pictures look the same on every machine.

use std::sync::LazyLock;

use tiny_skia::{Path, PathBuilder};
use ttf_parser::{Face, GlyphId, OutlineBuilder};

fn face(bold: bool) -> &'static Face<'static> {
    static FACES: LazyLock<[Face; 2]> = LazyLock::new(|| {
        [dejavu::sans::regular(), dejavu::sans::bold()]
            .map(|data| Face::parse(data, 0).expect("DejaVu is a valid font"))
    });
    &FACES[usize::from(bold)]
}

/// Each glyph with its width in font units.
fn glyphs(text: &str, face: &Face) -> impl Iterator<Item = (GlyphId, f32)> {
    let ids = text.chars().map(|c| face.glyph_index(c).unwrap_or_default());
    ids.map(|id| (id, f32::from(face.glyph_hor_advance(id).unwrap_or(0))))
}

/// The width of text at size 1.
pub(super) fn width(text: &str, bold: bool) -> f32 {
    let face = face(bold);
    glyphs(text, face).map(|(_, advance)| advance).sum::<f32>() / f32::from(face.units_per_em())
}

/// The outline of text that starts at the origin, on the baseline.
pub(super) fn outline(text: &str, size: f32, bold: bool) -> Option<Path> {
    let face = face(bold);
    let mut pen = Pen { path: PathBuilder::new(), offset: 0.0, scale: size / f32::from(face.units_per_em()) };
    for (id, advance) in glyphs(text, face) {
        face.outline_glyph(id, &mut pen);
        pen.offset += advance;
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
        ((x + self.offset) * self.scale, -y * self.scale)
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
