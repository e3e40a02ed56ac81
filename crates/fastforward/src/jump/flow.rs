//! The default method: everyone moves along their route in coarse ticks, slowed by crowds and queueing at doors.

use std::collections::BTreeMap;

use glam::Vec2;
use passerby_core::{Agent, Error, Floor, World};

use super::capacity::{Rehearsals, Sample};
use super::doors::{Crossing, Doors};
use super::queue::{Approach, Queue};
use super::throng::{Member, Throng};
use super::{Jumping, QUEUE_REACH};
use crate::travel::{Progress, Traveller, parties};

/// A door is worth measuring once this many stand before it.
const LONG_QUEUE: usize = 12;
/// The least share of their speed that a crowd leaves people, so that no jam is for ever.
const CRAWL: f32 = 0.1;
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
    /// The doors ahead, the next last.
    crossings: Vec<Crossing>,
}

pub(super) struct Flow<'a> {
    jumping: &'a Jumping,
    doors: &'a Doors,
    travellers: &'a [Traveller],
    until: f64,
    motions: Vec<Motion>,
    progress: Vec<Progress>,
    parties: Vec<Vec<usize>>,
    /// Those who are on their way, and those still to set off, the next last.
    moving: Vec<usize>,
    to_come: Vec<usize>,
    throng: Throng,
    queues: BTreeMap<u32, Queue>,
    mean_radius: f32,
}

impl<'a> Flow<'a> {
    pub(super) fn new(jumping: &'a Jumping, doors: &'a Doors, travellers: &'a [Traveller], until: f64) -> Self {
        let motion = |traveller: &Traveller| {
            let reach = traveller.speed * (until - traveller.since) as f32 + QUEUE_REACH;
            Motion { crossings: doors.along(&traveller.itinerary, reach), ..Motion::default() }
        };
        let mut to_come: Vec<usize> = (0..travellers.len()).filter(|&at| travellers[at].speed > 0.0).collect();
        to_come.sort_by_key(|&at| travellers[at].since.to_bits());
        to_come.reverse();
        Self {
            jumping,
            doors,
            travellers,
            until,
            motions: travellers.iter().map(motion).collect(),
            progress: vec![Progress::default(); travellers.len()],
            parties: parties(travellers),
            moving: Vec::new(),
            to_come,
            throng: Throng::default(),
            queues: BTreeMap::new(),
            mean_radius: mean(travellers, |traveller| traveller.radius),
        }
    }

    pub(super) fn run(mut self, world: &mut World, rehearsals: &mut Rehearsals) -> Result<Vec<Progress>, Error> {
        let start = world.time();
        let ticks = ((self.until - start) / f64::from(self.jumping.tick) - 1e-4).ceil().max(1.0);
        let span = (self.until - start) / ticks;
        for tick in 0..ticks as u32 {
            let (time, span) = (start + f64::from(tick) * span, span as f32);
            self.set_off(time + f64::from(span));
            if self.moving.is_empty() && self.to_come.is_empty() {
                break;
            }
            if tick == 0 {
                self.find_first_queues(world, rehearsals, time, span)?;
            }
            self.stride_freely(time, span);
            self.slow_in_crowds();
            self.keep_parties_together();
            self.hold_at_doors(world, span);
            self.measure_busy_doors(world, rehearsals)?;
            self.advance(time, span);
            self.edge_apart(world.floor());
        }
        Ok(self.progress)
    }

    fn set_off(&mut self, before: f64) {
        while let Some(next) = self.to_come.pop_if(|next| self.travellers[*next].since < before) {
            self.moving.push(next);
        }
    }

    /// Tells who is queueing already, and would otherwise be taken for a slow crowd.
    fn find_first_queues(
        &mut self,
        world: &mut World,
        trials: &mut Rehearsals,
        time: f64,
        span: f32,
    ) -> Result<(), Error> {
        self.stride_freely(time, span);
        self.hold_at_doors(world, span);
        self.measure_busy_doors(world, trials)?;
        self.queues.values_mut().for_each(|queue| queue.approaches.clear());
        Ok(())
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

    /// A queue moves at its door's pace, so those in one neither add to the density nor feel it.
    fn slow_in_crowds(&mut self) {
        let member = |&at: &usize| {
            let Motion { position, course, .. } = self.motions[at];
            Member { traveller: at, position, course, group: self.travellers[at].group }
        };
        self.throng.gather(self.moving.iter().filter(|&&at| !self.progress[at].queued).map(member));
        let half_speed_density = self.jumping.half_speed_density / self.bulk();
        for (member, density) in self.throng.members().iter().zip(self.throng.densities(self.jumping.oncoming)) {
            self.motions[member.traveller].stride *= (1.0 + (density / half_speed_density).powi(2)).recip().max(CRAWL);
        }
    }

    /// Without this, everyone who shares a corner or a goal would end up on one line.
    fn edge_apart(&mut self, floor: &Floor) {
        let members = self.throng.members();
        let ends =
            members.iter().map(|member| self.travellers[member.traveller].place(&self.progress[member.traveller]).0);
        let steps = self.throng.sidesteps(&ends.collect::<Vec<_>>(), self.jumping.elbow_room);
        for (member, step) in members.iter().zip(steps).filter(|(_, step)| *step != Vec2::ZERO) {
            let (traveller, progress) = (&self.travellers[member.traveller], &mut self.progress[member.traveller]);
            let (point, course) = traveller.itinerary.at(progress.distance);
            let fits = |aside: &f32| floor.is_clear(point, point + course.perp() * *aside, 0.9 * traveller.radius);
            let wanted = progress.aside + step.y.clamp(-SIDESTEP * self.jumping.tick, SIDESTEP * self.jumping.tick);
            progress.aside = [wanted, wanted / 2.0].into_iter().find(fits).unwrap_or(0.0);
            self.motions[member.traveller].debt = -step.x * HOLDING_BACK;
        }
    }

    /// How many times more floor these people take up than those of the default size. Part of it is the gap between
    /// them, which does not grow.
    fn bulk(&self) -> f32 {
        ((self.mean_radius + 0.08) / (Agent::DEFAULT_RADIUS + 0.08)).powi(2)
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

    fn hold_at_doors(&mut self, world: &World, span: f32) {
        for &at in &self.moving {
            let (motion, progress) = (&self.motions[at], &mut self.progress[at]);
            let (queued, free_speed) = (std::mem::take(&mut progress.queued), self.travellers[at].speed);
            let near = motion.crossings.iter().rev().map(|crossing| (crossing, crossing.distance - progress.distance));
            for (&Crossing { door, side, .. }, gap) in near.take_while(|(_, gap)| *gap < QUEUE_REACH + motion.stride) {
                let new = || Queue::new(self.doors.all()[door as usize], self.jumping.door_flow);
                let (traveller, speed, allowed) = (at as u32, motion.stride / span, motion.stride);
                let approach =
                    Approach { traveller, side, gap: gap.max(0.0), speed, free_speed, allowed, queued, turn: None };
                self.queues.entry(door).or_insert_with(new).approaches.push(approach);
            }
        }
        let area_each = self.bulk() / self.jumping.queue_density;
        for queue in self.queues.values_mut() {
            queue.marshal(world.floor(), span, area_each);
            for approach in &queue.approaches {
                let at = approach.traveller as usize;
                self.motions[at].stride = self.motions[at].stride.min(approach.allowed);
                self.progress[at].queued |= approach.queued;
            }
        }
    }

    fn measure_busy_doors(&mut self, world: &mut World, rehearsals: &mut Rehearsals) -> Result<(), Error> {
        for queue in self.queues.values_mut().filter(|queue| self.jumping.measure_doors && !queue.is_measured) {
            let typical = queue.approaches.iter().filter(|approach| approach.queued).nth(LONG_QUEUE);
            let Some(agent) = typical.and_then(|approach| world.agent(self.travellers[approach.traveller as usize].id))
            else {
                continue;
            };
            let sample = Sample::new(agent.behaviour(), self.mean_radius, mean(self.travellers, |one| one.speed));
            queue.set_flow(rehearsals.flow(world, sample, queue.door)?);
            queue.is_measured = true;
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
            while motion.crossings.pop_if(|crossing| stride > (crossing.distance - before).max(0.0)).is_some() {}
            motion.last_stride = stride;
            // Someone who is off the route heads for its next corner, and so comes back to it.
            progress.aside *= 1.0 - stride / traveller.itinerary.to_next_corner(before).max(2.0 * stride + 1e-6);
            let late = (traveller.since - time).max(0.0);
            traveller.advance(progress, stride, time + late, span - late as f32);
            progress.distance < traveller.itinerary.length()
        });
    }
}

fn mean(travellers: &[Traveller], value: impl Fn(&Traveller) -> f32) -> f32 {
    (travellers.iter().map(|traveller| f64::from(value(traveller))).sum::<f64>() / travellers.len().max(1) as f64)
        as f32
}
