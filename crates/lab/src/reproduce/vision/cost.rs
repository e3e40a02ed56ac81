//! What a step costs, against the slices, the angle and the crowd.

use std::time::Instant;

use passerby_scenario::Scenario;
use passerby_trajectory::figure::{Chart, Figure};

use super::trial::scenario;
use super::{MODELS, Report, name};
use crate::Error;
use crate::bench::find_gpu;
use crate::reproduce::mean;
use passerby_files::TextTable;

/// The paper's three scenes, with room for its largest crowd, and how many crowds share the people of each.
const SCENES: [(&str, u32); 3] = [
    ("[[crowd]]\ncircle = { radius = 20 }\ngoal = 'opposite'", 1),
    (
        "[[crowd]]\narea = [[-16, -7], [-2, 7]]\ngoal = { shift = [18, 0] }
         [[crowd]]\narea = [[2, -7], [16, 7]]\ngoal = { shift = [-18, 0] }",
        2,
    ),
    (
        "[[crowd]]\narea = [[-21, -7], [-7, 7]]\ngoal = { shift = [28, 0] }
         [[crowd]]\narea = [[-7, -21], [7, -7]]\ngoal = { shift = [0, 28] }",
        2,
    ),
];

#[derive(Clone, Copy)]
struct Setup {
    slices: u32,
    angle: u32,
    agents: u32,
}

/// One quantity is varied at a time, from four slices, 150 degrees and 100 agents.
const USUAL: Setup = Setup { slices: 4, angle: 150, agents: 100 };

type Series = (&'static str, &'static [u32], fn(u32) -> Setup);
const SERIES: [Series; 3] = [
    ("slices", &[1, 2, 4, 8, 16], |slices| Setup { slices, ..USUAL }),
    ("degrees", &[30, 90, 150, 270, 360], |angle| Setup { angle, ..USUAL }),
    ("agents", &[10, 50, 100, 250], |agents| Setup { agents, ..USUAL }),
];

pub(super) fn run(report: &mut Report) -> Result<(), Error> {
    let frames = if report.quick { 5 } else { 100 };
    report.section("Cost (figure 11)");
    report.paragraph(&format!(
        "Milliseconds for a whole step on one thread: the median of the first {frames} steps, averaged over the \
         circle, the swapping groups and the crossing groups. Unless varied, there are 4 slices, 150 degrees and 100 \
         agents. A hardware GPU is timed too, if there is one. The paper, which renders on a GPU, finds the frame rate \
         almost unchanged by the slices and the angle, and set by the number of agents. The verdict is on the CPU."
    ));
    let backends = if find_gpu(false).is_ok() { &["cpu", "gpu"][..] } else { &["cpu"] };
    let columns: Vec<_> = backends.iter().flat_map(|&backend| MODELS.map(|model| (model, backend))).collect();
    let labels = columns.iter().map(|&(model, backend)| format!("{} on the {}", name(model), name(backend)));
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build();
    let one_thread = one_thread.map_err(|error| Error::new(error.to_string()))?;

    let mut figure = Figure::new("The cost of a step");
    let mut table = TextTable::new(std::iter::once(String::new()).chain(labels.clone()));
    let mut spreads = Vec::new();
    for (quantity, values, setup) in SERIES {
        let (mut lines, mut highest) = (vec![Vec::new(); columns.len()], 0.0_f64);
        for &value in values {
            let mut row = vec![format!("{quantity}: {value}")];
            for (line, &(model, backend)) in lines.iter_mut().zip(&columns) {
                let cost = one_thread.install(|| milliseconds(setup(value), model, backend, frames))?;
                line.push([value.into(), cost]);
                row.push(format!("{cost:.3}"));
                highest = highest.max(cost);
            }
            table.row(row);
        }
        spreads.push(lines[..MODELS.len()].iter().map(|line| spread(line)).fold(0.0, f64::max));
        let chart = Chart::new(format!("Against {quantity}")).axes(quantity, "ms a step").y_range(0.0, 1.1 * highest);
        figure = figure.panel(labels.clone().zip(lines).fold(chart, |chart, (label, line)| chart.line(label, line)));
    }
    report.figure("cost", &figure)?;
    report.table(&table);
    report.paragraph(&format!(
        "The dearest setting costs {:.1} times the cheapest among slices, {:.1} times among angles and {:.0} times among \
         crowds.",
        spreads[0], spreads[1], spreads[2]
    ));
    let claims = [
        ("The slices change the cost by a quarter at most", spreads[0] <= 1.25),
        ("So does the angle", spreads[1] <= 1.25),
        ("The number of agents matters more than both together", spreads[2] > spreads[0] * spreads[1]),
    ];
    report.verdict("Fig. 11", &claims);
    Ok(())
}

/// The highest cost of a line over its lowest.
fn spread(line: &[[f64; 2]]) -> f64 {
    let costs = || line.iter().map(|point| point[1]);
    costs().fold(0.0, f64::max) / costs().fold(f64::INFINITY, f64::min)
}

fn milliseconds(setup: Setup, model: &str, backend: &str, frames: usize) -> Result<f64, Error> {
    let eye = [("slices", setup.slices.to_string()), ("fov_x", setup.angle.to_string()), ("backend", backend.into())];
    let median = |(scene, crowds): (&str, u32)| {
        let scene = Scenario::from_text(scene)?.set("crowd.count", setup.agents / crowds)?;
        let mut simulation = scenario(scene, model, &eye)?.build()?;
        let timed_step = |_| {
            let began = Instant::now();
            simulation.step().map(|()| began.elapsed())
        };
        let mut times = (0..frames).map(timed_step).collect::<Result<Vec<_>, _>>()?;
        times.sort();
        Ok(times[frames / 2].as_secs_f64() * 1e3)
    };
    Ok(mean(SCENES.into_iter().map(median).collect::<Result<Vec<_>, Error>>()?))
}
