//! Moving agents by other means than steps: what jumps in time and fog of war are built from.

use glam::Vec2;

use super::agent_step::finish_leg;
use super::edit::onto_floor;
use super::{State, World, event};
use crate::error::ensure_point;
use crate::{Agent, AgentId, Error, EventKind, Floor, Gaze, MemoryKey, Place, Router, Status, ensure_within};

/// 1 while an agent that had arrived is suspended.
const HAD_ARRIVED: MemoryKey<u8> = MemoryKey::new("core had arrived");
/// The near side of an area is looked for from this many of the last corners of a route.
const LAST_CORNERS: usize = 5;

/// The way to one waypoint or destination.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Leg {
    /// Where it leads.
    pub place: Place,
    /// Its corners, and then the point at which a walker has got there. The start is not among them.
    pub points: Vec<Vec2>,
}

/// Foresees the ways that agents will take; see [`World::planner`]. It can be shared between threads.
#[derive(Clone, Copy, Debug)]
pub struct Planner<'a>(&'a World);

impl<'a> Planner<'a> {
    /// The world that it plans in.
    pub fn world(self) -> &'a World {
        self.0
    }

    /// The legs that remain of an agent's walk, each planned when it is asked for. They end early at a place that
    /// cannot be reached.
    pub fn legs(self, agent: &'a Agent) -> impl Iterator<Item = Leg> {
        self.legs_to(agent, &agent.goal.destinations)
    }

    /// As [`Self::legs`], with only these of its destinations to choose from if it has not chosen yet.
    pub fn legs_to(self, agent: &'a Agent, destinations: &'a [Place]) -> impl Iterator<Item = Leg> {
        let stages = agent.goal.waypoints.iter().map(std::slice::from_ref).chain([destinations]);
        let walks = !agent.driven && agent.status != Status::Arrived;
        let known = Leg { place: agent.route.place.clone(), points: agent.route.points().collect() };
        let mut known = Some(known).filter(|leg| !leg.points.is_empty());
        let mut from = agent.position;
        stages.take_while(move |places| walks && !places.is_empty()).map_while(move |places| {
            let mut leg = known.take().or_else(|| self.leg(from, agent.radius, places))?;
            leg.end_on_arrival(self.0.floor(), from, agent.radius);
            from = *leg.points.last()?;
            Some(leg)
        })
    }

    /// The way from `from` to the best of `places`, all the way to its centre.
    pub fn leg(self, from: Vec2, radius: f32, places: &[Place]) -> Option<Leg> {
        let path = self.0.router.plan(&self.0.scene().0, from, radius, places)?;
        let usable = !path.points.is_empty() && path.length(from).is_finite();
        Some(Leg { place: places.get(path.place).filter(|_| usable)?.clone(), points: path.points })
    }
}

impl Leg {
    /// Cuts the leg short as a walker does, who makes for the near side of an area and has arrived at a place's edge.
    fn end_on_arrival(&mut self, floor: &Floor, from: Vec2, radius: f32) {
        let Self { place, points } = self;
        let before = |points: &[Vec2], at: usize| at.checked_sub(1).map_or(from, |at| points[at]);
        if place.is_area() {
            let shortcut = (points.len().saturating_sub(LAST_CORNERS)..points.len()).find_map(|at| {
                let (corner, entrance) = (before(points, at), place.entrance(before(points, at)));
                (place.contains(entrance) && floor.is_clear(corner, entrance, 0.9 * radius)).then_some((at, entrance))
            });
            if let Some((at, entrance)) = shortcut {
                points.splice(at.., [entrance]);
            }
        }
        let mut outside = before(points, points.len() - 1);
        if let Some(end) = points.last_mut().filter(|end| place.contains(**end)) {
            for _ in 0..16 {
                let middle = outside.midpoint(*end);
                if place.contains(middle) { *end = middle } else { outside = middle }
            }
        }
    }
}

/// Where an agent has got to without being stepped, and what it did on the way; see [`World::land`].
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Landing {
    agent: AgentId,
    position: Vec2,
    velocity: Vec2,
    entered: Option<f64>,
    reached: Vec<(Place, f64)>,
}

impl Landing {
    /// `agent` is now at `position`, moving at `velocity`.
    pub fn new(agent: AgentId, position: Vec2, velocity: Vec2) -> Self {
        Self { agent, position, velocity, entered: None, reached: Vec::new() }
    }

    /// An agent that was waiting entered at `time`, and not just now.
    pub fn entered_at(self, time: f64) -> Self {
        Self { entered: Some(time), ..self }
    }

    /// It got to `place` at `time`. That counts if the place is its next waypoint or, after the last, a destination.
    pub fn reached(mut self, place: Place, time: f64) -> Self {
        self.reached.push((place, time));
        self
    }
}

impl World {
    /// Something that foresees agents' ways in the world as it stands.
    pub fn planner(&self) -> Planner<'_> {
        Planner(self)
    }

    /// Takes an agent off the floor until it is [landed](Self::land). Meanwhile it costs a step nothing, keeps its id,
    /// and nobody perceives it.
    pub fn suspend(&mut self, id: AgentId) -> Result<(), Error> {
        let on_floor = |agent: &&Agent| !matches!(agent.status, Status::Waiting | Status::Suspended);
        self.agent(id).filter(on_floor).ok_or(Error::NoSuchAgent(id))?;
        let mut agent = self.state.roster.take(id).ok_or(Error::NoSuchAgent(id))?;
        if agent.status == Status::Arrived {
            agent.memory.set(HAD_ARRIVED, 1);
        }
        agent.status = Status::Suspended;
        self.state.roster.put_parked(agent);
        self.index_state.invalidate();
        Ok(())
    }

    /// Puts agents on the floor, whether they were on it, waiting or suspended, and adds what they did on the way to
    /// the [events](Self::events). Keeping them apart is the caller's job. If one landing is refused, none is made.
    pub fn land(&mut self, mut landings: Vec<Landing>) -> Result<(), Error> {
        for landing in &mut landings {
            ensure_point("position", landing.position)?;
            ensure_within("velocity", landing.velocity.length(), 0.0..=1000.0)?;
            let mut times = landing.reached.iter().map(|reached| reached.1).chain(landing.entered);
            times.try_for_each(|time| ensure_within("time", time as f32, 0.0..=1e9))?;
            if !self.agent(landing.agent).ok_or(Error::NoSuchAgent(landing.agent))?.driven {
                landing.position = onto_floor(&self.state.floor, landing.position)?;
            }
        }
        let first_event = self.events.len();
        landings.into_iter().for_each(|landing| self.land_one(landing));
        self.remove_arrived(first_event);
        self.events.sort_by_key(|event| event.time.to_bits());
        Ok(())
    }

    fn land_one(&mut self, landing: Landing) {
        let Self { state: State { roster, tally, time, .. }, events, .. } = self;
        let absent = |agent: &Agent| matches!(agent.status, Status::Waiting | Status::Suspended);
        if roster.get(landing.agent).is_some_and(absent) {
            roster.take(landing.agent).into_iter().for_each(|agent| roster.put_present(agent));
        }
        let Some(agent) = roster.get_mut(landing.agent) else { return };
        if agent.status == Status::Waiting {
            agent.start = landing.entered.unwrap_or(*time);
            events.push(event(agent, agent.start, EventKind::Entered));
            tally.entered += 1;
        }
        restart_at(agent, landing.position, landing.velocity);
        for (place, time) in landing.reached {
            if !agent.status.is_underway() || !agent.goal.next_places().contains(&place) {
                break;
            }
            agent.route.place = place;
            let kind = finish_leg(agent);
            events.push(event(agent, time, kind));
        }
        self.index_state.invalidate();
    }

    /// Sets the clock forward to `time`, in seconds, and moves nobody: for after [landing](Self::land) them where they
    /// would be by then.
    pub fn skip_to(&mut self, time: f64) -> Result<(), Error> {
        if !(self.state.time..=1e9).contains(&time) {
            return Err(Error::invalid("time", format!("must be between {} and 1e9 s, not {time}", self.state.time)));
        }
        self.state.time = time;
        Ok(())
    }

    /// Lends this world's behaviours to an empty one on `floor` for as long as `trial` runs: to find out how its
    /// people would act somewhere else. This world is unchanged.
    pub fn with_trial_world<T>(
        &mut self,
        floor: Floor,
        router: impl Router + 'static,
        trial: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mut trial_world =
            Self::builder(self.behaviours.remove(0)).floor(floor).router(router).seed(self.seed()).build();
        trial_world.behaviours.append(&mut self.behaviours);
        let lent = trial_world.behaviours.len();
        let outcome = trial(&mut trial_world);
        trial_world.behaviours.truncate(lent);
        self.behaviours = trial_world.behaviours;
        outcome
    }
}

/// Starts an agent afresh at `position`.
fn restart_at(agent: &mut Agent, position: Vec2, velocity: Vec2) {
    let had_arrived = agent.memory.get(HAD_ARRIVED) == Some(1);
    if had_arrived {
        agent.memory.set(HAD_ARRIVED, 0);
    }
    // A new goal wipes the place from the route.
    let rests =
        (had_arrived || agent.status == Status::Arrived) && agent.goal.destinations.contains(&agent.route.place);
    agent.move_to(position, velocity);
    (agent.previous_position, agent.wanted_velocity, agent.signals) = (position, velocity, Default::default());
    if let Some(heading) = velocity.try_normalize() {
        (agent.heading, agent.gaze, agent.oriented) = (heading, Gaze::along(heading), true);
    }
    if rests {
        agent.status = Status::Arrived;
    } else {
        (agent.status, agent.route) = (agent.first_status(), Default::default());
    }
}
