//! The populations of evacuation studies: groups by age, each with its ranges of speed.

use passerby_core::{Agent, Random};

use crate::problem::Problem;

/// The least and the greatest speed, in metres a second.
type Speeds = [f32; 2];

#[derive(Clone, Copy, Debug)]
struct Group {
    name: &'static str,
    /// Of its population, in percent.
    share: f32,
    level: Speeds,
    /// Up and down, along the slope.
    stairs: Option<[Speeds; 2]>,
    spacing: f32,
}

const fn group(name: &'static str, share: f32, level: Speeds) -> Group {
    Group { name, share, level, stairs: None, spacing: 1.0 }
}

const fn imo(name: &'static str, share: f32, level: Speeds, up: Speeds, down: Speeds) -> Group {
    Group { stairs: Some([up, down]), ..group(name, share, level) }
}

/// Set by the drills in docs/validation.md. On stairs the speeds are about those of Fruin's people under 50.
const ADULTS: &[Group] =
    &[Group { spacing: 1.25, stairs: Some([[0.6, 0.78], [0.8, 0.94]]), ..group("adults", 100.0, [1.0, 1.6]) }];
/// The passengers of IMO MSC.1/Circ.1533, annex 3.
const IMO: &[Group] = &[
    imo("imo-female-under-30", 7.0, [0.93, 1.55], [0.47, 0.79], [0.56, 0.94]),
    imo("imo-female-30-to-50", 7.0, [0.71, 1.19], [0.44, 0.74], [0.49, 0.81]),
    imo("imo-female-over-50", 16.0, [0.56, 0.94], [0.37, 0.61], [0.45, 0.75]),
    imo("imo-female-impaired-1", 10.0, [0.43, 0.71], [0.28, 0.46], [0.34, 0.56]),
    imo("imo-female-impaired-2", 10.0, [0.37, 0.61], [0.23, 0.39], [0.29, 0.49]),
    imo("imo-male-under-30", 7.0, [1.11, 1.85], [0.5, 0.84], [0.76, 1.26]),
    imo("imo-male-30-to-50", 7.0, [0.97, 1.62], [0.47, 0.79], [0.64, 1.07]),
    imo("imo-male-over-50", 16.0, [0.84, 1.40], [0.38, 0.64], [0.5, 0.84]),
    imo("imo-male-impaired-1", 10.0, [0.64, 1.06], [0.29, 0.49], [0.38, 0.64]),
    imo("imo-male-impaired-2", 10.0, [0.55, 0.91], [0.25, 0.41], [0.33, 0.55]),
];
const IMO_CREW: &[Group] =
    &[Group { name: "imo-crew-female", share: 50.0, ..IMO[0] }, Group { name: "imo-crew-male", share: 50.0, ..IMO[5] }];
/// RiMEA's ages are normal, with a mean of 50 years and a deviation of 20, from 10 to 85.
const RIMEA: &[Group] = &[
    group("rimea-under-30", 14.5, [0.58, 1.61]),
    group("rimea-30-to-50", 36.4, [1.41, 1.54]),
    group("rimea-over-50", 49.1, [0.68, 1.41]),
];
const RIMEA_IMPAIRED: &[Group] = &[group("rimea-impaired", 100.0, [0.46, 0.76])];

#[derive(Clone, Copy, Debug)]
pub(super) struct Population(&'static [Group]);

impl Population {
    pub(super) fn named(name: &str) -> Result<Self, Problem> {
        let groups = [ADULTS, IMO, IMO_CREW, RIMEA, RIMEA_IMPAIRED].into_iter().flatten();
        let groups = groups.map(|group| (group.name, std::slice::from_ref(group)));
        let all: Vec<_> = [("imo", IMO), ("imo-crew", IMO_CREW), ("rimea", RIMEA)].into_iter().chain(groups).collect();
        let found = all.iter().find(|known| known.0 == name).map(|known| Self(known.1));
        found.ok_or_else(|| Problem::unknown("population", name, all.iter().map(|known| known.0)))
    }

    /// Makes `body` one of them. Whoever is quick for their group on the level is as quick on a stair.
    pub(super) fn draw(self, body: Agent, random: &mut Random) -> Agent {
        let mut rest = random.unit() * self.0.iter().map(|group| group.share).sum::<f32>();
        let is_reached = |group: &&Group| {
            rest -= group.share;
            rest < 0.0
        };
        let (group, rank) = (self.0.iter().find(is_reached).unwrap_or(&self.0[0]), random.unit());
        let speed = |[least, most]: Speeds| least + (most - least) * rank;
        let body = body.with_speed(speed(group.level)).with_spacing(group.spacing);
        group.stairs.into_iter().fold(body, |body, [up, down]| body.with_stair_speeds(speed(up), speed(down)))
    }
}
