//! A lift's round: travel, open, let people out and in, close.

mod car;
mod places;

use glam::Vec2;

pub(crate) use self::car::Car;
use self::car::{Passenger, Phase, Stage};
use crate::building::underfoot::leave_link;
use crate::world::event;
use crate::world::roster::Roster;
use crate::{Agent, Building, Event, EventKind, Gaze, Goal, Lift, LinkId, PUNCTUALITY, Place, Status, Transfer};

/// How fast people step into and out of the car, in metres a second.
const STEPPING: f32 = 1.0;
/// Someone who is called boards from this near to the threshold, in metres.
const BOARDING_REACH: f32 = 0.5;
/// The door closes on those who are called when none has boarded for this many seconds. Someone who cannot step out
/// for as long pushes into the crowd.
const PATIENCE: f64 = 8.0;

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

    pub(super) fn run(&mut self, car: &mut Car, elapsed: f32) {
        // The host may have removed or redirected some.
        let is_ours = |agent: &Agent| agent.transit.as_ref().is_some_and(|transit| transit.transfer.link == self.link);
        car.passengers.retain(|one| self.roster.get(one.id).is_some_and(is_ours));
        self.turn_away(car);
        self.divert(car);
        self.show_places(car);
        while self.time + PUNCTUALITY >= car.until && self.advance(car) {}
        self.carry(car, elapsed);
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
                    car.passengers
                        .iter_mut()
                        .filter(|one| one.stage == Stage::Called)
                        .for_each(|one| one.stage = Stage::Unplaced);
                    (Phase::Closing, door.max(1e-3))
                }
            }
        };
        (car.phase, car.since, car.until) = (phase, now, now + lasts);
        true
    }

    /// Those who wait to ride from or to a landing that is covered look for another way.
    fn turn_away(&mut self, car: &mut Car) {
        let is_in_vain =
            |one: &mut Passenger| !one.is_in_the_car() && (self.is_covered(one.from) || self.is_covered(one.to));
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

    /// Sends newcomers to their places beside the door.
    fn show_places(&mut self, car: &mut Car) {
        while let Some(at) = car.passengers.iter().position(|one| one.stage == Stage::Unplaced) {
            let Passenger { id, from, .. } = car.passengers[at];
            let place = car.free_place(|one| one.stage == Stage::Waiting && one.from == from);
            (car.passengers[at].stage, car.passengers[at].place) = (Stage::Waiting, place);
            let threshold = self.threshold(from);
            let Some(agent) = self.roster.get_mut(id) else { continue };
            let floor = self.building.floor(threshold.level());
            let spot = places::in_lobby(self.lift, floor, agent.radius, place).unwrap_or(agent.position);
            let goal = Goal::new(Place::disc(spot, 0.2).on(threshold.level())).and_wait();
            agent.redirect(goal.facing(self.lift.point(0.0, 0.0) - spot));
        }
    }

    /// Calls to the door as many as there is room for, first come first.
    fn call(&mut self, car: &mut Car) {
        car.choose_direction(self.lift.capacity, |stop| self.elevation(stop));
        let (threshold, mut room) =
            (self.threshold(car.stop), car.room(self.lift.capacity).saturating_sub(car.count(Stage::Called)));
        for one in &mut car.passengers {
            let goes_its_way = (self.elevation(one.to) > self.elevation(one.from)) == car.is_upward;
            if room > 0 && one.stage == Stage::Waiting && one.from == car.stop && goes_its_way {
                (one.stage, room) = (Stage::Called, room - 1);
                self.roster
                    .get_mut(one.id)
                    .into_iter()
                    .for_each(|agent| agent.redirect(Goal::new(threshold.clone()).and_wait()));
            }
        }
    }

    /// Takes in the nearest of those called, if one is at the threshold.
    fn board(&mut self, car: &mut Car) -> bool {
        let (threshold, place) = (self.threshold(car.stop).centre(), car.free_place(|one| one.stage == Stage::Aboard));
        let gap = |one: &Passenger| {
            self.roster.get(one.id).map_or(f32::MAX, |agent| agent.position.distance(threshold) - agent.radius)
        };
        let called =
            car.passengers.iter_mut().filter(|one| one.stage == Stage::Called && gap(one) <= 2.0 * BOARDING_REACH);
        let Some(one) = called.min_by(|a, b| gap(a).total_cmp(&gap(b))) else { return false };
        (one.stage, one.place) = (Stage::Aboard, place);
        if let Some(agent) = self.roster.get_mut(one.id) {
            agent.transit.iter_mut().for_each(|transit| transit.is_aboard = true);
            (agent.status, agent.wanted_velocity, agent.signals) = (Status::Riding, Vec2::ZERO, Default::default());
            self.events.push(event(agent, self.time, EventKind::EntersLink(self.link)));
        }
        true
    }

    /// Moves those who are in the car, or stepping into or out of it.
    fn carry(&mut self, car: &Car, elapsed: f32) {
        let (mut elevation, mut nearer) = (self.elevation(car.stop), car.stop);
        if let Phase::Travelling { to } = car.phase {
            elevation += self.lift.travelled(self.elevation(to) - elevation, (self.time - car.since) as f32);
            let distance = |&stop: &usize| (self.elevation(stop) - elevation).abs().to_bits();
            nearer = (0..self.building.link(self.link).stops().len()).min_by_key(distance).unwrap_or(to);
        }
        let threshold = self.threshold(nearer);
        for one in car.passengers.iter().filter(|one| one.is_in_the_car()) {
            let is_leaving = one.stage == Stage::Leaving;
            let is_blocked = is_leaving && self.time < car.since + PATIENCE && self.is_taken(&threshold);
            let Some(agent) = self.roster.get_mut(one.id) else { continue };
            let target = match (is_leaving, is_blocked) {
                (false, _) => places::in_car(self.lift, one.place),
                (true, true) => self.lift.point(0.0, agent.radius),
                (true, false) => threshold.centre(),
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
            if position == threshold.centre() && is_leaving {
                self.events.extend(leave_link(agent, self.building).map(|kind| event(agent, self.time, kind)));
            }
        }
    }

    /// By an obstacle, or by somebody who is waiting in the door to step out.
    fn is_way_out_blocked(&self, car: &Car) -> bool {
        (self.is_covered(car.stop) && car.passengers.iter().any(|one| one.to == car.stop))
            || (car.count(Stage::Leaving) > 0 && self.is_taken(&self.threshold(car.stop)))
    }

    /// By an obstacle.
    fn is_covered(&self, stop: usize) -> bool {
        let (level, point) = self.building.link(self.link).stops()[stop];
        !self.building.floor(level).contains(point)
    }

    fn is_taken(&self, spot: &Place) -> bool {
        let stands_there =
            |agent: &Agent| agent.position.distance_squared(spot.centre()) < (2.0 * agent.radius).powi(2);
        self.roster
            .present()
            .iter()
            .any(|it| stands_there(it) && it.status != Status::Riding && it.footing.level == spot.level())
    }
}
