//! The linear programs of ORCA, solved by adding one constraint at a time.

use glam::Vec2;

const PARALLEL: f32 = 1e-5;

/// The velocities with `velocity · normal >= least`. The normal is a unit vector.
#[derive(Clone, Copy, Debug)]
pub(super) struct HalfPlane {
    pub(super) normal: Vec2,
    pub(super) least: f32,
}

impl HalfPlane {
    #[inline]
    fn violation(&self, velocity: Vec2) -> f32 {
        self.least - velocity.dot(self.normal)
    }
}

/// The velocity nearest to `wanted` within `top_speed` and every half-plane. If there is none, the one that keeps to
/// the first `rigid` half-planes and breaks the worst of the others least. `spare` is working space.
#[inline]
pub(super) fn solve(
    planes: &[HalfPlane],
    rigid: usize,
    wanted: Vec2,
    top_speed: f32,
    spare: &mut Vec<HalfPlane>,
) -> Vec2 {
    let (mut velocity, failed_at) = match optimise(planes, wanted, top_speed) {
        Ok(velocity) => return velocity,
        Err(stuck) => stuck,
    };
    let mut worst = 0.0;
    for (count, plane) in planes.iter().enumerate().skip(failed_at.max(rigid)) {
        if plane.violation(velocity) <= worst {
            continue;
        }
        // Go as far into this half-plane as can be without breaking an earlier one by more.
        spare.clear();
        spare.extend(&planes[..rigid]);
        for earlier in &planes[rigid..count] {
            let (normal, length) = (earlier.normal - plane.normal).normalize_and_length();
            if length > PARALLEL {
                spare.push(HalfPlane { normal, least: (earlier.least - plane.least) / length });
            }
        }
        velocity = optimise(spare, plane.normal * 1e4 * top_speed, top_speed).unwrap_or(velocity);
        worst = plane.violation(velocity);
    }
    velocity
}

/// On failure, the best velocity so far and the index of the half-plane that could not be added.
#[inline]
fn optimise(planes: &[HalfPlane], wanted: Vec2, top_speed: f32) -> Result<Vec2, (Vec2, usize)> {
    let mut velocity = wanted.clamp_length_max(top_speed);
    for (count, plane) in planes.iter().enumerate() {
        if plane.violation(velocity) > 0.0 {
            velocity = best_on_edge(plane, &planes[..count], wanted, top_speed).ok_or((velocity, count))?;
        }
    }
    Ok(velocity)
}

#[inline]
fn best_on_edge(plane: &HalfPlane, earlier: &[HalfPlane], wanted: Vec2, top_speed: f32) -> Option<Vec2> {
    let (foot, along) = (plane.normal * plane.least, plane.normal.perp());
    let room = top_speed * top_speed - plane.least * plane.least;
    let (mut low, mut high) = (-room.max(0.0).sqrt(), room.max(0.0).sqrt());
    for other in earlier {
        let slope = along.dot(other.normal);
        let crossing = other.violation(foot) / slope.abs().max(PARALLEL).copysign(slope);
        low = low.max(if slope.is_sign_positive() { crossing } else { low });
        high = high.min(if slope.is_sign_positive() { high } else { crossing });
    }
    (room >= 0.0 && low <= high).then(|| foot + along * wanted.dot(along).clamp(low, high))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 128, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn no_velocity_on_a_grid_does_better(planes in prop::collection::vec((-3.2..3.2f32, -1.0..0.5f32), 1..8), x in -1.5..1.5f32) {
            let planes: Vec<_> = planes.into_iter().map(|(angle, least)| HalfPlane { normal: Vec2::from_angle(angle), least }).collect();
            let (wanted, worst) = (Vec2::new(x, 0.3), |velocity| planes.iter().map(|plane| plane.violation(velocity)).fold(0.0, f32::max));
            let found = solve(&planes, 0, wanted, 1.5, &mut Vec::new());
            let grid = (0..61 * 61).map(|cell| Vec2::new((cell % 61) as f32, (cell / 61) as f32) / 20.0 - 1.5);
            for other in grid.filter(|other| other.length() <= 1.5) {
                prop_assert!(worst(found) <= worst(other) + 2e-3);
                prop_assert!(worst(other) > 0.0 || found.distance(wanted) <= other.distance(wanted) + 1e-3);
            }
        }
    }
}
