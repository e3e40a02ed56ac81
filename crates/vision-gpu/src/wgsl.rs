//! The shaders' text, and the numbers that the host shares with them.

use std::fmt::Write;

use passerby_eye::backend::{
    EYE_HEIGHT, HEAD_RADIUS, LEAST_RISE, NEAR_RINGS, PATCH_GROWTH, PATCH_STRETCH, RING, SHORTEST_PATCH,
    SHOULDER_HEIGHT, WALL_HEIGHT,
};

/// The invocations of a workgroup. This many suit every vendor.
pub(crate) const LANES: u32 = 64;
/// The bodies or walls in a leaf of a tree.
pub(crate) const LEAF: u32 = 16;
/// A tile has a column of eight pixels for each lane.
pub(crate) const TILE_WIDTH: u32 = 32;
pub(crate) const TILE_HEIGHT: u32 = 8 * LANES / TILE_WIDTH;
/// In the results, the words for each viewer and for each thing that it sees.
pub(crate) const HEADER_WORDS: usize = 3;
pub(crate) const PERSON_WORDS: usize = 3;
pub(crate) const WALL_WORDS: usize = 5;

const DRAW: (&str, &[&str]) = (
    concat!(include_str!("shaders/draw.wgsl"), include_str!("shaders/solids.wgsl")),
    &["count_pixels", "write_pixels"],
);

/// Each source file with its entry points, in the order in which they run.
const SOURCES: [(&str, &[&str]); 7] = [
    (include_str!("shaders/index.wgsl"), &["index_bodies", "index_walls"]),
    (include_str!("shaders/cull.wgsl"), &["cull"]),
    (include_str!("shaders/sort.wgsl"), &["sort_walls"]),
    (include_str!("shaders/horizon.wgsl"), &["find_patches"]),
    (include_str!("shaders/sort.wgsl"), &["sort_objects"]),
    DRAW,
    (include_str!("shaders/reduce.wgsl"), &["reduce"]),
];

/// The whole text and the entry points of each module that every eye needs, or else of those for solids.
pub(crate) fn modules(solids: bool) -> Vec<(String, &'static [&'static str])> {
    let common = format!("const SOLIDS = {solids};\n{}{}", constants(), include_str!("shaders/common.wgsl"));
    let sources = if solids { &[DRAW][..] } else { &SOURCES };
    sources.iter().map(|&(source, entry_points)| (format!("{common}{source}"), entry_points)).collect()
}

/// What the host and the shaders must agree on, as WGSL.
fn constants() -> String {
    let mut text = String::new();
    macro_rules! declare {
        ($kind:ident: $($name:ident),*) => {
            $(_ = writeln!(text, "const {}: {} = {:?};", stringify!($name), stringify!($kind), $name);)*
        };
    }
    declare!(u32: LANES, LEAF, TILE_WIDTH, TILE_HEIGHT, HEADER_WORDS, PERSON_WORDS, WALL_WORDS, NEAR_RINGS);
    declare!(f32: HEAD_RADIUS, LEAST_RISE, SHOULDER_HEIGHT);
    declare!(f32: EYE_HEIGHT, WALL_HEIGHT, RING, SHORTEST_PATCH, PATCH_GROWTH, PATCH_STRETCH);
    text
}
