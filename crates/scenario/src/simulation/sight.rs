//! Smoke and wayfinding in a run.

use passerby_trajectory::{Feature, FeatureKind};
use passerby_wayfinding::{Closure, Fact, Lesson, Wayfinding};

use super::Simulation;
use crate::build::Change;
use crate::systems::Timeline;

impl Simulation {
    /// What people learnt in the present frame, or in the jump that led to it. Exits and signs count from 0, in the
    /// order of the [header's](Self::header) features.
    pub fn lessons(&self) -> &[Lesson] {
        &self.lessons
    }

    /// The name of the exit or the door that a lesson of the present frame is about. An obstacle goes by its number in
    /// the scenario, unless it has gone again.
    pub fn name_of(&self, fact: Fact) -> Option<String> {
        let site = &self.setup.site;
        match fact {
            Fact::Exit(exit) => site.exits.get(exit).map(|exit| exit.0.clone()),
            Fact::Shut(Closure::Door(id)) => site.doors.iter().find(|door| door.1 == id).map(|door| door.0.clone()),
            Fact::Shut(Closure::Obstacle(level, id)) => self.setup.timeline.iter().find_map(|it| match it.change {
                Change::AddObstacle(index, on, ..)
                    if on == level && self.system::<Timeline>().obstacles.get(&index) == Some(&id) =>
                {
                    Some((index + 1).to_string())
                }
                _ => None,
            }),
            _ => None,
        }
    }

    /// Whether the scenario has a sign, or anybody with `knows`.
    pub fn has_wayfinding(&self) -> bool {
        self.setup.has_strangers || self.signs().next().is_some()
    }

    pub(super) fn signs(&self) -> impl Iterator<Item = &Feature> {
        self.setup.site.features.iter().filter(|feature| matches!(feature.kind, FeatureKind::Sign(_)))
    }

    /// Who knows which exits, and what can be seen from where.
    pub fn wayfinding(&self) -> &Wayfinding {
        self.system()
    }
}
