//! Where the centre of a body can be.

use std::f64::consts::PI;

use glam::DVec2;
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::single::SingleFloatOverlay;
use passerby_core::Floor;

/// The most that the way round a corner turns at one point. Each point costs a node in the roadmap.
const SHARPEST_TURN: f64 = PI / 3.0 + 1e-3;

type Contour = Vec<[f64; 2]>;

/// The rings that bound the floor less a margin of `radius` along every wall, each with free space on its left.
pub(crate) fn rings(floor: &Floor, radius: f64) -> Vec<Vec<DVec2>> {
    let walls: Vec<Vec<DVec2>> =
        floor.rings().map(|ring| ring.iter().map(|point| point.as_dvec2()).collect()).collect();
    let margins: Vec<Contour> = walls.iter().flat_map(|ring| margins(ring, radius)).collect();
    let walls: Vec<Contour> = walls.iter().map(|ring| ring.iter().map(DVec2::to_array).collect()).collect();
    // On open ground it is the solid parts that are finite, so work with those and turn the result inside out.
    let rule = if floor.is_open() { OverlayRule::Union } else { OverlayRule::Difference };
    let to_ring = |mut contour: Contour| {
        if floor.is_open() {
            contour.reverse();
        }
        contour.into_iter().map(DVec2::from).collect()
    };
    walls.overlay(&margins, rule, FillRule::NonZero).into_iter().flatten().map(to_ring).collect()
}

/// For each wall, the strip before it together with the fan round the corner at its end.
fn margins(ring: &[DVec2], radius: f64) -> impl Iterator<Item = Contour> {
    let point = |at: usize| ring[at % ring.len()];
    let normal = move |at: usize| (point(at + 1) - point(at)).perp().normalize_or(DVec2::X);
    (1..=ring.len()).map(move |at| {
        let before = fan(point(at), normal(at - 1), normal(at), radius);
        let after = fan(point(at + 1), normal(at), normal(at + 1), radius);
        let first = before.last().copied().unwrap_or(point(at) + normal(at) * radius);
        let square_end = after.is_empty().then(|| point(at + 1) + normal(at) * radius);
        [point(at), point(at + 1)]
            .into_iter()
            .chain(after.into_iter().rev())
            .chain(square_end)
            .chain([first])
            .map(|point| point.to_array())
            .collect()
    })
}

/// The points of a polygon that just encloses the arc round a jutting corner; none for a hollow one.
fn fan(corner: DVec2, from: DVec2, to: DVec2, radius: f64) -> Vec<DVec2> {
    let turn = -from.angle_to(to);
    let count = (turn / SHARPEST_TURN).ceil().max(0.0);
    let direction = |angle: f64| DVec2::new(libm::cos(angle), libm::sin(angle));
    let reach = radius / libm::cos(turn / count / 2.0);
    (0..count as u32)
        .map(|step| corner + direction(-turn * (f64::from(step) + 0.5) / count).rotate(from) * reach)
        .collect()
}
