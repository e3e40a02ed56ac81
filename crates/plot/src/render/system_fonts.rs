//! Letters that the embedded font lacks, such as Chinese ones, from the fonts of this machine.

use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, PoisonError};

use fontdb::{Database, FaceInfo, ID, Style, Weight};
use ttf_parser::{Face, GlyphId};

/// The fonts, plain ones first. They are only looked for once a letter is missing.
static FONTS: LazyLock<(Database, Vec<ID>)> = LazyLock::new(|| {
    let mut fonts = Database::new();
    fonts.load_system_fonts();
    let mut faces: Vec<&FaceInfo> = fonts.faces().collect();
    // The last resort of macOS has a box for every letter.
    faces.retain(|face| !face.post_script_name.contains("LastResort"));
    faces.sort_by_key(|face| (face.style != Style::Normal, face.weight != Weight::NORMAL, &face.post_script_name));
    let order = faces.iter().map(|face| face.id).collect();
    (fonts, order)
});

/// Calls `draw` with a font that has an outline for the letter, if there is one.
pub(super) fn with_glyph<T>(letter: char, draw: impl FnOnce(&Face, GlyphId) -> T) -> Option<T> {
    static FOUND: LazyLock<Mutex<HashMap<char, Option<ID>>>> = LazyLock::new(Mutex::default);
    let has_outline = |&font: &ID| in_font(font, letter, |face, id| face.glyph_bounding_box(id)).flatten().is_some();
    let search = || FONTS.1.iter().copied().find(has_outline);
    let font = *FOUND.lock().unwrap_or_else(PoisonError::into_inner).entry(letter).or_insert_with(search);
    in_font(font?, letter, draw)
}

fn in_font<T>(font: ID, letter: char, draw: impl FnOnce(&Face, GlyphId) -> T) -> Option<T> {
    FONTS.0.with_face_data(font, |data, index| {
        let face = Face::parse(data, index).ok()?;
        Some(draw(&face, face.glyph_index(letter)?))
    })?
}
