//! Bicho et al., Simulating crowds based on a space colonization algorithm.

use passerby_scenario::Scenario;
use passerby_trajectory::figure::{Colour, Figure, Map};
use rayon::prelude::*;

use super::{Report, mean, means};
use crate::Error;
use passerby_files::TextTable;

const MODEL: &str = "dt = 0.03333333333333333\nmodel = { steering = 'biocrowds', preset = 'paper' }\n";
const POINTS: &str = "params.biocrowds.cell = 'none'\nparams.bodies.radius = 0.01\n";
/// For each column: the people, their groups and the published mean speed.
const TABLE_1: [(u32, usize, f64); 7] =
    [(25, 1, 1.19), (50, 1, 1.19), (50, 2, 1.17), (100, 2, 1.16), (200, 2, 1.14), (400, 2, 1.11), (800, 2, 1.09)];
/// Markers to a square metre, and the published mean speed of 400 bodies.
const WITH_BODIES: [(u32, f64); 2] = [(15, 0.47), (60, 1.08)];
/// How far from its end of the corridor a group may start, in metres.
const AT_THE_ENDS: f64 = 10.0;
const SPREAD: f64 = 39.0;
/// How near a speed must be to the published one, in metres a second.
const TOLERANCE: f64 = 0.05;

pub(super) fn run(report: &mut Report) -> Result<(), Error> {
    let seeds = if report.quick { 1 } else { 3 };
    report.paragraph("# BioCrowds");
    report.paragraph(&format!(
        "The `biocrowds` model with the `paper` preset, in frames of 1/30 s, in a corridor of 10 x 40 m at up to \
         1.2 m/s. The paper does not give the starts: here each group is scattered over the first 10 m of its end and \
         leaves in the last metre of the other, and runs are cut off at 120 s. Speed is the mean over people and \
         frames, and headway its part along the corridor, both in m/s. Seeds averaged: {seeds}.\n\n\
         The columns after Arrived were added on seeing the larger crowds jam, and count for no verdict. Spread is the \
         speed when people start all over the corridor."
    ));
    points(report, seeds)?;
    bodies(report, seeds)?;
    spraying(report)
}

/// Each group starts within `depth` metres of its end.
fn corridor(people: u32, groups: usize, depth: f64, settings: &str) -> String {
    let ends = [("east", [0.0, depth], [39, 40]), ("west", [40.0 - depth, 40.0], [0, 1])];
    let group = |&(name, [from, to], [near, far]): &(&str, [f64; 2], [u32; 2])| {
        format!(
            "[[exit]]\nname = '{name}'\narea = [[{near}, 0], [{far}, 10]]\n\
             [[crowd]]\ncount = {}\narea = [[{from}, 0], [{to}, 10]]\nexit = '{name}'\nspeed = 1.2\n",
            people / groups as u32
        )
    };
    format!("{MODEL}{settings}duration = 120\nworld.walkable = 'POLYGON ((0 0, 40 0, 40 10, 0 10, 0 0))'\n")
        + &ends[..groups].iter().map(group).collect::<String>()
}

/// The mean speed, the mean headway and the share who arrive.
fn measure(text: &str, seeds: u64) -> Result<[f64; 3], Error> {
    let one = |seed| {
        let mut simulation = Scenario::from_text(text)?.set("seed", seed)?.build()?;
        let (mut speed, mut headway, mut steps) = (0.0, 0.0, 0.0);
        while !simulation.is_over() {
            simulation.step()?;
            for agent in simulation.world().agents() {
                let way = agent.goal().destinations().first().map_or(0.0, |exit| exit.centre().x - agent.position().x);
                speed += f64::from(agent.velocity().length());
                headway += f64::from(agent.velocity().x * way.signum());
                steps += 1.0;
            }
        }
        let tally = simulation.world().tally();
        Ok([speed / steps, headway / steps, tally.arrived as f64 / tally.spawned as f64])
    };
    Ok(means((1..=seeds).into_par_iter().map(one).collect::<Result<Vec<_>, Error>>()?.into_iter()))
}

fn speed(text: &str, seeds: u64) -> Result<String, Error> {
    Ok(format!("{:.2}", measure(text, seeds)?[0]))
}

fn cells(published: f64, [speed, headway, arrived]: [f64; 3]) -> [String; 4] {
    [format!("{published:.2}"), format!("{speed:.2}"), format!("{headway:.2}"), format!("{:.0}%", 100.0 * arrived)]
}

fn points(report: &mut Report, seeds: u64) -> Result<(), Error> {
    report.section("Table 1: points in a corridor");
    report.paragraph("The rule for bodies is off, and the radius is 0.01 m, the least that Passerby allows.");
    let mut table = TextTable::new([
        "People",
        "Groups",
        "Published speed",
        "Speed",
        "Headway",
        "Arrived",
        "Spread",
        "60 markers a m²",
    ]);
    let mut speeds = Vec::new();
    for &(people, groups, published) in &TABLE_1[..if report.quick { 5 } else { TABLE_1.len() }] {
        let results = measure(&corridor(people, groups, AT_THE_ENDS, POINTS), seeds)?;
        let spread = speed(&corridor(people, groups, SPREAD, POINTS), seeds)?;
        let dense =
            speed(&corridor(people, groups, AT_THE_ENDS, &format!("{POINTS}params.markers.density = 60\n")), seeds)?;
        let setup = [people.to_string(), groups.to_string()];
        table.row(setup.into_iter().chain(cells(published, results)).chain([spread, dense]));
        speeds.push((results[0], published));
    }
    report.table(&table);
    let falls = speeds[2..].is_sorted_by(|fewer, more| fewer.0 > more.0);
    let agrees = speeds.iter().all(|(ours, theirs)| (ours - theirs).abs() <= TOLERANCE);
    report.verdict(
        "Table 1",
        &[("Two groups walk slower the larger they are", falls), ("Every speed is within 0.05 m/s", agrees)],
    );
    Ok(())
}

fn bodies(report: &mut Report, seeds: u64) -> Result<(), Error> {
    report.section("Bodies and the density of markers");
    report.paragraph(
        "400 people of radius 0.228 m, in two groups. The verdict is on the convex hull of the markers, the only cell \
         whose size depends on their density. The preset has the Voronoi cell.",
    );
    let mut table =
        TextTable::new(["Cell", "Markers a m²", "Published speed", "Speed", "Headway", "Arrived", "Spread"]);
    let mut speeds = Vec::new();
    for cell in if report.quick { &["hull"][..] } else { &["hull", "voronoi"] } {
        for (density, published) in WITH_BODIES {
            let settings = format!("params.biocrowds.cell = '{cell}'\nparams.markers.density = {density}\n");
            let results = measure(&corridor(400, 2, AT_THE_ENDS, &settings), seeds)?;
            let spread = speed(&corridor(400, 2, SPREAD, &settings), seeds)?;
            table.row(
                [cell.to_string(), density.to_string()].into_iter().chain(cells(published, results)).chain([spread]),
            );
            speeds.push((results[0], published));
        }
    }
    report.table(&table);
    let agrees = speeds[..2].iter().all(|(ours, theirs)| (ours - theirs).abs() <= TOLERANCE);
    let rises = speeds[1].0 > speeds[0].0 + TOLERANCE;
    report.verdict(
        "Text on bodies",
        &[("Denser markers let bodies walk faster", rises), ("Both speeds are within 0.05 m/s", agrees)],
    );
    Ok(())
}

fn spraying(report: &mut Report) -> Result<(), Error> {
    const BAND: [[f64; 2]; 4] = [[4.0, -1.0], [24.0, 5.0], [24.0, 8.0], [4.0, 2.0]];
    report.section("Spraying");
    report.paragraph(
        "Twelve people walk 40 m east in single file. After 2 s a band 3 m wide that slants off their way is sprayed \
         with 60 markers a square metre. Aside is the farthest that each gets to that side, on average.",
    );
    let people = "duration = 90\n[[source]]\narea = [[0, 0], [1, 1]]\nrate = 0.4\ncount = 12\ngoal = [40, 0.5]\n";
    let spray = format!("[[spray]]\narea = {BAND:?}\ndensity = 60\nfrom = 2\n");
    let (mut table, mut figure) = (TextTable::new(["Markers", "Aside, m"]), Figure::new("Spraying").columns(1));
    let mut asides = Vec::new();
    for (name, spray) in [("Even", ""), ("Sprayed", &spray)] {
        let recording = Scenario::from_text(format!("{MODEL}{people}{spray}"))?.build()?.record()?;
        let mut farthest = [0.0_f64; 12];
        for sample in recording.frames().flat_map(|frame| frame.samples) {
            let own = &mut farthest[sample.id as usize - 1];
            *own = own.max(sample.position[1] - 0.5);
        }
        asides.push(mean(farthest));
        table.row([name.to_owned(), format!("{:.2}", mean(farthest))]);
        let map = Map::new(name).tracks(&recording).view([-1.0, -2.0], [41.0, 9.0]);
        figure = figure.panel(if spray.is_empty() { map } else { map.outline(BAND, Colour::GREEN) });
    }
    report.table(&table);
    report.figure("spraying", &figure)?;
    report
        .verdict("Text on spraying", &[("People follow thicker markers, by 1 m or more", asides[1] > asides[0] + 1.0)]);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn few_points_walk_as_fast_as_published() {
        for &(people, groups, published) in &TABLE_1[..3] {
            let [speed, _, arrived] = measure(&corridor(people, groups, AT_THE_ENDS, POINTS), 1).unwrap();
            assert!((speed - published).abs() <= TOLERANCE && arrived == 1.0, "{people}: {speed} m/s, {arrived}");
        }
    }
}
