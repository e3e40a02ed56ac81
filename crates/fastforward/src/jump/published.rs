//! The two published methods: a steady speed throughout, less a random loss.

use std::f32::consts::PI;

use glam::Vec2;
use passerby_core::{Floor, Nearby, Place, Planner, Random, World, math};

use crate::travel::{Progress, Traveller, parties};

/// Density is counted over this area, in square metres: one cell of the laboratory's grid.
const CELL_AREA: f32 = 4.0;
/// The Weibull shape and scale of the loss of speed for 1, 2, ... 8 people in that area.
const LOSSES: [(f32, f32); 8] = [
    (0.705, 0.0196),
    (0.775, 0.0384),
    (0.822, 0.0452),
    (0.920, 0.0651),
    (1.097, 0.0769),
    (1.040, 0.0776),
    (1.254, 0.0802),
    (1.942, 0.0972),
];
/// The floor that one person is reckoned to take up, in square metres.
const FOOTPRINT: f32 = 0.6;

/// Silva et al.: the distance walked is laid along the route.
pub(super) fn along_paths(world: &mut World, travellers: &[Traveller], until: f64) -> Vec<Progress> {
    let progress =
        |(traveller, loss): (&Traveller, f32)| traveller.progress_at(until, (traveller.speed - loss).max(0.0));
    travellers.iter().zip(losses(world, travellers)).map(progress).collect()
}

/// Bianco et al.: it is laid along the straight line to each stop. Those who stop short get a new itinerary that ends
/// where they land.
pub(super) fn along_lines(world: &mut World, travellers: &mut [Traveller], until: f64) -> Vec<Progress> {
    let (losses, ease) = (losses(world, travellers), 1.0 - complexity(world.floor(), world.agents().len()));
    let planner = world.planner();
    let progress = |(traveller, loss): (&mut Traveller, f32)| {
        let straight = Traveller { itinerary: traveller.itinerary.straightened(), ..traveller.clone() };
        let progress = straight.progress_at(until, (traveller.speed * ease - loss).max(0.0));
        if progress.distance < straight.itinerary.length() {
            let passed = progress.times.len();
            let fork = straight.itinerary.stops()[..passed].last().map_or(0.0, |stop| stop.distance);
            let way = way_to_line(planner, &straight, fork, progress.distance);
            traveller.itinerary = traveller.itinerary.diverted(passed, way);
        }
        Progress { distance: traveller.itinerary.length(), ..progress }
    };
    travellers.iter_mut().zip(losses).map(progress).collect()
}

/// The way from `fork` metres along a straight itinerary to the free spot nearest to `distance` metres along it. If
/// that spot is sealed off, an earlier one is taken.
fn way_to_line(planner: Planner, straight: &Traveller, fork: f32, distance: f32) -> Vec<Vec2> {
    let from = straight.itinerary.at(fork).0;
    let way = |part: u8| {
        let point = straight.itinerary.at(fork + (distance - fork) * f32::from(part) / 8.0).0;
        let spot = planner.world().floor().nearest_free(point, straight.radius)?;
        planner.leg(from, straight.radius, &[Place::disc(spot, 0.0)])
    };
    (1..=8).rev().find_map(way).map_or_else(Vec::new, |leg| leg.points)
}

/// The factor IP for each traveller, in metres a second. A party shares one.
fn losses(world: &mut World, travellers: &[Traveller]) -> Vec<f32> {
    let mut nearby = Nearby::default();
    let draw = |traveller: &Traveller| {
        let scene = world.agent(traveller.id).map_or(world.scene().0, |agent| world.scene_of(agent));
        scene.bodies_within(traveller.start(), (CELL_AREA / PI).sqrt(), &mut nearby);
        let (shape, scale) = LOSSES[nearby.len().clamp(1, LOSSES.len()) - 1];
        let mut random = Random::new(scene.seed(), traveller.number.into(), "jump loss").fork(scene.time().to_bits());
        scale * math::powf(-math::ln(1.0 - random.unit()), shape.recip())
    };
    let mut losses: Vec<f32> = travellers.iter().map(draw).collect();
    for members in parties(travellers) {
        let mean = members.iter().map(|&at| losses[at]).sum::<f32>() / members.len() as f32;
        members.iter().for_each(|&at| losses[at] = mean);
    }
    losses
}

/// The factor EC: people and free-standing obstacles over the free area.
fn complexity(floor: &Floor, people: usize) -> f32 {
    if floor.is_open() {
        return 0.0;
    }
    let area = |ring: &[Vec2]| ring.windows(2).map(|edge| (edge[0] - ring[0]).perp_dot(edge[1] - ring[0]) / 2.0).sum();
    let areas: Vec<f32> = floor.rings().map(area).collect();
    let obstacles = -areas.iter().filter(|&&area| area < 0.0).sum::<f32>();
    ((FOOTPRINT * people as f32 + obstacles) / areas.iter().sum::<f32>()).min(1.0)
}
