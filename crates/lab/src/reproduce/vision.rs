//! The field-of-view study of the paper on panoramic vision.

mod bound;
mod cost;
mod trial;

use passerby_trajectory::figure::Figure;

use self::trial::{MEETING, OVERTAKING, Trials};
use super::Report;
use crate::Error;
use crate::table::Table;

const MODELS: [&str; 2] = ["osv", "gbm"];

pub(super) fn run(report: &mut Report) -> Result<(), Error> {
    let starts = if report.quick { 4 } else { 40 };
    report.paragraph("# Panoramic vision: the field-of-view study");
    report.paragraph(&format!(
        "Both models have the `paper` preset. Each row is the mean of {starts} runs whose starts are moved at random \
         by up to 0.1 m each way, and each picture shows the run whose starts are not moved. The gap is the least \
         distance between two bodies in a run, and a close call is a run with a gap under 5 cm."
    ));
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
    let mut table = Table::new(["Model", "Slices", "Mean shift (m)", "Median shift (m)", "Gap (m)", "Close calls"]);
    for model in MODELS {
        let one = Trials::run(OVERTAKING, model, &[("slices", 1)], starts)?;
        for count in [1, 4, 16] {
            let trials = Trials::run(OVERTAKING, model, &[("slices", count)], starts)?;
            let mut shifts = trials.shifts_from(&one);
            shifts.sort_by(f64::total_cmp);
            let [mean, median] =
                [super::mean(shifts.iter().copied()), shifts[shifts.len() / 2]].map(|shift| format!("{shift:.3}"));
            table.row([name(model), count.to_string(), mean, median, trials.gap(), trials.close_calls()]);
            figure = figure.panel(trials.map(format!("{}, slices: {count}", name(model))));
        }
    }
    report.figure("slices", &figure.note(trial::NOTE))?;
    report.table(&table);
    Ok(())
}

fn horizontal_angle(report: &mut Report, starts: u64) -> Result<(), Error> {
    report.section("Horizontal angle (figure 8)");
    report.paragraph(
        "The same scene. The reaction is how far either of the pair gets from where it would be if the third were \
         absent, while the third is still half a metre or more behind it.",
    );
    let mut figure = Figure::new("The horizontal field of view");
    let mut table = Table::new(["Model", "Degrees", "Reaction (m)", "Gap (m)", "Close calls"]);
    for model in MODELS {
        for angle in [30, 150, 270] {
            let trials = Trials::run(OVERTAKING, model, &[("fov_x", angle)], starts)?;
            let reaction = format!("{:.3}", trials.reaction_to_the_last()?);
            table.row([name(model), angle.to_string(), reaction, trials.gap(), trials.close_calls()]);
            figure = figure.panel(trials.map(format!("{}, {angle} degrees", name(model))));
        }
    }
    report.figure("horizontal-angle", &figure.note(trial::NOTE))?;
    report.table(&table);
    Ok(())
}

fn vertical_angle(report: &mut Report, starts: u64) -> Result<(), Error> {
    report.section("Vertical angle and tilt (figure 9)");
    report.paragraph(
        "Two meet nearly head on. Avoidance begins when one of them first moves 0.05 m/s differently from how it \
         would if the other were absent.",
    );
    let mut figure = Figure::new("The vertical field of view and its tilt");
    let headings = ["Model", "Degrees", "Tilt", "Avoidance begins at (m)", "Gap (m)", "Close calls"];
    let mut table = Table::new(headings);
    for model in MODELS {
        for (angle, tilt) in [(40, -60), (80, -40), (120, -20)] {
            let trials = Trials::run(MEETING, model, &[("fov_y", angle), ("tilt", tilt)], starts)?;
            let begins = format!("{:.1}", trials.distance_when_avoidance_begins()?);
            table.row([name(model), angle.to_string(), tilt.to_string(), begins, trials.gap(), trials.close_calls()]);
            figure = figure.panel(trials.map(format!("{}, {angle} degrees, tilted {} down", name(model), -tilt)));
        }
    }
    report.figure("vertical-angle", &figure.note(trial::NOTE))?;
    report.table(&table);
    Ok(())
}

fn name(model: &str) -> String {
    model.to_uppercase()
}

#[cfg(test)]
mod tests {
    use crate::Study;

    #[test]
    fn the_report_has_every_experiment_and_every_picture() {
        let folder = tempfile::tempdir().unwrap();
        let text = Study::Vision.reproduction(folder.path()).quick(true).run().unwrap();
        assert!(!text.contains("NaN"), "{text}");
        for picture in ["slices", "horizontal-angle", "vertical-angle", "bound", "cost"] {
            let name = format!("{picture}.png");
            assert!(text.contains(&name) && folder.path().join(&name).is_file(), "{name}");
        }
    }
}
