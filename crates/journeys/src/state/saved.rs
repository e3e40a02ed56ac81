use passerby_core::Error;
use serde::{Deserialize, Serialize};

use super::{Ends, Party, Stage, State};
use crate::plan::Plan;
use crate::program::Instruction;

/// All that changes about [`Journeys`](crate::Journeys) as a world runs. Store it with any serde format that keeps
/// floats exactly. It carries its own version.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SavedJourneys(Versioned);

/// A new layout becomes a new variant at the end, and the old one a copy of today's types.
#[derive(Clone, Debug, Serialize, Deserialize)]
enum Versioned {
    V1(State),
}

impl From<State> for SavedJourneys {
    fn from(state: State) -> Self {
        Self(Versioned::V1(state))
    }
}

impl SavedJourneys {
    pub(crate) fn checked(self, plan: &Plan) -> Result<State, Error> {
        let Versioned::V1(state) = self.0;
        let desks = state.counters.iter().map(|counter| counter.desks.len());
        let fits = desks.eq(plan.services.iter().map(|service| service.0.desks.len()))
            && state.signals.len() == plan.signals.len()
            && state.parties.values().all(|party| party.fits(plan));
        fits.then_some(state).ok_or_else(|| Error::invalid("journeys", "are damaged, or were saved from other ones"))
    }
}

impl Party {
    fn fits(&self, plan: &Plan) -> bool {
        self.next < plan.program.len()
            && match &self.stage {
                Stage::Walking => true,
                Stage::ToLine { service, .. } | Stage::InLine { service, .. } | Stage::AtDesk { service, .. } => {
                    *service < plan.services.len()
                }
                Stage::ToArea => {
                    matches!(self.next.checked_sub(1).map(|at| &plan.program[at]), Some(Instruction::Wait(Some(_), _)))
                }
                Stage::Waiting { ends, places, .. } => {
                    !matches!(ends, Ends::On(signal) if signal.0 >= plan.signals.len())
                        && places.iter().all(|(area, taken)| {
                            plan.areas.get(*area).is_some_and(|area| taken.iter().all(|&at| at < area.1.len()))
                        })
                }
            }
    }
}
