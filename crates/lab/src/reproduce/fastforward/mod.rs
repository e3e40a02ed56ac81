//! Silva et al., Moving Virtual Agents Forward in Space and Time.

mod fog;
mod scenes;
mod trial;

use passerby_personality::{Ocean, Temper};
use passerby_trajectory::figure::{Chart, Colour, Figure, Map};
use rayon::prelude::*;

use self::trial::{BIANCOS, METHODS, PAPERS, Places, Trial, mean_distance, scenario, whole_run};
use super::verdict::{is_usual, share};
use super::{Report, failure, mean, means};
use crate::Error;
use passerby_files::TextTable;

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
         Bianco is the method `straight`, Paper's is `path`, and Flow is Passerby's default.",
        scenes::FRAME,
        seeds(report),
    ));
    report.not_tested("Figs. 1 to 3", "A diagram and scenes, with no result.");
    report.not_tested("Table I", "The scenes of Tables II and III.");
    errors(report, "Table II", TABLE_II, false)?;
    errors(report, "Table III", TABLE_III, true)?;
    let text = scenes::table_one(20, true);
    report.figure("landings", &landings("Table III, 20 agents", &text, FRAMES)?)?;
    traits(report)?;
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

fn errors(
    report: &mut Report,
    item: &'static str,
    rows: [(u32, [f64; 2]); 4],
    with_obstacles: bool,
) -> Result<(), Error> {
    report.section(&format!("{item}: {}", if with_obstacles { "three obstacles" } else { "open floor" }));
    report.paragraph("The mean error in metres (eq. 1) after a jump from frame 600 to frame 1000.");
    let (mut is_close, mut costs) = (true, Vec::new());
    let mut table = TextTable::new(method_headings(&["Agents", "Published speed", "Speed", "Published error"]));
    for (agents, [published_speed, published_error]) in rows {
        let text = scenes::table_one(agents, with_obstacles);
        let [_, speed, _] = means(for_seeds(report, |seed| whole_run(&scenario(&text, seed)?))?.into_iter());
        let trials = trials(report, &text, FRAMES)?;
        let errors = means(trials.iter().map(Trial::errors));
        is_close &= errors[PAPERS] < 2.0;
        costs.extend(trials.iter().map(|trial| trial.cost));
        table.row(
            [vec![agents.to_string()], cells(&[published_speed, speed, published_error]), cells(&errors)].concat(),
        );
    }
    report.table(&table);
    // The median, since a busy machine can hold up any one run.
    costs.sort_by(f64::total_cmp);
    let cost = costs[costs.len() / 2];
    report.paragraph(&format!("With the paper's jump, frame 1000 is reached in {:.0}% of the time.", 100.0 * cost));
    report.verdict(
        item,
        &[("Every error of the paper's method is under 2 m", is_close), ("The jump saves time", cost < 1.0)],
    );
    Ok(())
}

/// Whether the paper's own equations give Table IV's rows the characters that it names.
fn traits(report: &mut Report) -> Result<(), Error> {
    report.section("Table IV: traits");
    report.paragraph("The rows as printed, by the paper's equations. It takes a leadership above 0.9 to lead.");
    let mut table = TextTable::new(["Row", "Leadership", "Impatience"]);
    let mut people = Vec::new();
    for (name, row) in [("1, leadership", 0), ("2, without", 1), ("3, impatient", 3), ("4, patient", 2)] {
        let person = Ocean::new(TABLE_V[row].1.map(|value| value as f32)).map_err(failure)?;
        table.row([name.to_owned(), format!("{:.2}", person.leadership()), format!("{:.2}", person.impatience())]);
        people.push(person);
    }
    report.table(&table);
    let leads = |person: Ocean| person.leadership() > Temper::LEADERSHIP_NEEDED;
    let claims = [
        ("Row 1 has a leader and row 2 none", leads(people[0]) && !leads(people[1])),
        ("Row 3 is more impatient than row 4", people[2].impatience() > people[3].impatience()),
    ];
    report.verdict("Table IV", &claims);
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
    let mut table = TextTable::new(method_headings(&["Row", "Time, s", "Speed, m/s", "Gap, m", "Diff, m"]));
    let mut rows = Vec::new();
    for (name, traits, published) in TABLE_V {
        let text = scenes::with_personality(traits, name == LED);
        let [time, speed, gap] = means(for_seeds(report, |seed| whole_run(&scenario(&text, seed)?))?.into_iter());
        let trials = trials(report, &text, FRAMES)?;
        // With a leader the agents are numbered differently, and cannot be paired.
        let pairs = trials.iter().zip(&plain).filter(|_| name != LED);
        let diff = mean(pairs.map(|(with, without)| mean_distance(&with.landed[1], &without.landed[1])));
        rows.push((time, gap, diff));
        let beside = cells(&[speed, gap, diff]).into_iter().zip(cells(&published));
        let beside = beside.map(|(ours, theirs)| if theirs == "-" { ours } else { format!("{ours} ({theirs})") });
        let errors = cells(&means(trials.iter().map(Trial::errors)));
        table.row([name.to_owned(), format!("{time:.1}")].into_iter().chain(beside).chain(errors));
    }
    report.table(&table);
    let claims = [
        (
            "Rows 2 and 4 take over twice as long as rows 1 and 3",
            rows[1].0 > 2.0 * rows[0].0 && rows[3].0 > 2.0 * rows[2].0,
        ),
        ("The impatient keep farther apart than the patient", rows[2].1 > rows[3].1),
        ("The slow rows have the larger Diff", rows[1].2.min(rows[3].2) > rows[0].2.max(rows[2].2)),
    ];
    report.verdict("Table V", &claims);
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
        (TextTable::new(method_headings(&["Obstacles", "Agents"])), Figure::new("Fig. 4").columns(2));
    let (mut similar, mut grows, mut is_better) = (Vec::new(), true, true);
    for (obstacles, last_frame) in [(0, 400), (2, 400), (7, 400), (4, 370)] {
        let mut rows = Vec::new();
        for &agents in counts {
            let trials = trials(report, &scenes::hall(obstacles, agents), [200, last_frame])?;
            let errors = means(trials.iter().map(Trial::relative_errors));
            table.row([vec![obstacles.to_string(), agents.to_string()], cells(&errors)].concat());
            rows.push(errors);
        }
        similar.extend(rows.iter().map(|row| (row[PAPERS] - row[BIANCOS]).abs() <= 0.1));
        grows &= rows.is_sorted_by(|fewer, more| fewer[PAPERS] < more[PAPERS]);
        is_better &= obstacles != 7 || rows[..2].iter().all(|row| row[PAPERS] < row[BIANCOS]);
        let chart = Chart::new(format!("{obstacles} obstacles")).axes("agents", "relative error");
        let bars = |chart: Chart, method: usize| chart.bars(METHODS[method].1, rows.iter().map(|row| row[method]));
        figure = figure.panel((0..METHODS.len()).fold(chart.categories(counts.iter().map(u32::to_string)), bars));
    }
    report.table(&table);
    report.figure("relative-error", &figure)?;
    report.figure("hall", &landings("Seven obstacles, 80 agents", &scenes::hall(7, 80), [200, 400])?)?;
    let claims = [
        ("The two published methods are within 0.1 in most scenes", is_usual(share(&similar, |&is| is))),
        ("The error grows with the crowd in every hall", grows),
        ("Among seven obstacles the paper's is better for 8 and 80 agents", is_better),
    ];
    report.verdict("Fig. 4", &claims);
    Ok(())
}

fn queues(report: &mut Report) -> Result<(), Error> {
    const FRAMES: [u64; 2] = [60, 260];
    report.section("Beyond the paper: a queue");
    report.paragraph(
        "A crowd with the default preset queues at a door at 1.3 m/s, and 20 s are jumped. For each method: how many pass the door in that \
         time, and in brackets the mean error in metres.",
    );
    let behind = |places: &Places| places.values().filter(|place| place.x < scenes::DOOR).count() as f64;
    let mut table = TextTable::new(method_headings(&["Door, m", "Queueing", "Continuous"]));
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
