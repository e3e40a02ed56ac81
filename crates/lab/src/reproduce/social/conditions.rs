//! The three conditions of the paper's user study, side by side in 3D.

use passerby_scenario::Scenario;
use passerby_trajectory::{Recording, save_side_by_side_in_3d};

use crate::Error;
use crate::reproduce::Report;

/// Each preset with its title.
const CONDITIONS: [(&str, &str); 3] = [("basic", "Basic"), ("random", "Random"), ("paper", "Social")];

/// Small, and running away from the camera, so that people keep their shape in a third of a window.
const STREET: &str = r#"
model = { steering = "social" }
world = { walkable = "POLYGON ((0 0, 7 0, 7 16, 0 16))" }
exit = [{ name = "south", area = [[0, 0], [7, 0.5]] }, { name = "north", area = [[0, 15.5], [7, 16]] }]
source = [
    { name = "northbound", area = [[0, 0.6], [7, 2]], rate = 0.5, exit = "north", groups = { share = 0.5 } },
    { name = "southbound", area = [[0, 14], [7, 15.4]], rate = 0.5, exit = "south", groups = { share = 0.5 } },
]
"#;

pub(super) fn run(report: &mut Report) -> Result<(), Error> {
    report.section("The three conditions");
    let runs = record(if report.quick { 20 } else { 90 })?;
    save_side_by_side_in_3d(report.folder.join("conditions.html"), "Basic, random and social", &runs)?;
    report.paragraph(
        "[conditions.html](conditions.html) shows one street as the paper's viewers saw theirs. Basic: people avoid each \
         other and only walk. Random: the same, with gestures, phones and glances that mean nothing. Social: they \
         follow from company and from whom a person avoids, and change what that person sees.",
    );
    Ok(())
}

fn record(seconds: u32) -> Result<Vec<Recording>, Error> {
    let street = Scenario::from_text(STREET)?.set("duration", seconds)?;
    let run = |&(preset, title)| Ok(street.clone().set("model.preset", preset)?.build()?.record()?.with_title(title));
    CONDITIONS.iter().map(run).collect()
}

#[cfg(test)]
mod tests {
    use passerby_trajectory::{Activity, Sample};

    #[test]
    fn only_in_the_social_condition_does_talk_follow_company() {
        let runs = super::record(40).unwrap();
        let count = |is_counted: fn(&&Sample) -> bool| {
            [0, 1, 2].map(|run| runs[run].frames().flat_map(|frame| frame.samples).filter(is_counted).count())
        };
        let [basic, random, social] = count(|sample| sample.activity != Activity::Walk);
        assert!(basic == 0 && random > 500 && social > 500, "{basic}, {random}, {social}");
        let [_, random, social] = count(|sample| sample.activity == Activity::Talk && sample.group.is_none());
        assert!(random > 5 * social + 100, "{random} against {social}");
    }
}
