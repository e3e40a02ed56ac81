//! Perceiving only every so often, and carrying the sightings forward in between.
//!
//! The last view is in the agent's [`Memory`](crate::Memory), so it is saved with the world and needs no lock.

use std::cell::RefCell;

use bytemuck::{Pod, Zeroable, pod_read_unaligned};
use glam::Vec2;

use super::World;
use crate::{Agent, AgentId, Error, Horizon, MemoryKey, Perception, Scene, Sighting, Subject, ensure_within};

/// Someone whose head has turned by more than 30 degrees looks again at once.
const COS_WIDEST_TURN: f32 = 0.866;
/// So does someone who is this many metres from anywhere that they could have walked to.
const JUMP: f32 = 1.0;
/// Times that differ by less than this many seconds are the same.
const ROUNDING: f64 = 1e-5;

/// The host's interval for one agent; negative for none.
const OWN_INTERVAL: MemoryKey<f32> = MemoryKey::new("own perception interval");
const VIEW: MemoryKey<View> = MemoryKey::new("last view");
const SEEN: MemoryKey<Seen> = MemoryKey::new("last sightings");

/// When and from where an agent last looked.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct View {
    time: f64,
    /// When its next turn to look comes.
    next: f64,
    position: Vec2,
    gaze: Vec2,
    chart: u32,
    /// Whether the sightings were kept.
    is_kept: u32,
}

/// One of those sightings.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Seen {
    offset: Vec2,
    /// A body's velocity, or a wall's extent.
    vector: Vec2,
    share: f32,
    lean: f32,
    /// The slot and the generation of a body's id, or [`WALL`] or [`MARKER`].
    id: [u32; 2],
}

/// No agent has the generation 0.
const WALL: [u32; 2] = [0, 0];
const MARKER: [u32; 2] = [1, 0];

thread_local! {
    static HORIZON: RefCell<Horizon> = RefCell::default();
}

impl World {
    /// Sets the seconds between one agent's images, in place of its perception's [interval](Perception::interval): 0 is
    /// every step, and `None` goes back to the perception's. It is cheap enough to call for everyone in every frame, by
    /// distance from the camera. A perception that has no interval, as only the eye has, takes no notice.
    pub fn set_perception_interval(&mut self, id: AgentId, seconds: Option<f32>) -> Result<(), Error> {
        ensure_within("interval", seconds.unwrap_or(0.0), 0.0..=10.0)?;
        self.agent_mut(id)?.memory.set(OWN_INTERVAL, seconds.unwrap_or(-1.0));
        Ok(())
    }
}

/// Whether `agent` uses its perception in the step that begins at `time`.
#[inline]
pub(super) fn looks(agent: &Agent, usual: Option<f32>, time: f64) -> bool {
    interval_of(agent, usual).is_none_or(|interval| still_good(agent, interval, time).is_none())
}

/// The perceive phase for one agent, in a step that `ends_at` that time.
#[inline]
pub(super) fn perceive(
    perception: &dyn Perception,
    scene: &Scene,
    agent: &mut Agent,
    ends_at: f64,
    sightings: &mut Vec<Sighting>,
) {
    let Some(interval) = interval_of(agent, perception.interval()) else {
        return perception.perceive(scene, agent, sightings);
    };
    if let Some(view) = still_good(agent, interval, scene.time) {
        return carry_forward(scene, agent, view, sightings);
    }
    perception.perceive(scene, agent, sightings);
    let next = next_turn(agent, interval, scene.time);
    let is_wanted = next.min(scene.time + interval) > ends_at + ROUNDING;
    let is_kept = is_wanted && agent.memory.set_list(SEEN, sightings.iter().map(|sighting| keep(scene, sighting)));
    let (position, gaze, chart) = (agent.position, agent.gaze.direction, agent.footing.chart);
    agent.memory.set(VIEW, View { time: scene.time, next, position, gaze, chart, is_kept: is_kept.into() });
}

/// `None` for someone who looks in every step.
#[inline]
fn interval_of(agent: &Agent, usual: Option<f32>) -> Option<f64> {
    let usual = usual?;
    let interval = agent.memory.get(OWN_INTERVAL).filter(|&own| own >= 0.0).unwrap_or(usual);
    (interval > 0.0).then_some(interval.into())
}

/// The last view, unless it is time for another or it no longer shows what is round the agent.
fn still_good(agent: &Agent, interval: f64, time: f64) -> Option<View> {
    agent.memory.get(VIEW).filter(|view| {
        let reach = JUMP + (time - view.time) as f32 * agent.preferred_speed.max(agent.velocity.length());
        view.is_kept != 0
            && time + ROUNDING < view.next.min(view.time + interval)
            && view.chart == agent.footing.chart
            && view.gaze.dot(agent.gaze.direction) > COS_WIDEST_TURN
            && view.position.distance_squared(agent.position) < reach * reach
    })
}

/// Turns keep their beat, whatever other looks come between them, so that the crowd's stay spread evenly.
fn next_turn(agent: &Agent, interval: f64, time: f64) -> f64 {
    let mut turns = agent.memory.get(VIEW).into_iter().flat_map(|view| [view.next, view.next + interval]);
    let planned = turns.find(|&next| next > time + ROUNDING);
    // Multiples of the golden ratio are spread evenly over any run of numbers.
    let phase = 1.0 - f64::from(agent.number.wrapping_mul(0x9E37_79B9)) / 2_f64.powi(32);
    planned.map_or(time + interval * phase, |next| next.min(time + interval))
}

#[inline]
fn keep(scene: &Scene, sighting: &Sighting) -> Seen {
    let Sighting { offset, velocity, extent, share, lean, .. } = *sighting;
    let (vector, id) = match sighting.body(scene) {
        Some(body) => (velocity, [body.id.slot, body.id.generation]),
        None => (extent, if sighting.subject == Subject::Wall { WALL } else { MARKER }),
    };
    Seen { offset, vector, share, lean, id }
}

/// Those who were seen are followed with the eyes, and nobody new is noticed. Someone whose centre a wall hides is taken
/// to have kept the velocity that they were seen with, and someone who has left the scene is forgotten.
fn carry_forward(scene: &Scene, agent: &Agent, view: View, sightings: &mut Vec<Sighting>) {
    let (age, moved) = ((scene.time - view.time) as f32, agent.position - view.position);
    let (bodies, places, mut farthest) = (scene.bodies(), scene.index.places_by_slot(), 0.0_f32);
    for bytes in agent.memory.list(SEEN) {
        let Seen { offset, vector, share, lean, id } = pod_read_unaligned(bytes);
        let still = Sighting { share, lean, ..Sighting::of_marker(offset - moved) };
        if id[1] == 0 {
            let wall = Sighting { subject: Subject::Wall, extent: vector, ..still };
            sightings.push(if id == WALL { wall } else { still });
        } else if let Some(&place) = places.get(id[0] as usize)
            && let Some(body) = bodies.get(place as usize).filter(|body| body.id.generation == id[1])
        {
            let (subject, offset) = (Subject::Agent, still.offset + vector * age);
            farthest = farthest.max(body.position.distance_squared(agent.position));
            sightings.push(Sighting { subject, offset, velocity: vector, radius: body.radius, body: place, ..still });
        }
    }
    HORIZON.with_borrow_mut(|horizon| {
        scene.survey(agent, farthest.sqrt(), horizon);
        for sighting in sightings {
            if let Some(body) = sighting.body(scene).filter(|body| !horizon.hides(body.position - agent.position)) {
                (sighting.offset, sighting.velocity) = (body.position - agent.position, body.velocity);
            }
        }
    });
}
