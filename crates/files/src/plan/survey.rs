//! All that a plan's file holds.

use std::collections::BTreeMap;

use super::Plan;
use super::options::PlanOptions;
use crate::{Error, Point, Polygon};

/// What a plan's file holds and how it is best read: enough to write a first scenario.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Survey {
    /// The options that were given, and those that had to be guessed.
    pub options: PlanOptions,
    /// The layers of a drawing that have anything on them.
    pub layers: Vec<Layer>,
    /// At least one. The levels are from the lowest up, and the landings follow them.
    pub storeys: Vec<Storey>,
    /// The straight flights between them.
    pub stairs: Vec<Stair>,
    /// What was guessed, or left out of the whole. Each storey's plan has its own too.
    pub warnings: Vec<String>,
}

/// A layer of a drawing.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Layer {
    /// As the drawing spells it.
    pub name: String,
    /// How many things of each kind it has, with blocks expanded.
    pub contents: BTreeMap<String, usize>,
    /// Whether it is frozen or switched off.
    pub is_hidden: bool,
    /// Whether it was read as walls.
    pub is_walls: bool,
}

/// One level of a [`Survey`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Storey {
    /// What [`PlanOptions::storey`] calls it; empty in a file without levels.
    pub name: String,
    /// The height of its floor, in metres.
    pub elevation: f64,
    /// Its floor.
    pub plan: Plan,
    /// Whether it is only where a stair turns. No option reads it from the file.
    pub is_landing: bool,
    /// The doorways that the file marks as entrances to the building.
    pub entrances: Vec<[Point; 2]>,
    /// The gaps in a drawing's outer wall, which may be doors or windows.
    pub openings: Vec<[Point; 2]>,
    /// If parts of the floor are cut off from each other, a simple area within the main one.
    pub main_area: Option<Polygon>,
    /// Whether an entrance or an exit can be reached from there.
    pub leads_out: bool,
}

/// A straight flight.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stair {
    /// An index into [`Survey::storeys`], and the edge of the flight there. An escalator runs from here.
    pub foot: (usize, [Point; 2]),
    /// The other end.
    pub head: (usize, [Point; 2]),
    /// Whether it moves.
    pub is_escalator: bool,
}

/// Why a file is read.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// For one floor, as the options say.
    Floor,
    /// For everything, guessing the options that are missing.
    Survey,
}

impl Survey {
    pub(super) fn of(plan: Plan, options: &PlanOptions) -> Self {
        Self { options: options.clone(), storeys: vec![Storey { plan, ..Storey::default() }], ..Self::default() }
    }

    pub(super) fn into_plan(self) -> Result<Plan, Error> {
        let mut plan = self.storeys.into_iter().next().unwrap_or_default().plan;
        plan.warnings.extend(self.warnings);
        plan.with_floor()
    }
}
