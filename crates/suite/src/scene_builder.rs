//! Setting a scene at some angle and place.

use glam::{Affine2, Vec2};
use passerby_core::{Agent, Behaviour, Error, Floor, Polygon, World};
use passerby_routes::AStar;

use crate::Outcome;
use crate::run::Run;

/// The radius of the suite's people, in metres.
pub(crate) const RADIUS: f32 = 0.25;

type MakeBehaviour<'a> = &'a (dyn Fn() -> Result<Behaviour, Error> + Sync);

#[derive(Clone, Copy)]
pub(crate) struct SceneBuilder<'a> {
    behaviour: MakeBehaviour<'a>,
    pub(crate) placement: Affine2,
}

impl<'a> SceneBuilder<'a> {
    pub(crate) fn upright(behaviour: MakeBehaviour<'a>) -> Self {
        Self { behaviour, placement: Affine2::IDENTITY }
    }

    pub(crate) fn askew(behaviour: MakeBehaviour<'a>) -> Self {
        Self { behaviour, placement: Affine2::from_angle_translation(2.1, Vec2::new(-37.3, 61.7)) }
    }

    pub(crate) fn moved(&self, by: Vec2) -> Self {
        Self { placement: Affine2::from_translation(by) * self.placement, ..*self }
    }

    pub(crate) fn at(&self, point: impl Into<Vec2>) -> Vec2 {
        self.placement.transform_point2(point.into())
    }

    pub(crate) fn polygon(&self, corners: &[[f32; 2]]) -> Outcome<Polygon> {
        Ok(Polygon::new(corners.iter().map(|&corner| self.at(corner)))?)
    }

    pub(crate) fn rectangle(&self, [left, bottom]: [f32; 2], [right, top]: [f32; 2]) -> Outcome<Polygon> {
        self.polygon(&[[left, bottom], [right, bottom], [right, top], [left, top]])
    }

    /// A rectangular room less rectangular blocks.
    pub(crate) fn room(&self, size: [f32; 2], blocks: &[([f32; 2], [f32; 2])]) -> Outcome<Run> {
        let mut floor = Floor::new([self.rectangle([0.0, 0.0], size)?]);
        for &(corner, opposite) in blocks {
            floor.add_obstacle(self.rectangle(corner, opposite)?);
        }
        self.run_on(floor)
    }

    pub(crate) fn open_ground(&self) -> Outcome<Run> {
        self.run_on(Floor::open())
    }

    pub(crate) fn run_on(&self, floor: Floor) -> Outcome<Run> {
        let world = World::builder((self.behaviour)()?).floor(floor).router(AStar::default()).build();
        Ok(Run { world, dt: 0.1, to_scene: self.placement.inverse() })
    }

    pub(crate) fn bystander(&self, position: impl Into<Vec2>) -> Agent {
        Agent::new(self.at(position)).with_radius(RADIUS)
    }

    pub(crate) fn walker(&self, from: impl Into<Vec2>, to: impl Into<Vec2>) -> Agent {
        self.bystander(from).with_goal(self.at(to))
    }
}

/// `count` points in columns of `rows`, `spacing` apart, from `corner`.
pub(crate) fn block(corner: [f32; 2], count: u32, rows: u32, spacing: f32) -> impl Iterator<Item = Vec2> {
    (0..count).map(move |at| Vec2::from(corner) + Vec2::new((at / rows) as f32, (at % rows) as f32) * spacing)
}
