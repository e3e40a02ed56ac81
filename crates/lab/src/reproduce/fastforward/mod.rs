//! Silva et al., Moving Virtual Agents Forward in Space and Time.

mod fog;
mod scenes;
mod trial;

use passerby_trajectory::figure::{Chart, Colour, Figure, Map};
use rayon::prelude::*;

use self::trial::{METHODS, Places, Trial, mean_distance, means, scenario, whole_run};
use super::Report;
use super::mean;
use crate::Error;
use crate::table::Table;

/// The jump of Tables II, III and V.
const FRAMES: [u64; 2] = [600, 1000];
/// For each row: the agents, and the published speed and error.
const TABLE_II: [(u32, [f64; 2]); 4] = [(1, [1.49, 1.85]), (5, [1.37, 1.96]), (10, [1.13, 1.17]), (20, [1.26, 1.20])];
const TABLE_III: [(u32, [f64; 2]); 4] = [(1, [1.31, 0.25]), (5, [1.49, 1.18]), (10, [1.37, 1.23]), (20, [1.36, 1.87])];
/// For each row: its traits, and the published speed, distance between agents and Diff.
const TABLE_V: [(&str, [f64; 5], [f64; 3]); 5] = [
    ("1, extravert", [0.5, 0.5, 0.8, 0.5, 0.8], [0.44, f64::NAN, 6.00]),
    ("2, introvert", [0.5, 0.5, 0.2, 0.5, 0.8], [0.22, 0.82, 10.62]),
    ("3, impatient", [0.5, 0.2, 0.8, 0.2, 0.5], [1.03, 1.24, 2.24]),
    ("4, patient", [0.5, 0.8, 0.2, 0.8, 0.5], [0.25, 0.71, 11.07]),
    (LED, [0.5, 0.5, 0.2, 0.5, 0.8], [f64::NAN; 3]),
];
const LED: &str = "2 with a leader";

pub(super) fn run(report: &mut Report) -> Result<(), Error> {
    report.paragraph("# Jumps in time");
    report.paragraph(&format!(
        "After Silva et al., *Moving Virtual Agents Forward in Space and Time*. The paper's text gives the areas and \
         counts of its scenes but not their layouts, so these are our own, and the published figures are a guide and \
         not a target. The model is `biocrowds` with the `paper` preset at 1.5 m/s, in frames of {} s. Seeds averaged for each figure: {}. \
         Bianco is the method `straight`, Paper's is `path`, and Default is `flow`.",
        scenes::FRAME,
        seeds(report),
    ));
    errors(report, "Table II: open floor", TABLE_II, false)?;
    errors(report, "Table III: three obstacles", TABLE_III, true)?;
    let text = scenes::table_one(20, true);
    report.figure("landings", &landings("Table III, 20 agents", &text, FRAMES)?)?;
    personalities(report)?;
    halls(report)?;
    fog::run(report)?;
    queues(report)
}

fn seeds(report: &Report) -> u64 {
    if report.quick { 1 } else { 5 }
}

fn for_seeds<T: Send>(report: &Report, run: impl Fn(u64) -> Result<T, Error> + Send + Sync) -> Result<Vec<T>, Error> {
    (1..=seeds(report)).into_par_iter().map(run).collect()
}

fn trials(report: &Report, text: &str, frames: [u64; 2]) -> Result<Vec<Trial>, Error> {
    for_seeds(report, |seed| Trial::run(&scenario(text, seed)?, frames))
}

fn method_headings(first: &[&'static str]) -> Vec<&'static str> {
    first.iter().copied().chain(METHODS.map(|method| method.1)).collect()
}

fn cells(values: &[f64]) -> Vec<String> {
    values.iter().map(|value| if value.is_nan() { "-".to_owned() } else { format!("{value:.2}") }).collect()
}

fn errors(report: &mut Report, title: &str, rows: [(u32, [f64; 2]); 4], with_obstacles: bool) -> Result<(), Error> {
    report.section(title);
    report.paragraph("The mean error in metres (eq. 1) after a jump from frame 600 to frame 1000.");
    let mut table = Table::new(method_headings(&["Agents", "Published speed", "Speed", "Published error"]));
    for (agents, [published_speed, published_error]) in rows {
        let text = scenes::table_one(agents, with_obstacles);
        let [_, speed, _] = means(for_seeds(report, |seed| whole_run(&scenario(&text, seed)?))?.into_iter());
        let errors = means(trials(report, &text, FRAMES)?.iter().map(Trial::errors));
        table.row(
            [vec![agents.to_string()], cells(&[published_speed, speed, published_error]), cells(&errors)].concat(),
        );
    }
    report.table(&table);
    Ok(())
}

fn personalities(report: &mut Report) -> Result<(), Error> {
    report.section("Table V: personality");
    report.paragraph(
        "Table III's ten agents as two groups with Table IV's traits. That table has the traits of rows 3 and 4 the \
         wrong way round, and nobody in its row 1 is able to lead, so here they are swapped back and a row with a true \
         leader is added. Gap is the distance to the nearest companion, and Diff how far the paper's method lands from \
         where it does without personality; published values are in brackets. The last three columns are errors.",
    );
    let plain = trials(report, &scenes::table_one(10, true), FRAMES)?;
    let mut table = Table::new(method_headings(&["Row", "Time, s", "Speed, m/s", "Gap, m", "Diff, m"]));
    for (name, traits, published) in TABLE_V {
        let text = scenes::with_personality(traits, name == LED);
        let [time, speed, gap] = means(for_seeds(report, |seed| whole_run(&scenario(&text, seed)?))?.into_iter());
        let trials = trials(report, &text, FRAMES)?;
        // With a leader the agents are numbered differently, and cannot be paired.
        let pairs = trials.iter().zip(&plain).filter(|_| name != LED);
        let diff = mean(pairs.map(|(with, without)| mean_distance(&with.landed[1], &without.landed[1])));
        let beside = cells(&[speed, gap, diff]).into_iter().zip(cells(&published));
        let beside = beside.map(|(ours, theirs)| if theirs == "-" { ours } else { format!("{ours} ({theirs})") });
        let errors = cells(&means(trials.iter().map(Trial::errors)));
        table.row([name.to_owned(), format!("{time:.1}")].into_iter().chain(beside).chain(errors));
    }
    report.table(&table);
    Ok(())
}

fn halls(report: &mut Report) -> Result<(), Error> {
    report.section("Fig. 4: relative error");
    report.paragraph(
        "The error over the distance covered (eq. 2), from frame 200 to 400, or to 370 among four obstacles. The \
         paper's values are only in its picture. Its text says that the two published methods are about equal, that \
         the error grows with the crowd, and that its own does better among seven obstacles.",
    );
    let counts: &[u32] = if report.quick { &[8, 80] } else { &[8, 80, 160] };
    let (mut table, mut figure) =
        (Table::new(method_headings(&["Obstacles", "Agents"])), Figure::new("Fig. 4").columns(2));
    for (obstacles, last_frame) in [(0, 400), (2, 400), (7, 400), (4, 370)] {
        let mut rows = Vec::new();
        for &agents in counts {
            let trials = trials(report, &scenes::hall(obstacles, agents), [200, last_frame])?;
            let errors = means(trials.iter().map(Trial::relative_errors));
            table.row([vec![obstacles.to_string(), agents.to_string()], cells(&errors)].concat());
            rows.push(errors);
        }
        let chart = Chart::new(format!("{obstacles} obstacles")).axes("agents", "relative error");
        let bars = |chart: Chart, method: usize| chart.bars(METHODS[method].1, rows.iter().map(|row| row[method]));
        figure = figure.panel((0..METHODS.len()).fold(chart.categories(counts.iter().map(u32::to_string)), bars));
    }
    report.table(&table);
    report.figure("relative-error", &figure)?;
    report.figure("hall", &landings("Seven obstacles, 80 agents", &scenes::hall(7, 80), [200, 400])?)
}

fn queues(report: &mut Report) -> Result<(), Error> {
    const FRAMES: [u64; 2] = [60, 260];
    report.section("Beyond the paper: a queue");
    report.paragraph(
        "A crowd with the default preset queues at a door at 1.3 m/s, and 20 s are jumped. For each method: how many pass the door in that \
         time, and in brackets the mean error in metres.",
    );
    let behind = |places: &Places| places.values().filter(|place| place.x < scenes::DOOR).count() as f64;
    let mut table = Table::new(method_headings(&["Door, m", "Queueing", "Continuous"]));
    for &width in if report.quick { &[1.2][..] } else { &[0.8, 1.2, 2.0, 3.0] } {
        let trials = trials(report, &scenes::queue(width), FRAMES)?;
        let [queueing, left] = means(trials.iter().map(|trial| [behind(&trial.before), behind(&trial.after)]));
        let not_through = means(trials.iter().map(|trial| trial.landed.each_ref().map(behind)));
        let methods = not_through.into_iter().zip(means(trials.iter().map(Trial::errors)));
        let methods = methods.map(|(left, error)| format!("{:.1} ({error:.2})", queueing - left));
        table.row([width, queueing, queueing - left].map(|value| format!("{value:.1}")).into_iter().chain(methods));
    }
    report.table(&table);
    report.figure("queue", &landings("A door of 1.2 m", &scenes::queue(1.2), FRAMES)?.columns(1))
}

/// For each method, where it lands people beside where they walk to.
fn landings(title: &str, text: &str, frames: [u64; 2]) -> Result<Figure, Error> {
    let scenario = scenario(text, 1)?;
    let (trial, plan) = (Trial::run(&scenario, frames)?, scenario.build()?.plan());
    let discs = |map: Map, places: &Places, colour| {
        places.values().fold(map, |map, place| map.disc((*place).into(), 0.18, colour))
    };
    let panel = |method: usize| {
        let (walked, landed) = (Colour::GREY.opacity(0.6), Colour::nth(method));
        let map = Map::new(METHODS[method].1).plan(&plan).legend("walked", walked).legend("jumped", landed);
        discs(discs(map, &trial.after, walked), &trial.landed[method], landed)
    };
    Ok((0..METHODS.len()).map(panel).fold(Figure::new(title), Figure::panel))
}
