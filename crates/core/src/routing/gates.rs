//! Routes by a given gate of a row.

use crate::building::rows::{Gate, Row};
use crate::routing::router;
use crate::{Path, Place, Router, Scene, Trip};

/// Someone this many metres from the way into their gate keeps to it.
const IN_LINE: f32 = 1.0;
/// Its multiples are spread more evenly than random draws.
const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;

/// The way for `trip` through `gate` from `side`, and on to the best of `places`.
pub(crate) fn path_by(
    router: &dyn Router,
    scene: &Scene,
    trip: &Trip,
    (row, gate, side): (&Row, &Gate, usize),
    places: &[Place],
) -> Option<Path> {
    let (entry, exit) = (gate.entry(side), gate.entry(1 - side));
    let is_straight =
        |to| scene.building.walk(trip.surface, trip.position, to, 0.75 * trip.radius) == Some(row.level.into());
    let mut points = if (trip.position - entry).dot(gate.outward[side]) < 0.0 && is_straight(gate.centre) {
        Vec::new()
    } else if is_straight(entry) {
        vec![entry]
    } else {
        let approach = router::plan(router, scene, trip, &[Place::disc(entry, 0.0).on(row.level)]);
        approach.filter(|path| path.transfer.is_none())?.points
    };
    let onward = router::plan(router, scene, &trip.starting_at(exit, row.level), places)?;
    // A goal that lies in the row itself is reached by its own gate alone.
    onward.points.first().filter(|&&first| row.crossed_by(exit, first).is_none())?;
    points.extend([exit].iter().chain(&onward.points));
    Some(Path { points, ..onward })
}

/// `path`, by a gate of the first row on it that is picked by `number`. Those who are not stepped cannot choose the
/// shortest line, so they are shared out among the gates by their rates.
pub(crate) fn shared_out(
    router: &dyn Router,
    scene: &Scene,
    trip: &Trip,
    number: u32,
    path: &Path,
    places: &[Place],
) -> Option<Path> {
    let (building, mut from, mut surface) = (scene.building, trip.position, trip.surface);
    let (row, (own, side)) = path.points.iter().take_while(|_| !building.rows().is_empty()).find_map(|&to| {
        let stretches = building.stretches(surface, std::mem::replace(&mut from, to), to);
        surface = stretches.last().map_or(surface, |last| last.surface);
        stretches.into_iter().find_map(|stretch| {
            let mut rows = building.rows().iter().filter(|row| stretch.surface == row.level.into());
            rows.find_map(|row| Some((row, row.crossed_by(stretch.from, stretch.to)?)))
        })
    })?;
    let is_in_line = trip.position.distance(row.gates[own].centre) < row.gates[own].mouths[side] + IN_LINE;
    let usable = row.gates.iter().filter(|gate| !is_in_line && gate.fits(building.floor(row.level), trip.radius));
    let usable = Vec::from_iter(usable.filter_map(|gate| Some((gate, gate.rate(building, side, scene.time)?))));
    let mut rest = (f64::from(number) * GOLDEN_RATIO).fract() as f32 * usable.iter().map(|gate| gate.1).sum::<f32>();
    let (gate, _) = usable.into_iter().find(|&(_, rate)| {
        rest -= rate;
        rest <= 0.0
    })?;
    let by_gate = path_by(router, scene, trip, (row, gate, side), &places[path.place..=path.place])?;
    Some(Path { place: path.place, ..by_gate })
}
