//! The default method: everyone moves along their route in coarse ticks, slowed by crowds, queueing at openings
//! and keeping single file.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use glam::Vec2;
use passerby_core::{Agent, Building, Error, SpeedLaw, World};

use super::Jumping;
use super::local_density::{LocalDensity, Member};
use crate::bottleneck::{
    Approach, Bottlenecks, Crossing, FlowTrials, InFile, Openings, QUEUE_REACH, Queue, RightOfWay, Sample, bulk,
    keep_order,
};
use crate::travel::{Itinerary, Progress, Traveller, parties};

/// A density below this, in people a square metre, slows nobody.
const NEGLIGIBLE: f32 = 0.05;
/// The fastest that anyone edges aside, in metres a second.
const SIDESTEP: f32 = 1.2;
/// The share of a push from the person ahead that is lost from the next stride.
const HOLDING_BACK: f32 = 0.3;

/// A traveller in the present tick.
#[derive(Debug, Default)]
struct Motion {
    position: Vec2,
    course: Vec2,
    /// The distance that it goes in this tick; 0 before it sets off and after it stops.
    stride: f32,
    /// How far it went along its route in the last tick, and what that tick takes from this one.
    last_stride: f32,
    debt: f32,
    /// Openings are taken out as they are passed.
    bottlenecks: Bottlenecks,
}

pub(super) struct Flow<'a> {
    jumping: &'a Jumping,
    openings: &'a Openings,
    travellers: Vec<Traveller>,
    until: f64,
    motions: Vec<Motion>,
    progress: Vec<Progress>,
    parties: Vec<Vec<usize>>,
    /// Those who are on their way, those still to set off with the next last, and those who have stopped or cannot walk.
    moving: Vec<usize>,
    to_come: Vec<usize>,
    finished: Vec<usize>,
    local_density: LocalDensity,
    queues: BTreeMap<u32, Queue>,
    mean_radius: f32,
    /// Those who stand in a narrow corridor throughout.
    standing: Vec<InFile<'static>>,
    has_begun: bool,
}

impl<'a> Flow<'a> {
    pub(super) fn new(
        world: &World,
        jumping: &'a Jumping,
        openings: &'a Openings,
        travellers: Vec<Traveller>,
        until: f64,
    ) -> Self {
        let standing = world.agents().filter(|agent| !agent.status().is_underway() || agent.preferred_speed() == 0.0);
        // Whoever only stands by will move on or make way.
        let standing =
            standing.filter(|agent| agent.delay() == 0.0 && !agent.goal().waits() && agent.transfer().is_none());
        let standing =
            standing.filter_map(|agent| InFile::body(world.building(), agent, 0.0, jumping.passing_room)).collect();
        let (motions, progress, parties, moving, to_come, finished, local_density, queues) = Default::default();
        let mut flow = Self {
            jumping,
            openings,
            travellers: Vec::new(),
            until,
            motions,
            progress,
            parties,
            moving,
            to_come,
            finished,
            local_density,
            queues,
            mean_radius: Agent::DEFAULT_RADIUS,
            standing,
            has_begun: false,
        };
        flow.add(world.building(), travellers);
        flow
    }

    pub(super) fn add(&mut self, building: &Building, travellers: Vec<Traveller>) {
        if travellers.is_empty() {
            return;
        }
        let first = self.travellers.len();
        for (traveller, at) in travellers.iter().zip(first..) {
            let reach = traveller.speed * (self.until - traveller.since) as f32 + QUEUE_REACH;
            let bottlenecks = Bottlenecks::on(traveller, reach, building, self.openings, self.jumping.passing_room);
            self.motions.push(Motion { bottlenecks, ..Motion::default() });
            if traveller.speed > 0.0 { &mut self.to_come } else { &mut self.finished }.push(at);
        }
        self.parties
            .extend(parties(&travellers).into_iter().map(|party| party.into_iter().map(|at| first + at).collect()));
        if first == 0 {
            let radii = travellers.iter().map(|traveller| f64::from(traveller.radius));
            self.mean_radius = (radii.sum::<f64>() / travellers.len() as f64) as f32;
        }
        self.travellers.extend(travellers);
        self.progress.resize(self.travellers.len(), Progress::default());
        self.to_come.sort_by_key(|&at| Reverse((self.travellers[at].since.to_bits(), at)));
    }

    /// Takes out those for whom `is_due`, which is also told whether they have finished.
    pub(super) fn take(&mut self, is_due: impl Fn(&Traveller, bool) -> bool) -> (Vec<Traveller>, Vec<Progress>) {
        let mut taken = Vec::new();
        for (list, has_finished) in [(&mut self.finished, true), (&mut self.moving, false), (&mut self.to_come, false)]
        {
            taken.extend(list.extract_if(.., |at| is_due(&self.travellers[*at], has_finished)));
        }
        taken.sort_unstable();
        let take = |at: usize| {
            let (traveller, nowhere) = (&mut self.travellers[at], Itinerary::flat(Vec2::ZERO, []));
            self.motions[at] = Motion::default();
            let itinerary = std::mem::replace(&mut traveller.itinerary, nowhere);
            (Traveller { itinerary, ..*traveller }, std::mem::take(&mut self.progress[at]))
        };
        taken.into_iter().map(take).unzip()
    }

    /// The times at which the ticks from `start` on begin, and how long each lasts.
    pub(super) fn ticks(&self, start: f64) -> (impl Iterator<Item = f64> + use<>, f64) {
        let ticks = ((self.until - start) / f64::from(self.jumping.tick) - 1e-4).ceil().max(1.0);
        let span = (self.until - start) / ticks;
        ((0..ticks as u32).map(move |tick| start + f64::from(tick) * span), span)
    }

    pub(super) fn is_over(&self) -> bool {
        self.moving.is_empty() && self.to_come.is_empty()
    }

    pub(super) fn tick(
        &mut self,
        world: &mut World,
        flow_trials: &mut FlowTrials,
        time: f64,
        span: f32,
    ) -> Result<(), Error> {
        self.set_off(time + f64::from(span));
        if !std::mem::replace(&mut self.has_begun, true) {
            // Tells who is queueing already, and would otherwise be taken for a slow crowd.
            self.stride_freely(time, span);
            self.hold_at_openings(world.building(), time, span);
            self.measure_busy_openings(world, flow_trials)?;
            self.queues.values_mut().for_each(|queue| queue.approaches.clear());
        }
        self.stride_freely(time, span);
        self.slow_in_crowds(world);
        self.keep_parties_together();
        self.hold_at_openings(world.building(), time, span);
        self.measure_busy_openings(world, flow_trials)?;
        self.hold_in_file(world.building(), span);
        self.advance(time, span);
        self.edge_apart(world.building());
        self.tell_openings_their_turns(world, time + f64::from(span))
    }

    /// So that steps, or another jump, go on at the same rate.
    fn tell_openings_their_turns(&self, world: &mut World, time: f64) -> Result<(), Error> {
        for (&opening, queue) in self.queues.iter().filter(|(_, queue)| queue.next_turn_in() > 0.0) {
            if let Some(id) = self.openings.passage(opening) {
                world.occupy_passage(id, time + f64::from(queue.next_turn_in()))?;
            }
        }
        Ok(())
    }

    fn set_off(&mut self, before: f64) {
        while let Some(next) = self.to_come.pop_if(|next| self.travellers[*next].since < before) {
            self.moving.push(next);
        }
    }

    fn stride_freely(&mut self, time: f64, span: f32) {
        for &at in &self.moving {
            let (traveller, motion) = (&self.travellers[at], &mut self.motions[at]);
            let before = motion.position;
            (motion.position, motion.course) = traveller.place(&self.progress[at]);
            if motion.last_stride > 0.0 {
                // Edging aside is walking too.
                motion.debt += (before.distance(motion.position) - motion.last_stride).max(0.0);
            }
            motion.stride = traveller.speed * (span - (traveller.since - time).max(0.0) as f32);
            motion.stride -= std::mem::take(&mut motion.debt).min(0.7 * motion.stride);
        }
    }

    /// A queue moves at its opening's pace, so those in one neither add to the density nor feel it.
    fn slow_in_crowds(&mut self, world: &World) {
        let building = world.building();
        let member = |&at: &usize| {
            let Motion { position, course, .. } = self.motions[at];
            let (traveller, Progress { distance, speed, .. }) = (&self.travellers[at], &self.progress[at]);
            let elevation = traveller.itinerary.elevation_at(building, *distance);
            Member { traveller: at, position, elevation, course, speed: *speed, group: traveller.group }
        };
        self.local_density.gather(self.moving.iter().filter(|&&at| !self.progress[at].queued).map(member));
        let mut law = SpeedLaw::default();
        law.half_speed_density = self.jumping.half_speed_density / bulk(self.mean_radius);
        law.oncoming_weight = self.jumping.oncoming;
        for (member, density) in self.local_density.members().iter().zip(self.local_density.densities(&law)) {
            if density > NEGLIGIBLE {
                let (traveller, distance) =
                    (&self.travellers[member.traveller], self.progress[member.traveller].distance);
                let width =
                    law.width_on(traveller.itinerary.floor_at(building, distance), member.position, member.course);
                let felt = law.confined(density * world.agent(traveller.id).map_or(1.0, Agent::spacing), width);
                self.motions[member.traveller].stride *= law.speed(traveller.speed, felt) / traveller.speed;
            }
        }
    }

    /// Without this, everyone who shares a corner or a goal would end up on one line.
    fn edge_apart(&mut self, building: &Building) {
        let members = self.local_density.members();
        let ends =
            members.iter().map(|member| self.travellers[member.traveller].place(&self.progress[member.traveller]).0);
        let steps = self.local_density.sidesteps(&ends.collect::<Vec<_>>(), self.jumping.elbow_room);
        for (member, step) in members.iter().zip(steps).filter(|(_, step)| *step != Vec2::ZERO) {
            let (traveller, progress) = (&self.travellers[member.traveller], &mut self.progress[member.traveller]);
            let (point, course) = traveller.itinerary.at(progress.distance);
            let floor = traveller.itinerary.floor_at(building, progress.distance);
            let fits = |aside: &f32| floor.is_clear(point, point + course.perp() * *aside, 0.9 * traveller.radius);
            let wanted = progress.aside + step.y.clamp(-SIDESTEP * self.jumping.tick, SIDESTEP * self.jumping.tick);
            progress.aside = [wanted, wanted / 2.0].into_iter().find(fits).unwrap_or(0.0);
            self.motions[member.traveller].debt = -step.x * HOLDING_BACK;
        }
    }

    fn keep_parties_together(&mut self) {
        for party in &self.parties {
            let strides = party.iter().map(|&at| self.motions[at].stride).filter(|&stride| stride > 0.0);
            let mean = strides.clone().sum::<f32>() / strides.count() as f32;
            for &at in party {
                if self.motions[at].stride > 0.0 {
                    self.motions[at].stride = mean;
                }
            }
        }
    }

    fn hold_at_openings(&mut self, building: &Building, time: f64, span: f32) {
        let way = |&at: &usize| (&self.motions[at].bottlenecks, self.progress[at].distance, self.motions[at].stride);
        let right_of_way = RightOfWay::new(time, self.moving.iter().map(way));
        for &at in &self.moving {
            let (motion, progress) = (&self.motions[at], &mut self.progress[at]);
            let (queued, free_speed) = (std::mem::take(&mut progress.queued), self.travellers[at].speed);
            let barred = right_of_way.barred_opening(&motion.bottlenecks, progress.distance);
            let ahead = motion.bottlenecks.crossings.iter().rev().map(|it| (it, it.distance - progress.distance));
            let near = ahead.take_while(|(_, gap)| *gap < QUEUE_REACH + motion.stride);
            for (&Crossing { opening, side, .. }, gap) in near {
                let new = || {
                    let queue = Queue::new(building, self.openings, (opening, side), self.jumping.door_flow);
                    match self.openings.turns(building, (opening, side)) {
                        Some((_, next)) => queue.with_next_turn_in((next - time) as f32),
                        None => queue,
                    }
                };
                let free = Approach::new(at, side, gap.max(0.0), motion.stride / span, span);
                let is_barred = barred == Some(opening) || self.openings.is_shut(building, opening, time);
                let approach = Approach { free_speed, allowed: motion.stride, queued, is_barred, ..free };
                self.queues.entry(opening).or_insert_with(new).approaches.push(approach);
            }
        }
        let area_each = bulk(self.mean_radius) / self.jumping.queue_density;
        for (&opening, queue) in &mut self.queues {
            queue.give_turns(building, (self.openings, opening), span, area_each);
            for approach in &queue.approaches {
                let at = approach.traveller as usize;
                self.motions[at].stride = self.motions[at].stride.min(approach.allowed);
                self.progress[at].queued |= approach.queued;
            }
        }
    }

    fn hold_in_file(&mut self, building: &Building, span: f32) {
        let in_file = |&at: &usize| {
            let (motion, distance) = (&self.motions[at], self.progress[at].distance);
            Some((at, InFile::traveller(building, &self.travellers[at], &motion.bottlenecks, distance, motion.stride)?))
        };
        let (places, mut people): (Vec<usize>, Vec<InFile>) = self.moving.iter().filter_map(in_file).unzip();
        people.extend(&self.standing);
        keep_order(&mut people, building, span, self.jumping.time_gap);
        for (at, one) in places.into_iter().zip(people) {
            (self.motions[at].stride, self.progress[at].queued) = (one.stride, true);
        }
    }

    fn measure_busy_openings(&mut self, world: &mut World, flow_trials: &mut FlowTrials) -> Result<(), Error> {
        for (&opening, queue) in self.queues.iter_mut().filter(|_| self.jumping.measure_doors) {
            let typical = queue.to_be_measured().map(|approach| self.travellers[approach.traveller as usize].id);
            let Some(agent) = typical.and_then(|id| world.agent(id)) else { continue };
            let sample = Sample::new(agent, self.mean_radius, self.travellers.iter().map(|one| one.speed));
            queue.set_measured_flow(flow_trials.flow(world, sample, self.openings, opening)?);
        }
        Ok(())
    }

    fn advance(&mut self, time: f64, span: f32) {
        for queue in self.queues.values_mut() {
            queue.close_tick(span, |approach| self.motions[approach.traveller as usize].stride > approach.gap);
        }
        self.moving.retain(|&at| {
            let (traveller, motion, progress) = (&self.travellers[at], &mut self.motions[at], &mut self.progress[at]);
            let (stride, before) = (std::mem::take(&mut motion.stride), progress.distance);
            let is_passed = |crossing: &mut Crossing| stride > (crossing.distance - before).max(0.0);
            while motion.bottlenecks.crossings.pop_if(is_passed).is_some() {}
            motion.last_stride = stride;
            // Someone who is off the route heads for its next corner, and so comes back to it.
            progress.aside *= 1.0 - stride / traveller.itinerary.to_next_corner(before).max(2.0 * stride + 1e-6);
            let late = (traveller.since - time).max(0.0);
            traveller.advance(progress, stride, time + late, span - late as f32);
            let goes_on = progress.distance < traveller.itinerary.length();
            self.finished.extend((!goes_on).then_some(at));
            goes_on
        });
    }
}
