mod migrate;
mod v1;
mod v2;

use serde::{Deserialize, Serialize, Serializer};

use self::migrate::Migrate;
use super::edit::check_levels;
use super::{State, World};
use crate::{Agent, Building, Error};

/// All that changes as a world runs: the clock, the building, and every agent with its route and its model's memory.
///
/// Store it with any serde format that keeps floats exactly, infinities included. It carries its own version.
#[derive(Clone, Debug, Deserialize)]
#[serde(from = "Stored")]
pub struct Snapshot(State);

/// The layouts that can be read. The last is that of today's types: before one of them changes, its layout is frozen
/// in a module, and a new variant follows.
#[derive(Deserialize)]
enum Versioned {
    V1(v1::State),
    V2(v2::State),
    V3(State),
}

#[derive(Deserialize)]
#[serde(rename = "Snapshot")]
struct Stored(Versioned);

/// Today's types are written as they are, under the place and the name of the last of the [`Versioned`].
struct Written<'a>(&'a State);

impl Serialize for Written<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_variant("Versioned", 2, "V3", self.0)
    }
}

impl From<Stored> for Snapshot {
    fn from(stored: Stored) -> Self {
        Self(match stored.0 {
            Versioned::V1(state) => state.migrate(),
            Versioned::V2(state) => state.migrate(),
            Versioned::V3(state) => state,
        })
    }
}

impl Serialize for Snapshot {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct("Snapshot", &Written(&self.0))
    }
}

impl Snapshot {
    /// The building as it stood.
    pub fn building(&self) -> &Building {
        &self.0.building
    }
}

impl World {
    /// A copy of the world's state.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot(self.state.clone())
    }

    /// Goes back, or on, to a snapshot. Given the same behaviours and router, the run continues bit for bit.
    pub fn restore(&mut self, snapshot: Snapshot) -> Result<(), Error> {
        let Snapshot(state) = snapshot;
        if !state.roster.is_sound() || !state.outflow.iter().all(|agent| state.roster.is_reserved(agent.id)) {
            return Err(Error::invalid("snapshot", "is damaged: its list of agents contradicts itself"));
        }
        let agents = || state.roster.present().iter().chain(state.roster.absent()).chain(&state.outflow);
        agents().try_for_each(Agent::validate)?;
        let links = state.building.links();
        let cars_fit = state.cars.len() == links.len()
            && state.cars.iter().zip(links).all(|(car, link)| car.is_sound(link.stops().len()));
        if !cars_fit || !agents().all(|agent| fits(agent, &state.building)) {
            return Err(Error::invalid("snapshot", "is damaged: its people or its lifts are not in its building"));
        }
        if agents().any(|agent| agent.behaviour.0 as usize >= self.behaviours.len()) {
            return Err(Error::invalid("snapshot", "comes from a world with more behaviours than this one"));
        }
        (self.state, self.revisions) = (state, Default::default());
        self.index_state.invalidate();
        self.forget_last_step();
        Ok(())
    }
}

fn fits(agent: &Agent, building: &Building) -> bool {
    let Agent { footing, route, transit, .. } = agent;
    let surfaces =
        [footing.surface, footing.level.into(), route.place.level.into(), route.next_surface.unwrap_or_default()];
    surfaces.into_iter().all(|surface| building.check_surface(surface).is_ok())
        && (footing.chart as usize) < building.chart_count()
        && (footing.at + footing.belt + footing.pace + footing.elevation + footing.slope).is_finite()
        && route.transfer.into_iter().chain(agent.transfer()).all(|transfer| building.has_transfer(transfer))
        && transit
            .iter()
            .map(|transit| &transit.goal)
            .chain([&agent.goal])
            .all(|goal| check_levels(building, goal).is_ok())
}
