use serde::{Deserialize, Serialize};

use crate::site::between;
use crate::{Error, Feature, FeatureKind, Level, Plan};

/// What holds for a whole run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Header {
    /// Frames a second: frame `n` is at time `n / frame_rate`.
    pub frame_rate: f64,
    /// Shown above pictures and replays.
    pub title: String,
    /// The floor at the start; by default, open ground.
    pub plan: Plan,
    /// The levels, by [`Sample::level`](crate::Sample::level). A run on one floor has none, and otherwise `plan` is
    /// that of the first.
    pub levels: Vec<Level>,
    /// If some features are [obstacles](FeatureKind::Obstacle), each level's plan without them. Replays and glTF take
    /// their walls from these.
    pub opaque_plans: Vec<Plan>,
    /// The exits, doors, stairs and other named things.
    pub features: Vec<Feature>,
    /// The names of the crowds, by [`Sample::crowd`](crate::Sample::crowd).
    pub crowds: Vec<String>,
    /// Whether samples report their [events](crate::Events). They do unless they come from a file without any.
    pub has_events: bool,
}

impl Header {
    /// An untitled run on open ground.
    pub fn new(frame_rate: f64) -> Self {
        let (title, plan, levels, opaque_plans, features, crowds) = Default::default();
        Self { frame_rate, title, plan, levels, opaque_plans, features, crowds, has_events: true }
    }

    /// Sets the title.
    #[must_use]
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Sets the plan, which is also that of the first level.
    #[must_use]
    pub fn plan(mut self, plan: Plan) -> Self {
        self.levels.iter_mut().take(1).for_each(|first| first.plan = plan.clone());
        Self { plan, opaque_plans: Vec::new(), ..self }
    }

    /// Sets the levels, and the plan to that of the first.
    #[must_use]
    pub fn levels(self, levels: Vec<Level>) -> Self {
        Self {
            plan: levels.first().map_or(self.plan, |first| first.plan.clone()),
            levels,
            opaque_plans: Vec::new(),
            ..self
        }
    }

    /// Sets the features.
    #[must_use]
    pub fn features(self, features: Vec<Feature>) -> Self {
        Self { features, ..self }
    }

    /// Sets the names of the crowds.
    #[must_use]
    pub fn crowds(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { crowds: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Everywhere that a sample on this level can be: its floor, its lifts and the nearer half of its flights, as
    /// polygons that do not overlap. Open ground has none.
    pub fn floor_of(&self, level: u32) -> Result<Plan, Error> {
        let plan = self.levels.get(level as usize).map_or(&self.plan, |level| &level.plan);
        let part = |feature: &Feature| match &feature.kind {
            FeatureKind::Stair(flight) | FeatureKind::Ramp(flight) | FeatureKind::Escalator(flight) => {
                flight.halves(feature.level, level as usize, &self.levels).map(|(near, _)| between(near))
            }
            FeatureKind::Lift(car) if feature.level == level => Some(car.clone()),
            _ => None,
        };
        if plan.walkable.is_empty() {
            return Ok(Plan::default());
        }
        Plan::new(plan.walkable.iter().cloned().chain(self.features.iter().filter_map(part)).collect()).merged()
    }

    /// The time of a frame, in seconds.
    pub fn time_of(&self, frame: u64) -> f64 {
        frame as f64 / self.frame_rate
    }

    /// Whether so much is missing between two stored frames that nobody's path between them is known.
    pub(crate) fn is_jump(&self, from: u64, to: u64) -> bool {
        to - from > 1 && self.time_of(to - from) > 1.0
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if (1e-3..=1e5).contains(&self.frame_rate) {
            return Ok(());
        }
        Err(Error::new(format!("the frame rate must be from 0.001 to 100000 a second, not {:?}", self.frame_rate)))
    }
}
