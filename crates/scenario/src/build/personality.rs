//! Drawing people's traits, and giving each group the temper that follows from them.

use std::collections::BTreeMap;

use passerby_core::{Agent, BehaviourId, GroupId, Random};
use passerby_personality::{Ocean, Temper};
use passerby_steering::Groups;

use super::{Assembled, Builder};
use crate::format::{Quantity, Traits};
use crate::problem::{Problem, Under};
use crate::registry::Settings;

/// The traits of one entry's people.
#[derive(Clone, Copy, Debug)]
pub(super) struct Personality {
    traits: [Quantity; 5],
    /// The share of its members' speed that a group keeps, or else the published rule holds.
    pace: Option<f32>,
}

impl Personality {
    pub(super) fn new(traits: &Traits) -> Result<Option<Self>, Problem> {
        let Some(entry) = &traits.personality else { return Ok(None) };
        if traits.speed.is_some() {
            return Err(Problem::at("speed", "cannot be given together with `personality`, which sets it"));
        }
        let checked = |key, value: Option<Quantity>| {
            value.unwrap_or(Quantity::Fixed(0.5)).between(key, 0.0, 1.0).under("personality")
        };
        let traits = [
            checked("openness", entry.openness)?,
            checked("conscientiousness", entry.conscientiousness)?,
            checked("extraversion", entry.extraversion)?,
            checked("agreeableness", entry.agreeableness)?,
            checked("neuroticism", entry.neuroticism)?,
        ];
        Ok(Some(Self { traits, pace: None }))
    }

    /// Has groups keep the pace that `model` gives them, unless that is the paper's.
    pub(super) fn pace_by(&mut self, model: &Assembled) -> Result<(), Problem> {
        if model.preset != "paper" {
            self.pace = Some(Settings::new(&model.params).get::<Groups>("groups")?.pace);
        }
        Ok(())
    }

    /// The traits of the agent with this number. Whatever else is drawn for it stays as it would be without them.
    fn draw(&self, seed: u64, number: u64) -> Result<Ocean, Problem> {
        let mut random = Random::new(seed, number, "personality");
        Ok(Ocean::new(self.traits.map(|quantity| quantity.draw(&mut random) as f32))?)
    }

    /// The temper of `size` people who come together, numbered from `first`.
    pub(super) fn temper(&self, seed: u64, first: u64, size: usize) -> Result<Temper, Problem> {
        let members: Vec<Ocean> =
            (first..).take(size).map(|number| self.draw(seed, number)).collect::<Result<_, _>>()?;
        Ok(self.temper_of(&members, &mut Random::new(seed, first, "leader")))
    }

    fn temper_of(&self, members: &[Ocean], random: &mut Random) -> Temper {
        match self.pace {
            Some(pace) => Temper::of_group_at_pace(members, pace, random),
            None => Temper::of_group(members, random),
        }
    }
}

impl Builder<'_> {
    /// The members of a named group may come from many entries, so its temper is known only when all have been read.
    /// Members without a personality follow the others.
    pub(super) fn temper_named_groups(&mut self) -> Result<(), Problem> {
        if self.census.personalities.iter().all(|(_, personality)| personality.is_none()) {
            return Ok(());
        }
        let mut groups: BTreeMap<GroupId, BTreeMap<u64, _>> = BTreeMap::new();
        let named = |agent: &Agent| agent.group().filter(|group| group.0 as usize <= self.census.groups.0.len());
        for (group, agent) in self.world.absent().filter_map(|agent| Some((named(agent)?, agent))) {
            groups.entry(group).or_default().insert(agent.number().into(), agent.id());
        }
        for (group, members) in groups.into_iter().filter(|(_, members)| members.len() > 1) {
            let seed = self.world.seed();
            let known = members.keys().filter_map(|&number| Some(self.personality_of(number)?.draw(seed, number)));
            let known: Vec<Ocean> = known.collect::<Result<_, _>>()?;
            let Some(first) = members.keys().find_map(|&number| self.personality_of(number)) else { continue };
            let deciding = if let [only] = known[..] { vec![only; 2] } else { known };
            let temper = first.temper_of(&deciding, &mut Random::new(seed, group.0.into(), "leader of a named group"));
            for id in members.into_values() {
                self.world.set_speed(id, temper.speed)?;
                self.world.set_cohesion(id, temper.cohesion)?;
            }
        }
        Ok(())
    }

    /// Gives the personality of the people who are added next the pace of their behaviour, and notes it.
    pub(super) fn note_personality(
        &mut self,
        personality: &mut Option<Personality>,
        behaviour: BehaviourId,
    ) -> Result<(), Problem> {
        let model = self.behaviours.assembled.iter().find(|model| model.id == behaviour);
        if let Some((personality, model)) = personality.as_mut().zip(model) {
            personality.pace_by(model)?;
        }
        if personality.is_some() || self.census.personalities.last().is_some_and(|last| last.1.is_some()) {
            self.census.personalities.push((self.world.tally().spawned + 1, *personality));
        }
        Ok(())
    }

    fn personality_of(&self, number: u64) -> Option<Personality> {
        let personalities = &self.census.personalities;
        personalities[..personalities.partition_point(|(first, _)| *first <= number)].last()?.1
    }
}
