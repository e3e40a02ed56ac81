//! A lift's round: travel, open, let people out and in, close.

mod boarding;
mod car;
mod group;
mod places;

use glam::Vec2;

pub(crate) use self::car::Car;
use self::car::{Passenger, Phase, Stage};
pub(super) use self::group::share_calls;
use self::places::Disc;
use crate::building::underfoot::leave_link;
use crate::world::event;
use crate::world::roster::Roster;
use crate::{
    Agent, AgentId, Building, Door, Event, Gaze, LevelId, Lift, LinkId, PUNCTUALITY, Passage, Place, Status, Transfer,
};

/// How fast people step into and out of the car, in metres a second.
const STEPPING: f32 = 1.0;
/// Someone who is called boards from this near to the threshold, in metres.
const BOARDING_REACH: f32 = 0.5;
/// The door closes on those who are called when none has boarded for this many seconds.
const PATIENCE: f64 = 8.0;
/// Someone who cannot get in or out for this many seconds makes way for others, or steps out to the side.
const HESITATION: f64 = 1.5;

/// One lift, and all that it acts on.
pub(super) struct Shaft<'a> {
    building: &'a Building,
    link: LinkId,
    lift: &'a Lift,
    roster: &'a mut Roster,
    events: &'a mut Vec<Event>,
    time: f64,
}

impl<'a> Shaft<'a> {
    /// `None` for a link of the host's.
    pub(super) fn new(
        building: &'a Building,
        link: LinkId,
        roster: &'a mut Roster,
        events: &'a mut Vec<Event>,
        time: f64,
    ) -> Option<Self> {
        Some(Self { building, link, lift: building.link(link).lift()?, roster, events, time })
    }

    /// The `stranded` are stepping out, and have nowhere to go from here.
    pub(super) fn run(&mut self, car: &mut Car, elapsed: f32, stranded: &[AgentId]) {
        // The host may have removed or redirected some.
        let is_ours = |agent: &Agent| agent.transit.as_ref().is_some_and(|transit| transit.transfer.link == self.link);
        car.passengers.retain_mut(|one| {
            let agent = self.roster.get(one.id).filter(|agent| is_ours(agent));
            agent.inspect(|agent| one.load = self.lift.load_of(agent.radius)).is_some()
        });
        self.turn_away(car);
        self.divert(car);
        self.show_places(car);
        while self.time + PUNCTUALITY >= car.until && self.advance(car) {}
        self.carry(car, elapsed, stranded);
    }

    fn elevation(&self, stop: usize) -> f32 {
        self.building.elevation(self.building.link(self.link).stops()[stop].0)
    }

    fn threshold(&self, stop: usize) -> Place {
        let (level, point) = self.building.link(self.link).stops()[stop];
        Place::disc(point, BOARDING_REACH).on(level)
    }

    /// Does what is due in the present phase, and tells whether more may be.
    fn advance(&mut self, car: &mut Car) -> bool {
        // A wait of unknown length ends now, and a timed one when it was to.
        let now = if matches!(car.phase, Phase::Idle) || self.time - car.until > 1.0 { self.time } else { car.until };
        let (door, boarding) = (f64::from(self.lift.door_time), f64::from(self.lift.boarding_time));
        let (phase, lasts) = match car.phase {
            Phase::Idle | Phase::Closing => match car.next_stop(self.lift.capacity, |stop| self.elevation(stop)) {
                None => {
                    (car.phase, car.until) = (Phase::Idle, now);
                    return false;
                }
                Some(stop) if stop == car.stop => (Phase::Opening, door),
                Some(to) => (
                    Phase::Travelling { to },
                    self.lift.travel_time(self.elevation(to) - self.elevation(car.stop)).into(),
                ),
            },
            Phase::Travelling { to } => {
                car.stop = to;
                (Phase::Opening, door)
            }
            Phase::Opening | Phase::Alighting if self.is_way_out_blocked(car) => return false,
            Phase::Opening | Phase::Alighting => {
                let here = car.stop;
                let is_here = |one: &&mut Passenger| one.stage == Stage::Aboard && one.to == here;
                // Those nearest to the door go first.
                if let Some(next) = car.passengers.iter_mut().filter(is_here).max_by_key(|one| one.place) {
                    next.stage = Stage::Leaving;
                    (Phase::Alighting, boarding)
                } else if car.count(Stage::Leaving) > 0 {
                    return false;
                } else {
                    (Phase::Boarding, 0.0)
                }
            }
            Phase::Boarding => {
                self.call(car);
                if self.board(car) {
                    (Phase::Boarding, boarding)
                } else if car.count(Stage::Called) > 0 && self.time < car.since + PATIENCE {
                    return false;
                } else {
                    self.move_up(car);
                    (Phase::Closing, door.max(1e-3))
                }
            }
        };
        (car.phase, car.since, car.until) = (phase, now, now + lasts);
        true
    }

    /// Those who wait to ride from or to a landing that is covered look for another way. So do those who are cut off.
    fn turn_away(&mut self, car: &mut Car) {
        let is_cut_off = |agent: &Agent, threshold: Place| {
            let is_shut = |door: &Door| !door.is_open(self.time) || !door.admits(threshold.centre() - agent.position);
            agent.status == Status::NoRoute
                || self.building.has_door_between(threshold.level(), agent.position, threshold.centre(), is_shut)
        };
        let is_in_vain = |one: &mut Passenger| {
            let is_barred = || self.roster.get(one.id).is_some_and(|agent| is_cut_off(agent, self.threshold(one.from)));
            !one.is_in_the_car() && (self.is_covered(one.from) || self.is_covered(one.to) || is_barred())
        };
        for one in Vec::from_iter(car.passengers.extract_if(.., is_in_vain)) {
            let Some(agent) = self.roster.get_mut(one.id) else { continue };
            agent.transit.take().into_iter().for_each(|transit| agent.redirect(transit.goal));
        }
    }

    /// Those who were to get out here, where the landing is covered, are taken to the nearest that is not.
    fn divert(&mut self, car: &mut Car) {
        if !matches!(car.phase, Phase::Opening | Phase::Alighting) || !self.is_covered(car.stop) {
            return;
        }
        let distance = |&stop: &usize| (self.elevation(stop) - self.elevation(car.stop)).abs().to_bits();
        let stops = 0..self.building.link(self.link).stops().len();
        let nearest = stops.filter(|&stop| !self.is_covered(stop)).min_by_key(distance);
        // All who wait for this landing have been turned away.
        for one in car.passengers.iter_mut().filter(|one| one.to == car.stop) {
            one.stage = Stage::Aboard;
            let transit = self.roster.get_mut(one.id).and_then(|agent| agent.transit.as_mut());
            if let Some((transit, to)) = transit.zip(nearest) {
                (one.from, one.to, transit.transfer) = (car.stop, to, Transfer::new(self.link, car.stop, to));
            }
        }
    }

    /// Moves those who are in the car, or stepping into or out of it.
    fn carry(&mut self, car: &Car, elapsed: f32, stranded: &[AgentId]) {
        let (mut elevation, mut nearer) = (self.elevation(car.stop), car.stop);
        if let Phase::Travelling { to } = car.phase {
            elevation += self.lift.travelled(self.elevation(to) - elevation, (self.time - car.since) as f32);
            let distance = |&stop: &usize| (self.elevation(stop) - elevation).abs().to_bits();
            nearer = (0..self.building.link(self.link).stops().len()).min_by_key(distance).unwrap_or(to);
        }
        let threshold = self.threshold(nearer);
        for one in car.passengers.iter().filter(|one| one.is_in_the_car()) {
            let Some(radius) = self.roster.get(one.id).map(Agent::radius) else { continue };
            let way_out = (one.stage == Stage::Leaving).then(|| self.way_out(car, radius, stranded.contains(&one.id)));
            let Some(agent) = self.roster.get_mut(one.id) else { continue };
            let target = match way_out {
                None => places::in_car(self.lift, one.place, radius),
                Some(None) => self.lift.point(0.0, radius),
                Some(Some(spot)) => spot,
            };
            let position = places::through_the_door(self.lift, agent.position, target, STEPPING * elapsed);
            agent.velocity = (position - agent.position) / elapsed.max(1e-6);
            crate::locomotion::turn(
                agent,
                if position == target {
                    self.lift.point(0.0, -1.0) - self.lift.point(0.0, 0.0)
                } else {
                    agent.velocity
                },
                elapsed,
            );
            (agent.position, agent.gaze) = (position, Gaze::along(agent.heading));
            (agent.footing.elevation, agent.footing.level) = (elevation, threshold.level());
            if way_out == Some(Some(position)) {
                self.events
                    .extend(leave_link(agent, self.building, Some(position)).map(|kind| event(agent, self.time, kind)));
            }
        }
    }

    /// Where somebody steps out to, unless they must wait in the door.
    fn way_out(&self, car: &Car, radius: f32, is_stranded: bool) -> Option<Vec2> {
        let threshold = self.threshold(car.stop);
        let (level, taken) = (threshold.level(), self.bodies_on(threshold.level()));
        let aside = is_stranded.then(|| places::in_lobby(self.lift, self.building, level, radius, &taken)).flatten();
        let is_due = self.time >= car.since + HESITATION || places::gap_to(&taken, (threshold.centre(), radius)) >= 0.0;
        aside.or_else(|| {
            places::near_the_door(threshold.centre(), self.building.floor(level), radius, &taken).filter(|_| is_due)
        })
    }

    fn bodies_on(&self, level: LevelId) -> Vec<Disc> {
        self.roster.present().iter().filter(|it| it.stands_on(level)).map(|it| (it.position, it.radius)).collect()
    }

    /// By an obstacle, or by somebody who is waiting in the door to step out.
    fn is_way_out_blocked(&self, car: &Car) -> bool {
        let threshold = self.threshold(car.stop);
        let is_taken =
            || places::gap_to(&self.bodies_on(threshold.level()), (threshold.centre(), Agent::DEFAULT_RADIUS)) < 0.0;
        (self.is_covered(car.stop) && car.passengers.iter().any(|one| one.to == car.stop))
            || (car.count(Stage::Leaving) > 0 && is_taken())
    }

    /// By an obstacle.
    fn is_covered(&self, stop: usize) -> bool {
        let (level, point) = self.building.link(self.link).stops()[stop];
        !self.building.floor(level).contains(point)
    }
}
