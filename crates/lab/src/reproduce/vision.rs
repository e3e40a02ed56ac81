//! The field-of-view study of the paper on panoramic vision.

mod bound;
mod cost;
mod panorama;
mod trial;

use passerby_trajectory::figure::Figure;

use self::trial::{MEETING, OVERTAKING, Trials};
use super::Report;
use super::verdict::{is_rare, is_usual};
use crate::Error;
use passerby_files::TextTable;

const MODELS: [&str; 2] = ["osv", "gbm"];
const STARTS: u64 = 40;

pub(super) fn run(report: &mut Report) -> Result<(), Error> {
    let starts = if report.quick { 4 } else { STARTS };
    report.paragraph("# Panoramic vision: the field-of-view study");
    report.paragraph(&format!(
        "Both models have the `paper` preset. Each row is the mean of {starts} runs whose starts are moved at random \
         by up to 0.1 m each way, and each picture shows the run whose starts are not moved. Bodies are 0.225 m in \
         radius. The gap is the least distance in a run between the body of the overtaker, or of either of two, and \
         any other. A collision is a run in which it closes."
    ));
    report.not_tested("Figs. 1, 4, 10", "Diagrams and scenes, with no result.");
    panorama::run(report)?;
    slices(report, starts)?;
    horizontal_angle(report, starts)?;
    vertical_angle(report, starts)?;
    bound::run(report, starts)?;
    cost::run(report)
}

fn slices(report: &mut Report, starts: u64) -> Result<(), Error> {
    report.section("Slices (figure 7)");
    report.paragraph(
        "Two walk side by side at 1 m/s, and a third passes them at 1.8 m/s. The field of view is 150 degrees. The \
         shift is the distance from the same person's place with one slice, averaged over the run.",
    );
    let mut figure = Figure::new("The number of slices, at 150 degrees");
    let mut table = TextTable::new(["Model", "Slices", "Mean shift (m)", "Median shift (m)", "Gap (m)", "Collisions"]);
    let mut largest = [(0.0_f64, 0.0_f64); 2];
    for (model, largest) in MODELS.into_iter().zip(&mut largest) {
        let one = Trials::run(OVERTAKING, model, &[("slices", 1)], starts)?;
        for count in [1, 4, 16] {
            let trials = Trials::run(OVERTAKING, model, &[("slices", count)], starts)?;
            let mut shifts = trials.shifts_from(&one);
            shifts.sort_by(f64::total_cmp);
            let (mean, median) = (super::mean(shifts.iter().copied()), shifts[shifts.len() / 2]);
            *largest = (largest.0.max(mean), largest.1.max(median));
            let [mean, median] = [mean, median].map(|shift| format!("{shift:.3}"));
            table.row([name(model), count.to_string(), mean, median].into_iter().chain(trials.cells()));
            figure = figure.panel(trials.map(format!("{}, slices: {count}", name(model))));
        }
    }
    report.figure("slices", &figure.note(trial::NOTE))?;
    report.table(&table);
    let [(osv_mean, osv_median), (gbm_mean, gbm_median)] = largest;
    let claims = [
        ("Under OSV the median shift is below 0.1 m", osv_median < 0.1),
        ("So is the mean", osv_mean < 0.1),
        ("Under GBM the median shift is below 0.1 m", gbm_median < 0.1),
        ("So is the mean", gbm_mean < 0.1),
    ];
    report.verdict("Fig. 7", &claims);
    Ok(())
}

fn horizontal_angle(report: &mut Report, starts: u64) -> Result<(), Error> {
    report.section("Horizontal angle (figure 8)");
    report.paragraph(
        "The same scene. The reaction is how far either of the pair gets from where it would be if the third were \
         absent, while the third is still half a metre or more behind it.",
    );
    let mut figure = Figure::new("The horizontal field of view");
    let mut table = TextTable::new(["Model", "Degrees", "Reaction (m)", "Gap (m)", "Collisions"]);
    let mut results = Vec::new();
    for model in MODELS {
        for angle in [30, 150, 270] {
            let trials = Trials::run(OVERTAKING, model, &[("fov_x", angle)], starts)?;
            let reaction = trials.reaction_to_the_last()?;
            table.row([name(model), angle.to_string(), format!("{reaction:.3}")].into_iter().chain(trials.cells()));
            results.push((trials.collisions(), trials.gap(), reaction));
            figure = figure.panel(trials.map(format!("{}, {angle} degrees", name(model))));
        }
    }
    report.figure("horizontal-angle", &figure.note(trial::NOTE))?;
    report.table(&table);
    let (osv, gbm) = results.split_at(3);
    let claims = [
        ("At 30° OSV collides", is_usual(osv[0].0)),
        ("At 30° GBM does not", is_rare(gbm[0].0)),
        ("At 150° neither does", is_rare(osv[1].0) && is_rare(gbm[1].0)),
        ("At 150° GBM passes wider", gbm[1].1 > osv[1].1),
        ("At 270° the pair reacts under both, by 5 cm or more", osv[2].2.min(gbm[2].2) >= 0.05),
    ];
    report.verdict("Fig. 8", &claims);
    Ok(())
}

fn vertical_angle(report: &mut Report, starts: u64) -> Result<(), Error> {
    report.section("Vertical angle and tilt (figure 9)");
    report.paragraph(
        "Two meet nearly head on. Avoidance begins when one of them first moves 0.05 m/s differently from how it \
         would if the other were absent.",
    );
    let mut figure = Figure::new("The vertical field of view and its tilt");
    let headings = ["Model", "Degrees", "Tilt", "Avoidance begins at (m)", "Gap (m)", "Collisions"];
    let mut table = TextTable::new(headings);
    let mut distances = Vec::new();
    for model in MODELS {
        for (angle, tilt) in [(40, -60), (80, -40), (120, -20)] {
            let trials = Trials::run(MEETING, model, &[("fov_y", angle), ("tilt", tilt)], starts)?;
            let begins = trials.distance_when_avoidance_begins()?;
            let setup = [name(model), angle.to_string(), tilt.to_string(), format!("{begins:.1}")];
            table.row(setup.into_iter().chain(trials.cells()));
            distances.push(begins);
            figure = figure.panel(trials.map(format!("{}, {angle} degrees, tilted {} down", name(model), -tilt)));
        }
    }
    report.figure("vertical-angle", &figure.note(trial::NOTE))?;
    report.table(&table);
    let claims = [
        (
            "Under OSV a lowered gaze at least halves the distance at which avoidance begins",
            distances[0] <= distances[1] / 2.0,
        ),
        ("Under GBM too", distances[3] <= distances[4] / 2.0),
    ];
    report.verdict("Fig. 9", &claims);
    Ok(())
}

fn name(model: &str) -> String {
    model.to_uppercase()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Study;

    /// Every row of the tables and verdicts that `experiments` give must be in the manual.
    fn assert_in_the_manual(experiments: impl FnOnce(&mut Report) -> Result<(), Error>) {
        let folder = tempfile::tempdir().unwrap();
        let mut report = Study::Vision.reproduction(folder.path()).report;
        experiments(&mut report).unwrap();
        report.table(&report.verdicts.table());
        let rows = |text: &str| -> Vec<String> {
            let rows = text.lines().filter(|line| line.starts_with('|') && !line.contains("---"));
            rows.map(|row| Vec::from_iter(row.split_whitespace()).join(" ")).collect()
        };
        let page = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/papers/vision.md"));
        let (page, mut missing) = (rows(&page.unwrap()), rows(&report.text));
        missing.retain(|row| !page.contains(row));
        assert!(missing.is_empty(), "docs/papers/vision.md lacks these rows:\n{}", missing.join("\n"));
    }

    /// All rows take half a minute. A change to the eye or to GBM moves this one the most.
    #[test]
    fn the_manual_has_the_reaction_under_gbm_at_270_degrees() {
        assert_in_the_manual(|report| {
            let trials = Trials::run(OVERTAKING, "gbm", &[("fov_x", 270)], STARTS)?;
            let (reaction, [gap, collisions]) = (trials.reaction_to_the_last()?, trials.cells());
            report.paragraph(&format!("| GBM | 270 | {reaction:.3} | {gap} | {collisions} |"));
            Ok(())
        });
    }

    #[test]
    #[ignore = "slow; .ci/run has it"]
    fn the_manual_has_every_figure_but_for_the_timings() {
        assert_in_the_manual(|report| {
            panorama::run(report)?;
            slices(report, STARTS)?;
            horizontal_angle(report, STARTS)?;
            vertical_angle(report, STARTS)?;
            bound::run(report, STARTS)
        });
    }

    #[test]
    fn the_report_has_every_experiment_and_every_picture() {
        let folder = tempfile::tempdir().unwrap();
        let text = Study::Vision.reproduction(folder.path()).quick(true).run().unwrap();
        assert!(!text.contains("NaN"), "{text}");
        assert!(text.contains("**Fig. 2: holds.**") && text.contains("**Fig. 9: holds.**"), "{text}");
        for picture in ["panorama-280", "panorama-360", "slices", "horizontal-angle", "vertical-angle", "bound", "cost"]
        {
            let name = format!("{picture}.png");
            assert!(text.contains(&name) && folder.path().join(&name).is_file(), "{name}");
        }
    }
}
