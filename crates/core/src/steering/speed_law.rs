//! The one law by which crowds slow people: in steps, in jumps, and in the choice of routes.

use std::f32::consts::TAU;

use glam::Vec2;

use crate::{Floor, USUAL_SPEED, math};

/// Walls are judged from this much farther ahead than people. In metres, as are the rest.
const WALLS_AHEAD: f32 = 0.3;
/// The width at which a passage is halfway between a corridor and open floor.
const CORRIDOR: f32 = 3.0;
/// The widths between which walking abreast gives way to single file.
const ABREAST: f32 = 1.2;
const SINGLE_FILE: f32 = 0.8;
/// Walls farther off than this confine nobody much.
const WALL_RANGE: f32 = 4.0;

/// How fast someone walks, given the crowd and the walls round a point just ahead: a fundamental diagram.
///
/// The crowd adds to the time that each metre takes, by the square of its density. So a thick crowd holds the quick and
/// the slow to nearly one speed. The defaults are fitted to recordings; `docs/models/manners.md` has the equations.
///
/// ```
/// use passerby_core::SpeedLaw;
///
/// let law = SpeedLaw::default();
/// let in_a_corridor = |density| law.speed(1.3, law.confined(density, 2.0));
/// assert!(in_a_corridor(0.0) == 1.3 && in_a_corridor(3.0) < 0.7);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SpeedLaw {
    /// How far ahead the point lies, in metres.
    pub probe_distance: f32,
    /// The standard deviation of the Gaussian that weighs people round it, in metres.
    pub probe_spread: f32,
    /// How much more someone counts for each metre a second at which they move, in seconds a metre.
    pub stride_room: f32,
    /// How much more again for each at which they move across the way.
    pub crossing_weight: f32,
    /// How much more again for each at which they come the other way.
    pub oncoming_weight: f32,
    /// The density, so weighed, at which someone of the default speed is slowed by half in the open.
    pub half_speed_density: f32,
    /// How much more a density counts in a corridor, where people queue and do not press.
    pub corridor_weight: f32,
    /// How much more again it counts where two cannot walk abreast, for each person a square metre.
    pub single_file_weight: f32,
    /// No crowd slows anyone below this speed, in metres a second.
    pub shuffle_speed: f32,
}

impl Default for SpeedLaw {
    fn default() -> Self {
        Self {
            probe_distance: 0.924,
            probe_spread: 0.5949,
            stride_room: 0.653,
            crossing_weight: 1.044,
            oncoming_weight: 2.2,
            half_speed_density: 6.55,
            corridor_weight: 2.158,
            single_file_weight: 5.975,
            shuffle_speed: 0.2402,
        }
    }
}

impl SpeedLaw {
    /// What one person adds to the density, in people a square metre. They are at `offset` from someone who walks along
    /// the unit vector `way`, and have this `velocity`.
    #[inline]
    pub fn weight(&self, way: Vec2, offset: Vec2, velocity: Vec2) -> f32 {
        let variance = self.probe_spread * self.probe_spread;
        let nearness = math::exp(offset.distance_squared(way * self.probe_distance) / (-2.0 * variance));
        let (across, against) = (velocity.perp_dot(way).abs(), (-velocity.dot(way)).max(0.0));
        let bulk =
            1.0 + self.stride_room * velocity.length() + self.crossing_weight * across + self.oncoming_weight * against;
        if offset.dot(way) > 0.0 { nearness * bulk / (TAU * variance) } else { 0.0 }
    }

    /// The width of the floor ahead: from just beyond the point to the nearest wall on its left, and to the nearest on its right. A
    /// wall across the way is on both sides. `walls` are pairs of ends, relative to the walker.
    #[inline]
    pub fn width(&self, way: Vec2, walls: impl IntoIterator<Item = [Vec2; 2]>) -> f32 {
        let mut nearest = [f32::INFINITY; 2];
        let local = |end: Vec2| Vec2::new(way.dot(end) - self.probe_distance - WALLS_AHEAD, way.perp_dot(end));
        for [from, to] in walls.into_iter().map(|ends| ends.map(local)) {
            let point = crate::geometry::wall::nearest_to_origin(from, to);
            let side = usize::from(point.y > 0.0);
            nearest[side] = nearest[side].min(point.length_squared());
            if (from.y > 0.0) != (to.y > 0.0) {
                nearest[1 - side] = nearest[1 - side].min((from.perp_dot(to) / (to.y - from.y)).powi(2));
            }
        }
        nearest[0].sqrt() + nearest[1].sqrt()
    }

    /// The same for someone at `position` on `floor`, whose walls are taken as they are and not as they are seen.
    pub fn width_on(&self, floor: &Floor, position: Vec2, way: Vec2) -> f32 {
        let near = floor.walls_near(position + way * self.probe_distance, WALL_RANGE).map(|wall| floor.walls()[wall]);
        self.width(way, near.map(|wall| [wall.from - position, wall.to - position]))
    }

    /// The density that is felt where the floor has this `width`: the same in the open, and more between walls.
    #[inline]
    pub fn confined(&self, density: f32, width: f32) -> f32 {
        let corridor = self.corridor_weight / (1.0 + (width / CORRIDOR).powi(3));
        let narrow = ((ABREAST - width) / (ABREAST - SINGLE_FILE)).clamp(0.0, 1.0);
        let single_file = self.single_file_weight * narrow * narrow * (3.0 - 2.0 * narrow);
        density * (1.0 + corridor + single_file * density)
    }

    /// The speed of someone who alone would walk at `free_speed`. `density` is the sum of the [weights](Self::weight)
    /// times their [spacing](crate::Agent::with_spacing), [as it is felt](Self::confined) between walls.
    #[inline]
    pub fn speed(&self, free_speed: f32, density: f32) -> f32 {
        let delay = (density / self.half_speed_density).powi(2) / USUAL_SPEED;
        (free_speed / (1.0 + free_speed * delay)).max(self.shuffle_speed.min(free_speed))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn more_people_or_less_floor_never_speed_anyone_up(
            free in 0.01..10f32, density in 0.0..50f32, more in 0.0..5f32, width in 0.0..50f32, wider in 0.0..5f32,
        ) {
            let law = SpeedLaw::default();
            let speed = |density: f32, width: f32| law.speed(free, law.confined(density, width));
            prop_assert!(speed(density + more, width) <= speed(density, width));
            prop_assert!(speed(density, width) <= speed(density, width + wider) + 1e-6);
            prop_assert!(speed(0.0, width) == free && (f32::MIN_POSITIVE..=free).contains(&speed(density, width)));
        }

        #[test]
        fn the_width_is_the_same_however_a_perception_cuts_up_the_walls(
            ends in prop::collection::vec((-4.0..4f32, -4.0..4f32, -4.0..4f32, -4.0..4f32), 1..5), cut in 0.1..0.9f32, way in 0.0..TAU,
        ) {
            let (law, way) = (SpeedLaw::default(), math::direction(way));
            let walls = ends.iter().map(|&(a, b, c, d)| [Vec2::new(a, b), Vec2::new(c, d)]);
            let pieces = walls.clone().flat_map(|[from, to]| [[from, from.lerp(to, cut)], [from.lerp(to, cut), to]]);
            let [whole, in_pieces] = [law.width(way, walls), law.width(way, pieces)];
            prop_assert!(whole == in_pieces || (whole - in_pieces).abs() < 1e-2, "{whole} against {in_pieces}");
        }
    }
}
