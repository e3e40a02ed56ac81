//! How finely a view is told apart. A renderer that does without [`VisibleSet`](crate::backend::VisibleSet) needs these
//! to report the same sightings.

/// The length of a patch of wall close by, in metres.
pub const SHORTEST_PATCH: f32 = 0.5;
/// Farther off, a patch is this fraction of its distance.
pub const PATCH_GROWTH: f32 = 0.35;
/// The last patch of a wall may be this many times as long, so that no sliver is left.
pub const PATCH_STRETCH: f32 = 1.2;
/// People are sorted into rings this wide, in metres. Two in one ring stand side by side, so neither hides the other.
pub const RING: f32 = 0.04;
/// The two halves of a body are told apart up to this many rings away, which is 4 m. Beyond, they are a pixel or two
/// wide in the middle of the default image.
pub const NEAR_RINGS: usize = 100;
