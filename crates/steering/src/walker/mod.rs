//! What people do whatever model steers them: mind their manners, keep to their group, and attend to things.

mod attention;
mod groups;
mod manners;

use glam::Vec2;
use passerby_core::{Batch, Error, Intent, Memory, Parameters, Percept, Situation, SteeringModel};

pub use attention::Attention;
pub use groups::Groups;
pub(crate) use groups::{Company, fullness, looseness, room_to_step};
pub use manners::Manners;

/// A steering model together with the [`Manners`], [`Groups`] and [`Attention`] that work round any model.
///
/// Scenario files get one round every model. A bare model is the paper's, and will jam in a dense crowd.
///
/// Use one whenever you pair a model with a perception yourself.
///
/// ```
/// use passerby_core::Behaviour;
/// use passerby_steering::{GazeSector, Gbm, Groups, Walker};
///
/// let behaviour = Behaviour::new(GazeSector::default(), Walker::new(Gbm::default()).with_groups(Groups::everyday()))?;
/// # Ok::<(), passerby_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Walker<M> {
    model: M,
    manners: Manners,
    groups: Groups,
    attention: Attention,
}

impl<M: SteeringModel> Walker<M> {
    /// `model` with the default manners, groups and attention.
    pub fn new(model: M) -> Self {
        Self { model, manners: Manners::default(), groups: Groups::default(), attention: Attention::default() }
    }

    /// Sets how it behaves in a crowd.
    #[must_use]
    pub fn with_manners(self, manners: Manners) -> Self {
        Self { manners, ..self }
    }

    /// Sets how its groups keep together.
    #[must_use]
    pub fn with_groups(self, groups: Groups) -> Self {
        Self { groups, ..self }
    }

    /// Sets what it does with its eyes and hands.
    #[must_use]
    pub fn with_attention(self, attention: Attention) -> Self {
        Self { attention, ..self }
    }
}

impl<M: SteeringModel> SteeringModel for Walker<M> {
    fn steer(&self, situation: &Situation, memory: &mut Memory) -> Intent {
        let mut situation = *situation;
        situation.speed *= self.attention.pace(&situation);
        let leaves_group = self.groups.keep_together(&mut situation, memory);
        let unbent = situation.course;
        self.manners.bend_course(&mut situation);
        let mut intent = self.model.steer(&situation, memory);
        // A model's fault must reach the world, not be smoothed over.
        if intent.velocity.is_finite() {
            // A bend that manners gave the course is their doing, though the model walked it.
            let bend = Vec2::new(situation.course.dot(unbent), situation.course.perp_dot(unbent));
            intent.asked = Some(intent.velocity.rotate(bend));
            self.manners.revise(&situation, memory, &mut intent);
            self.attention.attend(&situation, memory, &mut intent);
        }
        intent.leaves_group |= leaves_group;
        intent
    }

    fn batch(&self) -> Option<&dyn Batch> {
        self.model.batch()
    }

    fn percept(&self) -> Percept {
        self.model.percept()
    }

    fn validate(&self) -> Result<(), Error> {
        self.manners.check_ranges()?;
        self.groups.check_ranges()?;
        self.attention.check_ranges()?;
        self.model.validate()
    }
}
