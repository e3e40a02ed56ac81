//! The spots in and round a place, for those who come to stay there without being stepped.

use glam::Vec2;

use super::gathering::{APPROACH, ELBOW_ROOM, Search};
use super::ground::Ground;
use crate::{Floor, Place};

/// A larger place gets a wider lattice.
const MOST_SPOTS: f32 = 250_000.0;

/// The spots for bodies of this `radius` that come from `entry`, in the order in which walkers would take them. They
/// reach far enough round the place for `count` people.
pub(crate) fn places_to_stand<'a>(
    floor: &'a Floor,
    place: &'a Place,
    entry: Vec2,
    radius: f32,
    count: usize,
) -> impl Iterator<Item = Vec2> + use<'a> {
    let spacing = 2.0 * radius + ELBOW_ROOM;
    let ((low, high), margin) =
        (place.bounds(), entry.distance(place.nearest(entry)) + spacing * (2.0 + count as f32).sqrt());
    let (low, size) = (low - margin, high - low + 2.0 * margin);
    let spacing = spacing.max((size.element_product() / MOST_SPOTS).sqrt());
    let (search, counts) = (
        Search::from_side(entry + (entry - place.centre()).normalize_or_zero() * APPROACH),
        (size / spacing).as_uvec2() + 1,
    );
    let lattice = (0..counts.y).flat_map(|y| (0..counts.x).map(move |x| low + Vec2::new(x as f32, y as f32) * spacing));
    let mut spots: Vec<_> = lattice.map(|spot| (search.merit(place, spot, place.contains(spot)), spot)).collect();
    spots.sort_by(|a, b| b.0.total_cmp(&a.0));
    let ground = Ground::new(floor, place);
    spots
        .into_iter()
        .map(|spot| spot.1)
        .filter(move |&spot| floor.contains(spot) && ground.is_fit_to_stand_on(spot, radius))
}
