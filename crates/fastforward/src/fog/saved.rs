//! What is stored of a fog. The callbacks and the revealed cells follow from it.

use std::collections::BTreeMap;

use passerby_core::{Error, ensure_within};
use serde::{Deserialize, Serialize};

use super::{Fog, FogGrid, Viewer, ViewerId};
use crate::Paces;
use crate::travel::Traveller;

/// No world holds more agents than this, so a greater index would only exhaust the memory.
const MOST_AGENTS: usize = 1 << 26;

/// A new layout becomes a new variant at the end.
#[derive(Serialize, Deserialize)]
pub(super) enum Saved {
    V1 {
        grid: FogGrid,
        paces: Paces,
        viewers: Vec<(ViewerId, Viewer)>,
        viewers_added: u64,
        sleepers: Vec<Traveller>,
        time: f64,
        walls: u64,
    },
}

impl From<Fog> for Saved {
    fn from(fog: Fog) -> Self {
        let Fog { grid, paces, viewers, viewers_added, sleepers, time, walls, .. } = fog;
        let (viewers, sleepers) = (viewers.into_iter().collect(), sleepers.iter().cloned().collect());
        Self::V1 { grid, paces, viewers, viewers_added, sleepers, time, walls }
    }
}

impl TryFrom<Saved> for Fog {
    type Error = Error;

    fn try_from(
        Saved::V1 { grid, paces, viewers, viewers_added, sleepers, time, walls }: Saved,
    ) -> Result<Self, Error> {
        let viewers = BTreeMap::from_iter(viewers);
        let mut fog = Self { viewers, viewers_added, time, walls, ..Self::new(grid)?.with_paces(paces)? };
        fog.viewers.values().try_for_each(|viewer| viewer.validate(fog.cell_size()))?;
        for sleeper in sleepers {
            ensure_within("speed", sleeper.speed, 0.0..=125.0)?;
            ensure_within("radius", sleeper.radius, 0.01..=10.0)?;
            if sleeper.id.index() > MOST_AGENTS || !sleeper.itinerary.is_sound() {
                return Err(Error::invalid("fog", "is damaged"));
            }
            fog.sleepers.insert(sleeper, fog.cell_size());
        }
        Ok(fog)
    }
}
