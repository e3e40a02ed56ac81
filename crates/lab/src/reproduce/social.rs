//! Figures 6 to 9 of Itatani and Pelechano, each with its feature on and off.

pub(super) mod trial;

use glam::Vec2;
use passerby_core::{Activity, Agent, Behaviour, GroupId, Random};
use passerby_steering::{GazeSector, Manners, Social};
use passerby_trajectory::figure::{Colour, Figure, Map};

use self::trial::{DT, Trial, failure};
use super::Report;
use super::mean;
use crate::Error;
use crate::table::Table;

/// The radius of a body in the authors' implementation, and Passerby's own, in metres.
const RADII: [f32; 2] = [0.3, Agent::DEFAULT_RADIUS];
const TIME_LIMIT: f64 = 30.0;

struct Experiment {
    name: &'static str,
    title: &'static str,
    about: &'static str,
    /// The key of the switch in a scenario file.
    feature: &'static str,
    switch: fn(&mut Social, &mut GazeSector, bool),
    /// The first meets the last.
    people: fn(&mut Random) -> Vec<Agent>,
    /// What the feature is meant to change, and whether that happened in a trial.
    outcome: (&'static str, fn(&Trial) -> bool),
}

const EXPERIMENTS: [Experiment; 4] = [
    Experiment {
        name: "shared-view",
        title: "Figure 6: the shared field of view",
        about: "A talking pair meets someone who is in the way of the one looking the other way.",
        feature: "gaze.shared",
        switch: |_, view, on| view.shared = on,
        people: |random| with_pair(Activity::Talk, random.between(0.5, 0.8), random),
        outcome: ("The talker steps aside by 0.2 m", |trial| {
            let (frame, _) = trial.closest(0, 2);
            let before_contact = trial.bumps.first().map_or(frame, |bump| bump.0.min(frame));
            trial.tracks[0][before_contact].position.y < trial.tracks[0][0].position.y - 0.2
        }),
    },
    Experiment {
        name: "group-avoidance",
        title: "Figure 7: a group avoided as one body",
        about: "Someone walks towards the middle of a pair.",
        feature: "social.group_avoidance",
        switch: |model, _, on| model.group_avoidance = on,
        people: |random| with_pair(Activity::Walk, random.between(-0.3, 0.3), random),
        outcome: ("The stranger passes between", |trial| trial.closest(0, 2).1.y * trial.closest(1, 2).1.y < 0.0),
    },
    Experiment {
        name: "phone",
        title: "Figure 8: the narrow view of someone on the phone",
        about: "Two people on the phone meet head on. With the feature off they walk as slowly, but see as walkers do.",
        feature: "gaze.attentive",
        switch: |_, view, on| view.attentive = on,
        people: |random| {
            let (x, y) = (random.between(4.5, 5.5), random.between(-0.4, 0.4));
            vec![walker([-5.0, 0.0], [5.0, 0.0], Activity::Phone), walker([x, y], [-x, y], Activity::Phone)]
        },
        outcome: ("Unseen until within 2 m", |trial| {
            let mut meeting = trial.tracks[0].iter().zip(&trial.tracks[1]);
            meeting.find(|(first, _)| first.sees > 0).is_none_or(|(a, b)| a.position.distance(b.position) <= 2.0)
        }),
    },
    Experiment {
        name: "coordination",
        title: "Figure 9: coordination of sides",
        about: "Two paths meet at a slant, so that stepping away from each other takes both people to the same side. \
                Anticipation is off throughout, since it would settle the sides beforehand. Runs are cut off at 30 s.",
        feature: "social.coordination",
        switch: |model, _, on| (model.coordination, model.anticipation) = (on, false),
        people: |random| {
            let from = Vec2::from_angle(-random.between(15.0, 30.0).to_radians());
            let starts = [from * Vec2::new(-1.0, 1.0), from].map(|from| from * random.between(4.95, 5.05));
            starts.map(|start| walker(start, -start, Activity::Walk)).to_vec()
        },
        outcome: ("Held up for over 1.5 s", |trial| seconds(trial) > 9.5 / Agent::DEFAULT_SPEED + 1.5),
    },
];

fn walker(from: impl Into<Vec2>, to: impl Into<Vec2>, activity: Activity) -> Agent {
    Agent::new(from).with_goal(to.into()).with_activity(activity)
}

/// A pair walking east, and someone walking west along the line `y`.
fn with_pair(activity: Activity, y: f32, random: &mut Random) -> Vec<Agent> {
    let pair = [0.35, -0.35].map(|y| walker([-6.0, y], [6.0, y], activity).with_group(GroupId(1)));
    let x = random.between(6.0, 7.0);
    pair.into_iter().chain([walker([x, y], [-x, y], Activity::Walk)]).collect()
}

/// How long the slowest took.
fn seconds(trial: &Trial) -> f32 {
    trial.tracks.iter().map(Vec::len).max().unwrap_or(0) as f32 * DT
}

pub(super) fn run(report: &mut Report) -> Result<(), Error> {
    let seeds = if report.quick { 10 } else { 100 };
    report.paragraph("# Social gaze");
    report.paragraph(&format!(
        "The `social` model with its published values (`preset = \"paper\"`), for the authors' bodies and for \
         Passerby's. Each row sums up {seeds} meetings that differ in where people start. The paper shows \
         pictures and gives no figures."
    ));
    for experiment in &EXPERIMENTS {
        report.section(experiment.title);
        report.paragraph(experiment.about);
        let feature = format!("`params.{}`", experiment.feature);
        let mut table =
            Table::new(["Radius, m", &feature, experiment.outcome.0, "With a bump", "Closest, m", "Time, s"]);
        let mut figure = None;
        for radius in RADII {
            let (on, off) = (experiment.trials(true, radius, seeds)?, experiment.trials(false, radius, seeds)?);
            table.row(experiment.row(radius, "on", &on));
            table.row(experiment.row(radius, "off", &off));
            figure.get_or_insert_with(|| experiment.figure(&on, &off));
        }
        report.table(&table);
        report.figure(experiment.name, &figure.unwrap_or_default())?;
    }
    Ok(())
}

impl Experiment {
    fn trials(&self, on: bool, radius: f32, seeds: u64) -> Result<Vec<Trial>, Error> {
        let (mut model, mut view) = (Social::paper(), GazeSector::default());
        (self.switch)(&mut model, &mut view, on);
        let walker = model.walker().with_manners(Manners::none());
        let trial = |seed| {
            let behaviour = Behaviour::new(view.clone(), walker.clone()).map_err(failure)?;
            let people = (self.people)(&mut Random::new(seed, 0, self.name));
            Trial::run(behaviour, seed, people.into_iter().map(|agent| agent.with_radius(radius)).collect(), TIME_LIMIT)
        };
        (1..=seeds).map(trial).collect()
    }

    fn row(&self, radius: f32, switch: &str, trials: &[Trial]) -> [String; 6] {
        let share = |holds: fn(&Trial) -> bool| {
            format!("{}%", 100 * trials.iter().filter(|trial| holds(trial)).count() / trials.len())
        };
        let closest = |trial: &Trial| {
            let stranger = trial.tracks.len() - 1;
            (0..stranger).map(|other| trial.closest(other, stranger).1.length()).fold(f32::INFINITY, f32::min)
        };
        [
            radius.to_string(),
            switch.to_owned(),
            share(self.outcome.1),
            share(|trial| !trial.bumps.is_empty()),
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
        figure.note(format!("Seed {}, radius {} m. Dashed: fields of view. Red rings: bumps.", shown + 1, RADII[0]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_feature_changes_its_outcome_as_the_paper_shows() {
        for (experiment, with_feature) in EXPERIMENTS.iter().zip([true, false, true, false]) {
            let [likely, unlikely] = [with_feature, !with_feature].map(|on| {
                experiment
                    .trials(on, RADII[0], 50)
                    .unwrap()
                    .iter()
                    .filter(|trial| (experiment.outcome.1)(trial))
                    .count()
            });
            assert!(likely >= unlikely + 6, "{}: {likely} against {unlikely}", experiment.name);
        }
    }
}
