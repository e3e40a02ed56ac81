//! Figures 6 to 9 of Itatani and Pelechano, each with its feature on and off.

mod conditions;
mod meetings;
pub(super) mod trial;

use passerby_core::Random;
use passerby_scenario::Scenario;
use passerby_trajectory::figure::{Colour, Figure, Map};

use self::meetings::{EXPERIMENTS, Experiment, Shares, seconds};
use self::trial::{DT, Trial};
use super::verdict::share;
use super::{Report, mean};
use crate::Error;
use passerby_files::TextTable;

/// The radius of a body in the authors' implementation, in metres.
const RADIUS: f32 = 0.3;
const TIME_LIMIT: f64 = 30.0;

pub(super) fn run(report: &mut Report) -> Result<(), Error> {
    let seeds = if report.quick { 10 } else { 100 };
    report.paragraph("# Social gaze");
    report.paragraph(&format!(
        "The `social` model with the `paper` preset, whose bodies are {RADIUS} m in radius. Each row sums up {seeds} \
         meetings that differ in where people start. The paper shows pictures and gives no figures."
    ));
    report.not_tested("Figs. 1 to 5", "Pictures and diagrams of the model, with no result.");
    report.not_tested("Fig. 10", "Ratings by viewers of animated videos.");
    report.not_tested("Table 1", "The questions put to those viewers.");
    for experiment in &EXPERIMENTS {
        report.section(experiment.title);
        report.paragraph(experiment.about);
        let feature = format!("`params.{}`", experiment.feature);
        let mut table = TextTable::new([&feature, experiment.outcome.0, "With a bump", "Closest, m", "Time, s"]);
        let (on, off) = (experiment.trials(true, seeds)?, experiment.trials(false, seeds)?);
        table.row(experiment.row("on", &on));
        table.row(experiment.row("off", &off));
        report.table(&table);
        report.figure(experiment.name, &experiment.figure(&on, &off))?;
        if let Some((item, claims)) = experiment.judge {
            report.verdict(item, &claims(experiment.shares(&on), experiment.shares(&off)));
        }
    }
    conditions::run(report)
}

impl Experiment {
    fn trials(&self, on: bool, seeds: u64) -> Result<Vec<Trial>, Error> {
        let text = format!("model = {{ steering = 'social', preset = 'paper' }}\n{}", self.settings);
        let scenario = Scenario::from_text(text)?.set(&format!("params.{}", self.feature), on)?;
        let trial = |seed| {
            let mut simulation = scenario.clone().set("seed", seed)?.build()?;
            let people = (self.people)(&mut Random::new(seed, 0, self.name));
            let people = people.into_iter().map(|agent| agent.with_radius(RADIUS)).collect();
            Trial::run(simulation.world_mut(), people, TIME_LIMIT)
        };
        (1..=seeds).map(trial).collect()
    }

    fn shares(&self, trials: &[Trial]) -> Shares {
        Shares { outcome: share(trials, self.outcome.1), bump: share(trials, |trial| !trial.bumps.is_empty()) }
    }

    fn row(&self, switch: &str, trials: &[Trial]) -> [String; 5] {
        let Shares { outcome, bump } = self.shares(trials);
        let closest = |trial: &Trial| {
            let stranger = trial.tracks.len() - 1;
            (0..stranger).map(|other| trial.closest(other, stranger).1.length()).fold(f32::INFINITY, f32::min)
        };
        [
            switch.to_owned(),
            format!("{:.0}%", 100.0 * outcome),
            format!("{:.0}%", 100.0 * bump),
            format!("{:.2}", mean(trials.iter().map(closest))),
            format!("{:.1}", mean(trials.iter().map(seconds))),
        ]
    }

    /// Three moments of the first meeting in which the feature makes a difference.
    fn figure(&self, on: &[Trial], off: &[Trial]) -> Figure {
        let differs = |&at: &usize| (self.outcome.1)(&on[at]) != (self.outcome.1)(&off[at]);
        let shown = (0..on.len()).find(differs).unwrap_or(0);
        let (meeting, _) = on[shown].closest(0, on[shown].tracks.len() - 1);
        let mut figure = Figure::new(self.title).columns(3).panel_size(420, 260);
        for (name, trial) in [("on", &on[shown]), ("off", &off[shown])] {
            for (frame, with_views) in [(meeting.saturating_sub(9), true), (meeting, false), (meeting + 25, false)] {
                let title = format!("{} {name}, at {:.1} s", self.feature, frame as f32 * DT);
                let map = Map::new(title).view([-4.5, -2.8], [4.5, 2.8]);
                let map = if with_views { trial.draw_views(map, frame, Colour::nth) } else { map };
                figure = figure.panel(trial.draw(map, frame, Colour::nth));
            }
        }
        figure.note(format!("Seed {}. Dashed: fields of view. Red rings: bumps.", shown + 1))
    }
}

#[cfg(test)]
mod tests {
    use super::meetings::{COORDINATION, GROUP_AVOIDANCE, LATE_COORDINATION, PHONE, SHARED_VIEW};

    #[test]
    fn coordination_saves_two_who_meet_head_on_from_bumping() {
        let [on, off] = [true, false].map(|on| COORDINATION.shares(&COORDINATION.trials(on, 50).unwrap()).bump);
        assert!(on <= 0.04 && off >= 0.15, "{on} against {off}");
    }

    #[test]
    fn every_feature_changes_its_outcome_as_the_paper_shows() {
        for (experiment, with_feature) in
            [(SHARED_VIEW, true), (GROUP_AVOIDANCE, false), (PHONE, true), (LATE_COORDINATION, false)]
        {
            let [likely, unlikely] = [with_feature, !with_feature].map(|on| {
                experiment.trials(on, 50).unwrap().iter().filter(|trial| (experiment.outcome.1)(trial)).count()
            });
            assert!(likely >= unlikely + 6, "{}: {likely} against {unlikely}", experiment.name);
        }
    }
}
