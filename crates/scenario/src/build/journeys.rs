//! Giving each `via` key its waypoints or its journey, and sending people on those.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap};

use passerby_core::{AgentId, GroupId, LevelId, Place, World};
use passerby_journeys::{JourneyId, Journeys, JourneysBuilder};

use super::Site;
use super::facilities::{Facilities, Named};
use super::goal_rule::Way;
use super::via::ViaReader;
use crate::format::{File, JourneyEntry, StepEntry, Waypoint};
use crate::problem::{Problem, Under, entry};

/// People who are in the world, and are to go on a journey together.
#[derive(Debug)]
pub(crate) struct Departing {
    pub(crate) members: Vec<AgentId>,
    pub(crate) journey: JourneyId,
}

/// A step after which nobody goes on.
#[derive(Debug)]
pub(crate) struct DeadEnd {
    pub(crate) crowd: String,
    pub(crate) key: String,
    pub(crate) cause: String,
    pub(crate) place: Option<Place>,
}

/// What is known of a scenario's journeys once they are built.
#[derive(Debug)]
pub(crate) struct Itineraries {
    pub(crate) facilities: Facilities,
    /// For each journey that an entry takes, the places that it can lead to.
    pub(crate) places: Vec<Vec<Place>>,
    pub(crate) dead_ends: Vec<DeadEnd>,
    /// The journey of each who was listed or placed.
    pub(crate) of_agent: HashMap<AgentId, JourneyId>,
    /// People with the same steps share a journey, and so its turns.
    known: HashMap<(String, LevelId), JourneyId>,
    entries: Vec<JourneyEntry>,
}

impl Itineraries {
    /// As [`JourneySetup::read`] during a run, when no journey can be added: a checkpoint would not hold it.
    pub(super) fn read(&self, via: &[Waypoint], site: &Site, level: LevelId) -> Result<Way, Problem> {
        if let Some(&journey) = self.known.get(&(format!("{via:?}"), level)) {
            return Ok((Vec::new(), Some(journey)));
        }
        let named = Named::read("journey", &self.entries, |it| &it.name, Ok)?;
        let read = ViaReader::new(site, &self.facilities, &named, level).read(via)?;
        let cause = "must be a list of places, or one step that names a [[journey]], once the run has begun";
        if read.is_journey { Err(Problem::at("via", cause)) } else { Ok((read.places, None)) }
    }
}

pub(super) struct JourneySetup<'a> {
    builder: JourneysBuilder,
    named: Named<&'a JourneyEntry>,
    itineraries: Itineraries,
    pub(super) departing: Vec<Departing>,
}

impl<'a> JourneySetup<'a> {
    pub(super) fn new(file: &'a File, site: &mut Site) -> Result<Self, Problem> {
        let mut builder = Journeys::builder();
        let facilities = Facilities::new(file, site, &mut builder)?;
        let named = Named::read("journey", &file.journey, |it| &it.name, Ok)?;
        // A journey that nobody takes is checked too, from any level on which it could start.
        for (index, journey) in file.journey.iter().enumerate() {
            let read = |level| ViaReader::new(site, &facilities, &named, level).read(&journey.via).map(drop);
            let attempts = site.building.levels().map(read);
            let best = attempts.reduce(|first, other| first.or_else(|problem| other.or(Err(problem))));
            best.transpose().under(entry("journey", index))?;
        }
        let (places, dead_ends, of_agent, known) = Default::default();
        let itineraries = Itineraries { facilities, places, dead_ends, of_agent, known, entries: file.journey.clone() };
        Ok(Self { builder, named, itineraries, departing: Vec::new() })
    }

    /// The plain waypoints of a `via` key, or else its journey, for people of `crowd` who start on `level`.
    pub(super) fn read(&mut self, via: &[Waypoint], site: &Site, level: LevelId, crowd: &str) -> Result<Way, Problem> {
        let read = ViaReader::new(site, &self.itineraries.facilities, &self.named, level).read(via)?;
        if !read.is_journey {
            return Ok((read.places, None));
        }
        let key = (format!("{via:?}"), level);
        if !self.itineraries.known.contains_key(&key) {
            self.itineraries.known.insert(key.clone(), self.builder.journey(read.steps).under("via")?);
            self.itineraries.places.push(read.places);
            let dead_end = |(key, cause, place)| DeadEnd { crowd: crowd.to_owned(), key, cause, place };
            self.itineraries.dead_ends.extend(read.dead_ends.into_iter().map(dead_end));
        }
        Ok((Vec::new(), Some(self.itineraries.known[&key])))
    }

    /// Adds each named journey from each level, for those whom a host sends on it during the run.
    fn add_named(&mut self, site: &Site) {
        let Itineraries { facilities, known, entries, .. } = &mut self.itineraries;
        for (entry, level) in entries.iter().flat_map(|it| site.building.levels().map(move |level| (it, level))) {
            let via = [Waypoint::Step(StepEntry { journey: Some(entry.name.clone()), ..StepEntry::default() }.into())];
            let Entry::Vacant(slot) = known.entry((format!("{via:?}"), level)) else { continue };
            let Ok(read) = ViaReader::new(site, facilities, &self.named, level).read(&via) else { continue };
            if let Ok(journey) = self.builder.journey(read.steps) {
                slot.insert(journey);
            }
        }
    }

    /// Starts everybody who was listed or placed. The members of a named group, who come from separate entries, go
    /// together if they share their journey and their start.
    pub(super) fn start(mut self, site: &Site, world: &mut World) -> Result<(Journeys, Itineraries), Problem> {
        self.add_named(site);
        let (mut journeys, mut parties) = (self.builder.build(&site.building), Vec::<Departing>::new());
        let mut of_group: BTreeMap<(GroupId, JourneyId, u64), usize> = BTreeMap::new();
        for Departing { members, journey } in self.departing {
            self.itineraries.of_agent.extend(members.iter().map(|&id| (id, journey)));
            let key =
                world.agent(members[0]).and_then(|first| Some((first.group()?, journey, first.start().to_bits())));
            let at = key.map_or(parties.len(), |key| *of_group.entry(key).or_insert(parties.len()));
            match parties.get_mut(at) {
                Some(party) => party.members.extend(members),
                None => parties.push(Departing { members, journey }),
            }
        }
        parties.iter().try_for_each(|party| journeys.start(world, &party.members, party.journey))?;
        Ok((journeys, self.itineraries))
    }
}
