use glam::Vec2;

use crate::{Agent, LinkId, Mobility, Surface};

/// Who asks for a route through a building, and from where.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trip {
    /// Where it starts in plan.
    pub position: Vec2,
    /// What it starts on.
    pub surface: Surface,
    /// The radius of the body.
    pub radius: f32,
    /// The speed on plain floor.
    pub speed: f32,
    /// The connectors that may be taken, and the zones that count.
    pub mobility: Mobility,
    /// A bit for each lift whose queue has been found too long.
    pub(crate) shunned: u64,
}

impl Trip {
    /// The trip of the same person from somewhere else.
    #[must_use]
    pub fn starting_at(self, position: Vec2, surface: impl Into<Surface>) -> Self {
        Self { position, surface: surface.into(), ..self }
    }

    /// Whether it has given up on this lift.
    #[inline]
    pub fn shuns(&self, link: LinkId) -> bool {
        self.shunned & bit(link) != 0
    }
}

pub(crate) fn bit(link: LinkId) -> u64 {
    1 << (link.0 % u64::BITS)
}

impl From<&Agent> for Trip {
    #[inline]
    fn from(agent: &Agent) -> Self {
        let Agent { position, radius, preferred_speed: speed, mobility, .. } = *agent;
        Self { position, surface: agent.footing.surface, radius, speed, mobility, shunned: agent.route.shunned }
    }
}
