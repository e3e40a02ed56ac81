//! Waiting before a lift, and getting in.

use glam::Vec2;

use super::car::{Car, Passenger, Stage};
use super::{BOARDING_REACH, HESITATION, Shaft, places};
use crate::world::event;
use crate::{Agent, EventKind, Goal, Place, Status};

impl Shaft<'_> {
    /// Sends newcomers to their places beside the door.
    pub(super) fn show_places(&mut self, car: &mut Car) {
        while let Some(one) = car.passengers.iter_mut().find(|one| one.stage == Stage::Unplaced) {
            let (id, level) = (one.id, self.threshold(one.from).level());
            one.stage = Stage::Waiting;
            let is_placed =
                |other: &Agent| !car.passengers.iter().any(|it| it.id == other.id && it.stage == Stage::Unplaced);
            let others =
                self.roster.present().iter().filter(|it| it.id != id && it.stands_on(level) && it.transit.is_some());
            let place_of =
                |other: &Agent| (other.goal.destinations.first().map_or(other.position, Place::centre), other.radius);
            let taken = Vec::from_iter(others.filter(|other| is_placed(other)).map(place_of));
            let Some(agent) = self.roster.get_mut(id) else { continue };
            let spot =
                places::in_lobby(self.lift, self.building, level, agent.radius, &taken).unwrap_or(agent.position);
            agent.redirect(
                Goal::new(Place::disc(spot, 0.2).on(level)).and_wait().facing(self.lift.point(0.0, 0.0) - spot),
            );
        }
    }

    /// As the door closes, those who are left behind move up, and take their turns from the door outwards.
    pub(super) fn move_up(&self, car: &mut Car) {
        let mut left =
            Vec::from_iter(car.passengers.extract_if(.., |one| !one.is_in_the_car() && one.from == car.stop));
        left.sort_by_key(|one| (one.stage != Stage::Called && one.load == 1.0, self.gap(one).to_bits()));
        car.passengers.extend(left.into_iter().map(|one| Passenger { stage: Stage::Unplaced, ..one }));
    }

    /// Calls to the door as many as there is room for, first come first. If those are slow to come, it calls the
    /// nearest of the others too, so that the car does not leave with room.
    pub(super) fn call(&mut self, car: &mut Car) {
        car.choose_direction(self.lift.capacity, |stop| self.elevation(stop));
        let (threshold, free) = (self.threshold(car.stop), self.lift.capacity as f32 - car.load(Stage::Aboard));
        let (stop, is_upward, mut room) = (car.stop, car.is_upward, free - car.load(Stage::Called));
        let may_ride = |one: &Passenger| {
            one.from == stop && one.load <= free && (self.elevation(one.to) > self.elevation(one.from)) == is_upward
        };
        let is_slow = self.time > car.since + HESITATION && car.count(Stage::Aboard) > 0;
        let nearest = car.waiting().filter(|one| is_slow && may_ride(one)).min_by_key(|one| self.gap(one).to_bits());
        let (nearest, mut called) = (nearest.map(|one| one.id), Vec::new());
        for one in &mut car.passengers {
            if one.stage == Stage::Called && one.load > free {
                one.stage = Stage::Unplaced;
            } else if one.stage == Stage::Waiting && may_ride(one) && (one.load <= room || nearest == Some(one.id)) {
                (one.stage, room) = (Stage::Called, room - one.load);
                called.push(one.id);
            }
        }
        // Someone who was held up has settled for a spot short of the door.
        let is_short = |one: &&Passenger| {
            let stands = self.roster.get(one.id).is_some_and(|agent| agent.status == Status::AwaitingLift);
            one.stage == Stage::Called && stands && self.gap(one) > 2.0 * BOARDING_REACH
        };
        called.extend(car.passengers.iter().filter(is_short).map(|one| one.id));
        for id in called {
            self.roster
                .get_mut(id)
                .into_iter()
                .for_each(|agent| agent.redirect(Goal::new(threshold.clone()).and_wait()));
        }
    }

    /// Takes in the nearest of those called, if one is at the threshold.
    pub(super) fn board(&mut self, car: &mut Car) -> bool {
        let body = |one: &Passenger| {
            self.roster.get(one.id).map(|it| (places::in_car(self.lift, one.place, it.radius), it.radius))
        };
        let taken = Vec::from_iter(car.passengers.iter().filter(|one| one.stage == Stage::Aboard).filter_map(body));
        let called =
            car.passengers.iter_mut().filter(|one| one.stage == Stage::Called && self.gap(one) <= 2.0 * BOARDING_REACH);
        let Some(one) = called.min_by_key(|one| self.gap(one).to_bits()) else { return false };
        let Some(agent) = self.roster.get_mut(one.id) else { return false };
        (one.stage, one.place) = (Stage::Aboard, places::free_in_car(self.lift, agent.radius, &taken));
        agent.transit.iter_mut().for_each(|transit| transit.is_aboard = true);
        (agent.status, agent.wanted_velocity, agent.signals) = (Status::Riding, Vec2::ZERO, Default::default());
        self.events.push(event(agent, self.time, EventKind::EntersLink(self.link)));
        true
    }

    /// How far somebody's body is from the threshold where they wait.
    fn gap(&self, one: &Passenger) -> f32 {
        let threshold = self.threshold(one.from).centre();
        self.roster.get(one.id).map_or(f32::MAX, |agent| (agent.position.distance(threshold) - agent.radius).max(0.0))
    }
}
