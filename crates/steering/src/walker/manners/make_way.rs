//! People who stand step aside for those who cannot get by, and then go back.

use bytemuck::{Pod, Zeroable};
use glam::Vec2;
use passerby_core::{Intent, Memory, MemoryKey, Situation};

use super::Manners;
use super::give_way::{RETREAT, close_by, yield_to_neighbour};

/// Someone who wants to get on and is within this gap, in metres, keeps a bystander from going back.
const PASSING_GAP: f32 = 0.6;
/// A wish to get on that has been passed down to less than this is not heeded.
const FAINTEST: f32 = 0.01;
/// The seconds without anyone passing after which a bystander goes back, and after which it stays where it has got to.
const GOES_BACK_AFTER: f32 = 2.0;
const GIVES_UP_AFTER: f32 = 10.0;
/// A spot is regained to within the first of these distances, and given up from the second, in metres.
const NEAR_ENOUGH: f32 = 0.05;
const TOO_FAR: f32 = 4.0;

/// Where a bystander stood before it made way.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Spot {
    at: Vec2,
    /// When someone last passed.
    disturbed: f64,
}

const SPOT: MemoryKey<Spot> = MemoryKey::new("manners spot");

impl Manners {
    pub(super) fn make_way(&self, situation: &Situation, memory: &mut Memory, intent: &mut Intent) {
        let (agent, now) = (situation.agent, situation.time());
        intent.facing = intent.facing.or(Some(agent.heading()));
        let is_current = |spot: &Spot| {
            // It may be from an earlier wait, such as that at the edge of a waiting area.
            let is_of_this_wait = agent.waiting_since().is_none_or(|since| spot.disturbed >= since - 1e-6);
            is_of_this_wait
                && now - spot.disturbed < f64::from(GIVES_UP_AFTER)
                && spot.at.distance(agent.position()) < TOO_FAR
        };
        let spot = memory.get(SPOT).filter(is_current);
        let is_passed_within = |gap: f32| close_by(situation, gap).any(|(_, body)| body.signals.urgency > 0.0);
        if is_passed_within(if spot.is_some() { PASSING_GAP } else { 0.15 }) {
            memory.set(SPOT, Spot { at: spot.map_or(agent.position(), |spot| spot.at), disturbed: now });
            if let Some(yielding) = yield_to_neighbour(situation, FAINTEST) {
                intent.step_aside = yielding.direction * RETREAT * agent.preferred_speed();
                (intent.signals.urgency, intent.signals.sidestep) = (yielding.urgency, yielding.direction);
            }
        } else if let Some(spot) = spot.filter(|spot| now - spot.disturbed > f64::from(GOES_BACK_AFTER)) {
            let back = spot.at - agent.position();
            // Someone in a line has moved up meanwhile.
            if back.length() > NEAR_ENOUGH && !agent.status().is_underway() {
                let wanted = (back * 2.0).clamp_length_max(RETREAT * agent.preferred_speed());
                let slide = |wanted: Vec2, (towards, _)| wanted - towards * wanted.dot(towards).max(0.0);
                let slid = close_by(situation, 0.03).fold(wanted, slide);
                // At full pace round whoever is in the way, unless they have the spot itself.
                let is_far = back.length() > 2.0 * agent.radius();
                intent.step_aside = if is_far { slid.normalize_or_zero() * wanted.length() } else { slid };
            }
        }
    }
}
