//! What is stored of a fog. The callbacks and the revealed cells follow from it.

use std::collections::BTreeMap;

use passerby_core::{Error, ensure_within};
use serde::{Deserialize, Serialize};

use super::hidden_agent::HiddenAgent;
use super::shared_queue::{Rules, SharedQueue};
use super::traffic::tick_after;
use super::{Fog, FogGrid, Viewer, ViewerId, v1};
use crate::{Jumping, Paces};

/// No world holds more agents than this, so a greater index would only exhaust the memory.
const MOST_AGENTS: usize = 1 << 26;

/// A new layout becomes a new variant at the end.
#[derive(Serialize, Deserialize)]
pub(super) enum Saved {
    V1(Stored<v1::Traveller, v1::Viewer>),
    V2 {
        fog: Stored<HiddenAgent, Viewer>,
        rules: Rules,
        tick: u64,
        #[serde(rename = "gates")]
        queues: BTreeMap<u32, SharedQueue>,
    },
}

#[derive(Serialize, Deserialize)]
pub(super) struct Stored<S, V> {
    grid: FogGrid,
    paces: Paces,
    viewers: Vec<(ViewerId, V)>,
    viewers_added: u64,
    #[serde(rename = "sleepers")]
    hidden_agents: Vec<S>,
    time: f64,
    walls: u64,
}

impl From<Fog> for Saved {
    fn from(fog: Fog) -> Self {
        let Fog { grid, paces, viewers, viewers_added, hidden_agents, traffic, time, walls, .. } = fog;
        let (viewers, hidden_agents) = (viewers.into_iter().collect(), hidden_agents.iter().cloned().collect());
        let fog = Stored { grid, paces, viewers, viewers_added, hidden_agents, time, walls };
        Self::V2 { fog, rules: traffic.rules, tick: traffic.tick, queues: traffic.queues }
    }
}

impl TryFrom<Saved> for Fog {
    type Error = Error;

    fn try_from(saved: Saved) -> Result<Self, Error> {
        match saved {
            // Nobody was held up then, and everyone is checked from now on.
            Saved::V1(fog) => {
                let check = Some(tick_after(fog.time));
                fog.restore(|traveller| HiddenAgent {
                    traveller: traveller.into(),
                    hold: None,
                    check,
                    bottlenecks: Default::default(),
                })
            }
            Saved::V2 { fog, rules, tick, queues } => {
                let Rules { door_flow, measure_doors, queue_density, passing_room, time_gap } = rules;
                let jumping =
                    Jumping { door_flow, measure_doors, queue_density, passing_room, time_gap, ..Jumping::default() };
                let mut fog = fog.restore(|hidden| hidden)?.with_queues(&jumping)?;
                if !queues.values().all(SharedQueue::is_sound) {
                    return Err(damaged());
                }
                (fog.traffic.tick, fog.traffic.queues) = (tick, queues);
                Ok(fog)
            }
        }
    }
}

impl<S, V: Into<Viewer>> Stored<S, V> {
    fn restore(self, as_hidden: impl Fn(S) -> HiddenAgent) -> Result<Fog, Error> {
        let Self { grid, paces, viewers, viewers_added, hidden_agents, time, walls } = self;
        let viewers = viewers.into_iter().map(|(id, viewer)| (id, viewer.into())).collect();
        let mut fog = Fog { viewers, viewers_added, time, walls, ..Fog::new(grid)?.with_paces(paces)? };
        fog.viewers.values().try_for_each(|viewer| viewer.validate(fog.cell_size()))?;
        for hidden in hidden_agents.into_iter().map(as_hidden) {
            let HiddenAgent { traveller, hold, .. } = &hidden;
            ensure_within("speed", traveller.speed, 0.0..=125.0)?;
            ensure_within("radius", traveller.radius, 0.01..=10.0)?;
            let has_sound_hold = hold.is_none_or(|hold| {
                let is_slower = traveller.speed > 0.0 && (0.0..=traveller.speed).contains(&hold.speed);
                is_slower && (0.0..=1e9).contains(&hold.distance) && (0.0..=1e9).contains(&hold.time)
            });
            if traveller.id.index() > MOST_AGENTS || !traveller.itinerary.is_sound() || !has_sound_hold {
                return Err(damaged());
            }
            fog.hidden_agents.insert(hidden);
        }
        Ok(fog)
    }
}

fn damaged() -> Error {
    Error::invalid("fog", "is damaged")
}
