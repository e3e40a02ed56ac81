//! The standard populations of evacuation studies: groups by age, each with a range of speeds on the level.

use passerby_core::Random;

use crate::problem::Problem;

/// A group's name, its share of its population in percent, and its least and greatest speed.
type Group = (&'static str, f32, f32, f32);

/// The passengers of IMO MSC.1/Circ.1533.
const IMO: &[Group] = &[
    ("imo-female-under-30", 7.0, 0.93, 1.55),
    ("imo-female-30-to-50", 7.0, 0.71, 1.19),
    ("imo-female-over-50", 16.0, 0.56, 0.94),
    ("imo-female-impaired-1", 10.0, 0.43, 0.71),
    ("imo-female-impaired-2", 10.0, 0.37, 0.61),
    ("imo-male-under-30", 7.0, 1.11, 1.85),
    ("imo-male-30-to-50", 7.0, 0.97, 1.62),
    ("imo-male-over-50", 16.0, 0.84, 1.40),
    ("imo-male-impaired-1", 10.0, 0.64, 1.06),
    ("imo-male-impaired-2", 10.0, 0.55, 0.91),
];
const IMO_CREW: &[Group] = &[("imo-crew-female", 50.0, 0.93, 1.55), ("imo-crew-male", 50.0, 1.11, 1.85)];
/// RiMEA's ages are normal, with a mean of 50 years and a deviation of 20, from 10 to 85.
const RIMEA: &[Group] =
    &[("rimea-under-30", 14.5, 0.58, 1.61), ("rimea-30-to-50", 36.4, 1.41, 1.54), ("rimea-over-50", 49.1, 0.68, 1.41)];
const RIMEA_IMPAIRED: &[Group] = &[("rimea-impaired", 100.0, 0.46, 0.76)];

#[derive(Clone, Copy, Debug)]
pub(super) struct Population(&'static [Group]);

impl Population {
    pub(super) fn named(name: &str) -> Result<Self, Problem> {
        let groups = [IMO, IMO_CREW, RIMEA, RIMEA_IMPAIRED]
            .into_iter()
            .flatten()
            .map(|group| (group.0, std::slice::from_ref(group)));
        let all: Vec<_> = [("imo", IMO), ("imo-crew", IMO_CREW), ("rimea", RIMEA)].into_iter().chain(groups).collect();
        let found = all.iter().find(|known| known.0 == name).map(|known| Self(known.1));
        found.ok_or_else(|| Problem::unknown("population", name, all.iter().map(|known| known.0)))
    }

    pub(super) fn draw_speed(self, random: &mut Random) -> f32 {
        let mut rest = random.unit() * self.0.iter().map(|group| group.1).sum::<f32>();
        let is_reached = |group: &&Group| {
            rest -= group.1;
            rest < 0.0
        };
        let (_, _, least, most) = *self.0.iter().find(is_reached).unwrap_or(&self.0[0]);
        random.between(least, most)
    }
}
