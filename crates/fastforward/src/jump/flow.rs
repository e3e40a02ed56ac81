//! The default method: everyone moves along their route in coarse ticks, slowed by crowds, queueing at doors
//! and keeping single file.

use std::collections::BTreeMap;

use glam::Vec2;
use passerby_core::{Error, Floor, World};

use super::Jumping;
use super::local_density::{LocalDensity, Member};
use crate::bottleneck::{
    Approach, Bottlenecks, Crossing, DoorTrials, Doors, InFile, QUEUE_REACH, Queue, RightOfWay, Sample, bulk,
    keep_order,
};
use crate::travel::{Progress, Traveller, parties};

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
    /// Doors are taken out as they are passed.
    bottlenecks: Bottlenecks,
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
    local_density: LocalDensity,
    queues: BTreeMap<u32, Queue>,
    mean_radius: f32,
    /// Those who stand in a narrow passage throughout.
    standing: Vec<InFile<'a>>,
}

impl<'a> Flow<'a> {
    pub(super) fn new(
        world: &World,
        jumping: &'a Jumping,
        doors: &'a Doors,
        travellers: &'a [Traveller],
        until: f64,
    ) -> Self {
        let motion = |traveller: &Traveller| {
            let reach = traveller.speed * (until - traveller.since) as f32 + QUEUE_REACH;
            Motion {
                bottlenecks: Bottlenecks::on(traveller, reach, world.floor(), doors, jumping.passing_room),
                ..Motion::default()
            }
        };
        let mut to_come: Vec<usize> = (0..travellers.len()).filter(|&at| travellers[at].speed > 0.0).collect();
        to_come.sort_by_key(|&at| travellers[at].since.to_bits());
        to_come.reverse();
        let standing = world.agents().filter(|agent| !agent.status().is_underway() || agent.preferred_speed() == 0.0);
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
            local_density: LocalDensity::default(),
            queues: BTreeMap::new(),
            mean_radius: mean(travellers, |traveller| traveller.radius),
            standing: standing
                .filter_map(|agent| InFile::body(world.floor(), agent, 0.0, jumping.passing_room))
                .collect(),
        }
    }

    pub(super) fn run(mut self, world: &mut World, door_trials: &mut DoorTrials) -> Result<Vec<Progress>, Error> {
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
                self.find_first_queues(world, door_trials, time, span)?;
            }
            self.stride_freely(time, span);
            self.slow_in_crowds();
            self.keep_parties_together();
            self.hold_at_doors(world, time, span);
            self.measure_busy_doors(world, door_trials)?;
            self.hold_in_file(world.floor(), span);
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
        trials: &mut DoorTrials,
        time: f64,
        span: f32,
    ) -> Result<(), Error> {
        self.stride_freely(time, span);
        self.hold_at_doors(world, time, span);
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
        self.local_density.gather(self.moving.iter().filter(|&&at| !self.progress[at].queued).map(member));
        let half_speed_density = self.jumping.half_speed_density / bulk(self.mean_radius);
        for (member, density) in
            self.local_density.members().iter().zip(self.local_density.densities(self.jumping.oncoming))
        {
            self.motions[member.traveller].stride *= (1.0 + (density / half_speed_density).powi(2)).recip().max(CRAWL);
        }
    }

    /// Without this, everyone who shares a corner or a goal would end up on one line.
    fn edge_apart(&mut self, floor: &Floor) {
        let members = self.local_density.members();
        let ends =
            members.iter().map(|member| self.travellers[member.traveller].place(&self.progress[member.traveller]).0);
        let steps = self.local_density.sidesteps(&ends.collect::<Vec<_>>(), self.jumping.elbow_room);
        for (member, step) in members.iter().zip(steps).filter(|(_, step)| *step != Vec2::ZERO) {
            let (traveller, progress) = (&self.travellers[member.traveller], &mut self.progress[member.traveller]);
            let (point, course) = traveller.itinerary.at(progress.distance);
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

    fn hold_at_doors(&mut self, world: &World, time: f64, span: f32) {
        let way = |&at: &usize| (&self.motions[at].bottlenecks, self.progress[at].distance, self.motions[at].stride);
        let right_of_way = RightOfWay::new(time, self.moving.iter().map(way));
        for &at in &self.moving {
            let (motion, progress) = (&self.motions[at], &mut self.progress[at]);
            let (queued, free_speed) = (std::mem::take(&mut progress.queued), self.travellers[at].speed);
            let barred = right_of_way.barred_door(&motion.bottlenecks, progress.distance);
            let near = motion
                .bottlenecks
                .crossings
                .iter()
                .rev()
                .map(|crossing| (crossing, crossing.distance - progress.distance));
            for (&Crossing { door, side, .. }, gap) in near.take_while(|(_, gap)| *gap < QUEUE_REACH + motion.stride) {
                let new = || Queue::new(self.doors.all()[door as usize], self.jumping.door_flow);
                let free = Approach::new(at, side, gap.max(0.0), motion.stride / span, span);
                let approach =
                    Approach { free_speed, allowed: motion.stride, queued, is_barred: barred == Some(door), ..free };
                self.queues.entry(door).or_insert_with(new).approaches.push(approach);
            }
        }
        let area_each = bulk(self.mean_radius) / self.jumping.queue_density;
        for queue in self.queues.values_mut() {
            queue.marshal(world.floor(), span, area_each);
            for approach in &queue.approaches {
                let at = approach.traveller as usize;
                self.motions[at].stride = self.motions[at].stride.min(approach.allowed);
                self.progress[at].queued |= approach.queued;
            }
        }
    }

    fn hold_in_file(&mut self, floor: &Floor, span: f32) {
        let in_file = |&at: &usize| {
            let (motion, distance) = (&self.motions[at], self.progress[at].distance);
            Some((at, InFile::traveller(&self.travellers[at], &motion.bottlenecks, distance, motion.stride)?))
        };
        let (places, mut people): (Vec<usize>, Vec<InFile>) = self.moving.iter().filter_map(in_file).unzip();
        people.extend(&self.standing);
        keep_order(&mut people, floor, span, self.jumping.time_gap);
        for (at, one) in places.into_iter().zip(people) {
            (self.motions[at].stride, self.progress[at].queued) = (one.stride, true);
        }
    }

    fn measure_busy_doors(&mut self, world: &mut World, door_trials: &mut DoorTrials) -> Result<(), Error> {
        for queue in self.queues.values_mut().filter(|_| self.jumping.measure_doors) {
            let typical = queue.to_be_measured();
            let Some(agent) = typical.and_then(|approach| world.agent(self.travellers[approach.traveller as usize].id))
            else {
                continue;
            };
            let sample = Sample::new(agent.behaviour(), self.mean_radius, self.travellers.iter().map(|one| one.speed));
            queue.set_measured_flow(door_trials.flow(world, sample, queue.door)?);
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
            while motion
                .bottlenecks
                .crossings
                .pop_if(|crossing| stride > (crossing.distance - before).max(0.0))
                .is_some()
            {}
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
