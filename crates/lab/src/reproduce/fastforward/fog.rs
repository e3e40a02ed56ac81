//! Fig. 5: a walker under fog of war.

use glam::{DVec2, Vec2};
use passerby_trajectory::figure::{Colour, Figure, Map};

use super::trial::{Places, Trial, mean_distance, scenario, step_to};
use super::{Report, cells, for_seeds, method_headings, scenes};
use crate::Error;
use crate::reproduce::means;
use passerby_files::TextTable;

const FRAMES: [u64; 2] = [100, 3500];
/// The frame, in seconds, that was chosen to leave the walker near its goal at frame 3500.
const SHORT_FRAME: f64 = 0.006;

/// The frame at which the walker first comes back on to the floor, its distance then from the continuous run, how
/// often it comes back, and its distance from the goal at the end if it is still on its way.
fn wakings(seed: u64, dt: f64, with_towers: bool) -> Result<[f64; 4], Error> {
    let mut clear = scenario(&scenes::detour(dt), seed)?.build()?;
    let mut foggy = scenario(&scenes::detour_in_fog(dt, with_towers), seed)?.build()?;
    let (mut real, mut seen, mut wakings) = (Places::new(), Places::new(), Vec::new());
    for frame in 1..=FRAMES[1] {
        let was_hidden = foggy.world().agents().len() == 0;
        step_to(&mut clear, frame, &mut real)?;
        step_to(&mut foggy, frame, &mut seen)?;
        if was_hidden && foggy.world().agents().len() > 0 {
            wakings.push([frame as f64, mean_distance(&real, &seen)]);
        }
    }
    let [frame, error] = wakings.first().copied().unwrap_or([f64::NAN; 2]);
    let walker = foggy.world().agents().next().map(|agent| DVec2::from(foggy.to_map(agent.position())));
    Ok([frame, error, wakings.len() as f64, walker.map_or(f64::NAN, |place| place.distance(scenes::FLAG.into()))])
}

pub(super) fn run(report: &mut Report) -> Result<(), Error> {
    report.section("Fig. 5: fog of war");
    report.paragraph(&format!(
        "One walker at 1.5 m/s is hidden from frame 100 to frame 3500, unless a tower sees it. In the paper a tower \
         wakes it at about frame 1650, and without towers it wakes at frame 3500 near its goal. The paper gives no \
         length for a frame. The verdict is on {} s, as everywhere here. The rows and pictures for {SHORT_FRAME} s \
         show the same walk with a frame that was chosen to fit.",
        scenes::FRAME
    ));
    let mut table = TextTable::new(["Frame, s", "Towers", "First waking", "Error then, m", "Wakings", "At frame 3500"]);
    let mut rows = Vec::new();
    for (dt, towers) in [(scenes::FRAME, true), (scenes::FRAME, false), (SHORT_FRAME, true), (SHORT_FRAME, false)] {
        let row @ [frame, error, count, left] = means(for_seeds(report, |seed| wakings(seed, dt, towers))?.into_iter());
        table.row([
            dt.to_string(),
            if towers { "two" } else { "none" }.to_owned(),
            if frame.is_nan() { "never".to_owned() } else { format!("{frame:.0}") },
            cells(&[error]).concat(),
            format!("{count:.1}"),
            if left.is_nan() { "has arrived".to_owned() } else { format!("{left:.1} m from the goal") },
        ]);
        rows.push(row);
    }
    report.table(&table);
    report.paragraph(&format!("The error in metres when the same frames of {SHORT_FRAME} s are jumped:"));
    let trials = for_seeds(report, |seed| Trial::run(&scenario(&scenes::detour(SHORT_FRAME), seed)?, FRAMES))?;
    let mut table = TextTable::new(method_headings(&[]));
    table.row(cells(&means(trials.iter().map(Trial::errors))));
    report.table(&table);
    let panels = [route()?, seen("(b) Woken by the towers", true)?, seen("(c) Not interrupted", false)?];
    let figure = panels.into_iter().fold(Figure::new("Fig. 5: fog of war"), Figure::panel);
    report.figure("fog", &figure.note("Only the frames in which the walker is on the floor are drawn."))?;
    let claims = [
        ("A tower wakes the walker within 2 m of where it would have walked to", rows[0][1] < 2.0),
        ("That is within a fifth of frame 1650", (rows[0][0] / 1650.0 - 1.0).abs() <= 0.2),
        ("Without towers it is still on its way at frame 3500", !rows[1][3].is_nan()),
    ];
    report.verdict("Fig. 5", &claims);
    Ok(())
}

fn route() -> Result<Map, Error> {
    let mut simulation = scenario(&scenes::detour(SHORT_FRAME), 1)?.build()?;
    step_to(&mut simulation, FRAMES[0], &mut Places::new())?;
    let points = simulation.world().agents().flat_map(|agent| std::iter::once(agent.position()).chain(agent.route()));
    let map = Map::new("(a) The route at frame 100").plan(&simulation.plan());
    Ok(with_towers(map).track(points.map(|point| simulation.to_map(point)), Colour::RED))
}

fn seen(title: &str, towers: bool) -> Result<Map, Error> {
    let mut simulation =
        scenario(&scenes::detour_in_fog(SHORT_FRAME, towers), 1)?.set("duration", 3600.0 * SHORT_FRAME)?.build()?;
    let map = Map::new(title).plan(&simulation.plan()).tracks(&simulation.record()?);
    Ok(if towers { with_towers(map) } else { map })
}

fn with_towers(map: Map) -> Map {
    let [(round, radius), (square, half)] = scenes::TOWERS;
    let circle = (0..48).map(|step| Vec2::from_angle(step as f32 / 48.0 * std::f32::consts::TAU).as_dvec2() * radius);
    let corners = [[-half, -half], [half, -half], [half, half], [-half, half]].map(DVec2::from);
    map.outline(circle.map(|offset| (DVec2::from(round) + offset).into()), Colour::GREEN)
        .outline(corners.map(|offset| (DVec2::from(square) + offset).into()), Colour::GREEN)
}
