//! Group control: among the lifts of one lobby, a call is answered by the car that will take it first.

use super::car::{Car, Passenger, Phase, Stage};
use crate::world::roster::Roster;
use crate::{Building, LinkId, Passage, Transfer};

/// Lifts whose doors are within this many metres, with nothing between them, share a lobby.
const LOBBY: f32 = 10.0;
/// Nobody is sent to another car to gain fewer seconds than this.
const WORTHWHILE: f32 = 3.0;
/// What a car is reckoned to lose by answering a call on another level, in seconds.
const OTHER_CALL: f32 = 12.0;

/// Hands those who wait over to whichever car is best for them now.
pub(in crate::world::passages) fn share_calls(building: &Building, cars: &mut [Car], roster: &mut Roster, time: f64) {
    for link in building.link_ids() {
        let mut at = 0;
        while let Some(&one) = cars[link.index()].passengers.get(at) {
            at += 1;
            let Some(agent) = roster.get_mut(one.id).filter(|_| one.stage == Stage::Waiting) else { continue };
            let wait =
                |ride: Transfer, ahead| wait_for(building, &cars[ride.link.index()], ride, (ahead, one.load), time);
            let others = building
                .link_ids()
                .filter(|&other| other != link && building.link(other).serves(agent.radius, agent.mobility));
            let rides = others.filter_map(|other| same_ride(building, Transfer::new(link, one.from, one.to), other));
            let best = rides.map(|ride| (wait(ride, usize::MAX), ride)).min_by(|a, b| a.0.total_cmp(&b.0));
            let is_better =
                |best: &(f32, Transfer)| best.0 + WORTHWHILE < wait(Transfer::new(link, one.from, one.to), at - 1);
            if let Some(((_, ride), transit)) = best.filter(is_better).zip(agent.transit.as_mut()) {
                (transit.transfer, at) = (ride, at - 1);
                cars[link.index()].passengers.remove(at);
                cars[ride.link.index()].passengers.push(Passenger {
                    from: ride.from,
                    to: ride.to,
                    stage: Stage::Unplaced,
                    ..one
                });
            }
        }
    }
}

/// The ride in the lift `other` between the same two lobbies, if it has one.
fn same_ride(building: &Building, ride: Transfer, other: LinkId) -> Option<Transfer> {
    let stop_beside = |stop: usize| {
        let (level, here) = building.link(ride.link).stops()[stop];
        building.link(other).stops().iter().position(|&(its_level, there)| {
            its_level == level
                && here.distance(there) < LOBBY
                && building.floor(level).is_clear(here, there, 0.0)
                && !building.has_door_between(level, here, there, |_| true)
        })
    };
    building.link(other).lift()?;
    Some(Transfer::new(other, stop_beside(ride.from)?, stop_beside(ride.to)?))
}

/// The seconds until `car` opens with room for this `load`, behind the first `ahead` of its passengers.
fn wait_for(building: &Building, car: &Car, ride: Transfer, (ahead, load): (usize, f32), time: f64) -> f32 {
    let link = building.link(ride.link);
    let Some(lift) = link.lift() else { return f32::INFINITY };
    let height = |stop: usize| building.elevation(link.stops()[stop].0);
    let (here, way) = (height(ride.from), height(ride.to) - height(ride.from));
    let mut at = height(if let Phase::Travelling { to } = car.phase { to } else { car.stop });
    let mut seconds = (car.until - time).max(0.0) as f32;
    let mut riders =
        Vec::from_iter(car.passengers.iter().filter(|one| matches!(one.stage, Stage::Aboard | Stage::Called)));
    riders.sort_by_key(|one| (height(one.to) - at).abs().to_bits());
    let mut taken: f32 = riders.iter().map(|one| one.load).sum();
    // It sets its riders down one by one, unless it comes by on the way and is going the same way.
    for rider in riders {
        let end = height(rider.to);
        let has_left = at == here && car.phase == Phase::Closing;
        if (end - here) * way > 0.0 && (here - at) * way >= 0.0 && !has_left && taken + load <= lift.capacity as f32 {
            break;
        }
        seconds += lift.boarding_time + if end == at { 0.0 } else { lift.travel_time(end - at) + 2.0 * lift.door_time };
        (at, taken) = (end, taken - rider.load);
    }
    let before = car.passengers.iter().take(ahead).filter(|one| matches!(one.stage, Stage::Waiting | Stage::Unplaced));
    let queue: f32 = before.filter(|one| one.from == ride.from).map(|one| one.load).sum();
    let full_loads = ((taken + queue + load - 0.5) / lift.capacity as f32).floor();
    let other_calls =
        (0..link.stops().len()).filter(|&stop| stop != ride.from && at != here && car.waiting_at(stop) > 0.0);
    seconds + lift.travel_time(here - at) + full_loads * link.round_trip() + OTHER_CALL * other_calls.count() as f32
}
