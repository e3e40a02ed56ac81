//! Passages in a step: people are given their turns before they move, and the passages move on afterwards.

mod doors;
mod gates;
mod lift;
mod links;

pub(super) use self::doors::Turns;
pub(super) use self::lift::Car;
use super::World;
use crate::{Agent, Error, PassageId, Status};

impl World {
    /// The passage for which one of this world's agents is waiting.
    pub fn passage_awaited_by(&self, agent: &Agent) -> Option<PassageId> {
        let ride = agent.transfer().filter(|_| agent.status != Status::Riding);
        ride.map(|ride| PassageId::Link(ride.link)).or_else(|| self.door_awaited_by(agent).map(PassageId::Door))
    }

    /// Gives nobody a [turn](crate::Passage::turns) at a passage before `time`: for after [landing](Self::land)
    /// people beyond it.
    pub fn occupy_passage(&mut self, passage: PassageId, time: f64) -> Result<(), Error> {
        if let PassageId::Door(door) = passage { self.set_next_turn(door, time) } else { Ok(()) }
    }

    /// Tells routes how long the waits are, if that is due.
    pub(super) fn survey_passages(&mut self) {
        self.survey_doors(false);
    }

    pub(super) fn give_turns(&mut self, dt: f64) {
        self.line_up_at_gates();
        self.meter_doors(dt);
    }

    /// The last phase of a step, in which `dt` has passed.
    pub(super) fn run_passages(&mut self, dt: f64) {
        // Routes must never take a door to be open that is seen to be shut.
        let (now, doors) = (self.state.time, self.state.building.doors());
        if doors.iter().any(|door| door.next_change(now - dt) != door.next_change(now)) {
            self.survey_doors(true);
        }
        self.run_links(dt);
    }

    /// The same after the clock has been set forward by `elapsed`.
    pub(super) fn catch_up_passages(&mut self, elapsed: f64, follow_routes: impl FnOnce(&mut Self)) {
        self.survey_doors(true);
        if !self.state.building.links().is_empty() {
            // Only their routes tell who has got to a lift.
            self.refresh_index();
            follow_routes(self);
            self.run_links(elapsed);
        }
    }
}
