//! The speed-dependent triangle of Abdullasim et al. against a fixed one.

mod flock;

use std::f32::consts::TAU;

use glam::Vec2;
use passerby_core::{Agent, Behaviour, Random, World};
use passerby_steering::{Flocking, Nearest, Triangle, TriangleCounts, TrianglePerception};
use passerby_trajectory::figure::{Colour, Figure, Map};

use super::social::trial::{DT, Trial};
use super::{Report, failure, mean};
use crate::Error;
use passerby_files::TextTable;

/// The speeds of the slowest and the fastest walker, in metres a second.
const SPEEDS: (f32, f32) = (0.7, 2.0);
const CROWD: usize = 60;

#[derive(Clone, Copy, PartialEq)]
enum Variant {
    SeparationAlone,
    Fixed,
    SpeedDependent,
}

impl Variant {
    const ALL: [Self; 3] = [Self::SeparationAlone, Self::Fixed, Self::SpeedDependent];

    fn name(self) -> &'static str {
        match self {
            Self::SeparationAlone => "Separation alone",
            Self::Fixed => "Fixed triangle",
            Self::SpeedDependent => "Speed-dependent triangle",
        }
    }

    fn world(self, seed: u64, wander: bool) -> Result<(World, TriangleCounts), Error> {
        let (mut model, mut triangle) = (Flocking::default(), Triangle::default());
        (model.wander, triangle.fixed) = (wander, self == Self::Fixed);
        let perception = TrianglePerception::new(triangle);
        let counts = perception.counts();
        let behaviour = if self == Self::SeparationAlone {
            (model.swerve, model.brake) = (0.0, 0.0);
            Behaviour::new(Nearest::default(), model)
        } else {
            Behaviour::new(perception, model)
        };
        Ok((World::builder(behaviour.map_err(failure)?).seed(seed).build(), counts))
    }
}

pub(super) fn run(report: &mut Report) -> Result<(), Error> {
    report.paragraph("# Triangle perception");
    report.paragraph(
        "The `flocking` model without manners, which is its `paper` preset. The fixed triangle is the one that the speed-dependent triangle has at \
         1.3 m/s. The paper shows pictures and gives no figures.",
    );
    report.not_tested("Figs. 1 to 3", "Diagrams, with no result.");
    report.not_tested("Table 1", "A rule. It allows ray against ray, which the text forbids; we follow the text.");
    who_notices_first(report)?;
    flock::run(report)?;
    crowds(report)
}

fn walker(from: Vec2, to: Vec2, speed: f32) -> Agent {
    Agent::new(from).with_goal(to).with_speed(speed).with_velocity((to - from).normalize() * speed)
}

/// A fast and a slow walker on a collision course at a right angle.
fn meeting(variant: Variant) -> Result<Trial, Error> {
    let people = [(Vec2::X, SPEEDS.1), (Vec2::Y, SPEEDS.0)];
    let people = people.map(|(way, speed)| walker(-way * speed * 5.0, way * speed * 3.0, speed));
    Trial::run(&mut variant.world(1, false)?.0, people.to_vec(), 20.0)
}

/// The frame in which `person` first notices the other.
fn first_notice(trial: &Trial, person: usize) -> Option<usize> {
    trial.tracks[person].iter().position(|pose| pose.sees > 0)
}

/// The distance from which a walker notices someone who stands in the way.
fn bystander_seen_from(variant: Variant, speed: f32) -> Result<f32, Error> {
    let people = vec![walker(Vec2::new(-6.0, 0.0), Vec2::X, speed), Agent::new(Vec2::ZERO)];
    let trial = Trial::run(&mut variant.world(1, false)?.0, people, 20.0)?;
    Ok(first_notice(&trial, 0).map_or(0.0, |frame| trial.tracks[0][frame].position.length()))
}

fn who_notices_first(report: &mut Report) -> Result<(), Error> {
    let title = "Figures 4 and 5: who notices first";
    report.section(title);
    report.paragraph(&format!(
        "Walkers at {} and {} m/s would collide at a right angle after 5 s. The paper expects the faster to notice \
         first with the speed-dependent triangle, and both at once with the fixed one.",
        SPEEDS.1, SPEEDS.0
    ));
    let mut table =
        TextTable::new(["Perception", "Fast notices at, s", "Slow, s", "Fast sees a bystander from, m", "Slow, m"]);
    let mut figure = Figure::new(title).columns(2).panel_size(520, 400);
    let mut results = Vec::new();
    for variant in [Variant::Fixed, Variant::SpeedDependent] {
        let trial = meeting(variant)?;
        let frames = [0, 1].map(|person| first_notice(&trial, person));
        let [fast, slow] =
            frames.map(|frame| frame.map_or("never".into(), |frame| format!("{:.1}", frame as f32 * DT)));
        let (far, near) = (bystander_seen_from(variant, SPEEDS.1)?, bystander_seen_from(variant, SPEEDS.0)?);
        table.row([variant.name().to_owned(), fast, slow, format!("{far:.1}"), format!("{near:.1}")]);
        // By how many frames, and how many metres, the faster is ahead.
        let lead = frames[0].zip(frames[1]).map_or(f32::NAN, |(fast, slow)| slow as f32 - fast as f32);
        results.push((lead, far - near));

        let map = |title: String| {
            let map = Map::new(title).view([-8.5, -4.0], [5.5, 4.0]);
            map.legend("fast", Colour::nth(0)).legend("slow", Colour::nth(1)).legend("ray", Colour::GREY)
        };
        let frame = frames.into_iter().flatten().min().unwrap_or(0);
        let views = trial.draw_views(map(format!("{}: first noticed", variant.name())), frame, Colour::nth);
        let views = trial.draw_rays(views, frame, Triangle::default().look_ahead);
        figure = figure.panel(trial.draw(views, frame, Colour::nth));
        figure = figure.panel(trial.draw(map(format!("{}: afterwards", variant.name())), 70, Colour::nth));
    }
    report.table(&table);
    report.figure("meeting", &figure)?;
    let claims = [
        ("With a fixed triangle both see a bystander from as far, to within 0.3 m", results[0].1.abs() <= 0.3),
        ("They notice each other together", results[0].0.abs() <= 1.0),
    ];
    report.verdict("Fig. 4", &claims);
    let claims = [
        ("The faster sees a bystander from farther", results[1].1 > 0.3),
        ("Of two who are walking, the faster notices first", results[1].0 > 1.0),
    ];
    report.verdict("Fig. 5", &claims);
    Ok(())
}

/// People of all speeds, from slow to fast, who cross a square from every side.
fn crowd(seed: u64) -> Vec<Agent> {
    let mut random = Random::new(seed, 0, "crowd");
    let mut places: Vec<usize> = (0..CROWD).collect();
    places.sort_by_cached_key(|_| random.bits());
    let person = |(rank, place): (usize, usize)| {
        let side = Vec2::from_angle(TAU * place as f32 / CROWD as f32);
        let speed = SPEEDS.0 + (SPEEDS.1 - SPEEDS.0) * rank as f32 / (CROWD - 1) as f32;
        let goal = side.rotate(Vec2::from_angle(random.between(-0.6, 0.6))) * -9.0;
        walker(side * (6.0 + 2.0 * speed), goal, speed)
    };
    places.into_iter().enumerate().map(person).collect()
}

/// What one variant came to over all seeds.
#[derive(Default)]
struct Totals {
    trials: Vec<Trial>,
    tests: u64,
    hits: u64,
}

impl Totals {
    fn of(variant: Variant, seeds: u64) -> Result<Self, Error> {
        let mut totals = Self::default();
        for seed in 1..=seeds {
            let (mut world, counts) = variant.world(seed, false)?;
            totals.trials.push(Trial::run(&mut world, crowd(seed), 60.0)?);
            // A trial perceives every frame twice: once to record it, and once to step.
            totals.tests += counts.tests() / 2;
            totals.hits += counts.hits() / 2;
        }
        Ok(totals)
    }

    fn bumps(&self) -> impl Iterator<Item = f32> + Clone {
        self.trials.iter().map(|trial| trial.bumps.len() as f32)
    }

    fn row(&self, variant: Variant) -> [String; 7] {
        let tracks = || self.trials.iter().flat_map(|trial| &trial.tracks);
        let steps: usize = tracks().map(Vec::len).sum();
        let pairs = |trial: &Trial| -> u64 {
            let shared = |a: usize| trial.tracks.iter().map(|b| a.min(b.len())).sum::<usize>() - a;
            trial.tracks.iter().map(|track| shared(track.len()) as u64).sum()
        };
        let per_step = |count: u64| match variant {
            Variant::SeparationAlone => "-".to_owned(),
            _ => format!("{:.1}", count as f64 / steps as f64),
        };
        let bumps = mean(self.bumps());
        let error =
            (mean(self.bumps().map(|each| (f64::from(each) - bumps).powi(2))) / (self.trials.len() - 1) as f64).sqrt();
        [
            variant.name().to_owned(),
            per_step(self.trials.iter().map(pairs).sum()),
            per_step(self.tests),
            per_step(self.hits),
            format!("{bumps:.1} ± {error:.1}"),
            format!("{:.1}", mean(tracks().map(|track| track.len() as f32 * DT))),
            format!("{} of {}", self.trials.iter().map(|trial| trial.arrived).sum::<usize>(), tracks().count()),
        ]
    }
}

fn crowds(report: &mut Report) -> Result<(), Error> {
    let (title, seeds) = ("Beyond the paper: a crowd with goals", if report.quick { 4 } else { 30 });
    report.section(title);
    report.paragraph(&format!(
        "{CROWD} people at {} to {} m/s cross a square from all sides, {seeds} times. The three counts are for one person \
         in one step: the others present, those whose rays pass the broad phase and are tested, and those noticed. Bumps \
         are for one run, with the standard error.",
        SPEEDS.0, SPEEDS.1
    ));
    let mut table = TextTable::new(["Perception", "Others", "Tests", "Noticed", "Bumps", "Mean time, s", "Arrived"]);
    let mut figure = Figure::new(title).panel_size(420, 440).note("Seed 1. Red rings: bumps.");
    for variant in Variant::ALL {
        let totals = Totals::of(variant, seeds)?;
        table.row(totals.row(variant));
        let map = Map::new(variant.name()).view([-10.0, -10.0], [10.0, 10.0]);
        let map = map.legend("faster half", Colour::nth(0)).legend("slower half", Colour::nth(1));
        let colour = |person: usize| Colour::nth(usize::from(person < CROWD / 2));
        figure = figure.panel(totals.trials[0].draw(map, 1000, colour));
    }
    report.table(&table);
    report.figure("crowd", &figure)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fast_are_warned_sooner_when_the_triangle_depends_on_speed() {
        let [fixed, varying] = [Variant::Fixed, Variant::SpeedDependent].map(|variant| {
            let [slow, fast] = [SPEEDS.0, SPEEDS.1].map(|speed| bystander_seen_from(variant, speed).unwrap());
            (first_notice(&meeting(variant).unwrap(), 0).unwrap(), fast - slow)
        });
        assert!(varying.0 + 5 < fixed.0 && varying.1 > 2.0 && fixed.1.abs() < 0.3, "{fixed:?}, {varying:?}");
    }

    #[test]
    fn responding_to_the_edges_saves_bumps() {
        let [without, with] =
            [Variant::SeparationAlone, Variant::SpeedDependent].map(|variant| Totals::of(variant, 3).unwrap());
        assert!(mean(with.bumps()) < 0.7 * mean(without.bumps()));
        assert!(with.hits > 0 && with.hits < with.tests);
    }
}
