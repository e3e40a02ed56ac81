//! A building as version 2 of a snapshot stored it. The fields and their order never change.

use std::ops::Range;

use glam::Vec2;
use serde::Deserialize;

use super::{Building, Layout};
use crate::{Error, LevelId};

#[derive(Deserialize)]
#[serde(try_from = "Layout<Door>")]
pub(crate) struct BuildingV2(pub(crate) Building);

#[derive(Deserialize)]
struct Door {
    level: LevelId,
    line: [Vec2; 2],
    rate: Option<f32>,
    direction: Option<Vec2>,
    open: Option<Vec<Range<f64>>>,
    held_open: Option<bool>,
    next_turn: f64,
    delay: f32,
    delay_since: f64,
}

impl TryFrom<Layout<Door>> for BuildingV2 {
    type Error = Error;

    fn try_from(Layout { levels, flights, links, doors, zones, smoke }: Layout<Door>) -> Result<Self, Error> {
        let door =
            |Door { level, line, rate, direction, open, held_open, next_turn, delay, delay_since }| super::Door {
                level,
                line,
                rate,
                direction,
                open,
                held_open,
                next_turn,
                delay,
                delay_since,
                leftward_rate: None,
            };
        Layout { levels, flights, links, doors: doors.into_iter().map(door).collect(), zones, smoke }
            .try_into()
            .map(Self)
    }
}
