//! Fig. 5: a walker under fog of war.

use glam::{DVec2, Vec2};
use passerby_trajectory::figure::{Colour, Figure, Map};

use super::trial::{Places, Trial, mean_distance, means, scenario, step_to};
use super::{Report, cells, for_seeds, method_headings, scenes};
use crate::Error;
use crate::reproduce::mean;
use crate::table::Table;

const FRAMES: [u64; 2] = [100, 3500];

/// The frame and the distance from the continuous run each time the walker comes back on to the floor.
fn wakings(seed: u64, with_towers: bool) -> Result<Vec<[f64; 2]>, Error> {
    let mut clear = scenario(&scenes::detour(), seed)?.build()?;
    let mut foggy = scenario(&scenes::detour_in_fog(with_towers), seed)?.build()?;
    let (mut real, mut seen, mut wakings) = (Places::new(), Places::new(), Vec::new());
    for frame in 1..=FRAMES[1] {
        let was_hidden = foggy.world().agents().len() == 0;
        step_to(&mut clear, frame, &mut real)?;
        step_to(&mut foggy, frame, &mut seen)?;
        if was_hidden && foggy.world().agents().len() > 0 {
            wakings.push([frame as f64, mean_distance(&real, &seen)]);
        }
    }
    Ok(wakings)
}

pub(super) fn run(report: &mut Report) -> Result<(), Error> {
    report.section("Fig. 5: fog of war");
    report.paragraph("One walker is hidden from frame 100 to frame 3500, unless a tower sees it.");
    let mut table = Table::new([
        "Towers",
        "Published first waking",
        "First waking",
        "Error then, m",
        "Wakings",
        "Error at frame 3500, m",
    ]);
    for (towers, name, published) in [(true, "round and square", "about 1650"), (false, "none", "3500")] {
        let runs = for_seeds(report, |seed| wakings(seed, towers))?;
        let [frame, error] = means(runs.iter().filter_map(|run| run.first().copied()));
        let (count, last) =
            (mean(runs.iter().map(|run| run.len() as f64)), mean(runs.iter().filter_map(|run| Some(run.last()?[1]))));
        table.row([
            name.to_owned(),
            published.to_owned(),
            format!("{frame:.0}"),
            format!("{error:.2}"),
            format!("{count:.1}"),
            format!("{last:.2}"),
        ]);
    }
    report.table(&table);
    report.paragraph("The error in metres when the same frames are jumped:");
    let trials = for_seeds(report, |seed| Trial::run(&scenario(&scenes::detour(), seed)?, FRAMES))?;
    let mut table = Table::new(method_headings(&[]));
    table.row(cells(&means(trials.iter().map(Trial::errors))));
    report.table(&table);
    let panels = [route()?, seen("(b) Woken by the towers", true)?, seen("(c) Not interrupted", false)?];
    let figure = panels.into_iter().fold(Figure::new("Fig. 5: fog of war"), Figure::panel);
    report.figure("fog", &figure.note("Only the frames in which the walker is on the floor are drawn."))
}

fn route() -> Result<Map, Error> {
    let mut simulation = scenario(&scenes::detour(), 1)?.build()?;
    step_to(&mut simulation, FRAMES[0], &mut Places::new())?;
    let points = simulation.world().agents().flat_map(|agent| std::iter::once(agent.position()).chain(agent.route()));
    let map = Map::new("(a) The route at frame 100").plan(&simulation.plan());
    Ok(with_towers(map).track(points.map(|point| simulation.to_map(point)), Colour::RED))
}

fn seen(title: &str, towers: bool) -> Result<Map, Error> {
    let mut simulation = scenario(&scenes::detour_in_fog(towers), 1)?.set("duration", 72)?.build()?;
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
