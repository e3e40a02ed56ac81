//! Sizes that no building has, and the unit that would explain them.

use super::Plan;
use super::options::{PlanOptions, PlanUnit};
use crate::Error;
use crate::polygon::{Polygon, perimeter};

/// No floor is smaller or, unless it is a town, larger than this from end to end. In metres, as are the rest.
const SMALLEST: f64 = 1.0;
const LARGEST: f64 = 5000.0;
/// A large plan whose rooms and ways are on average wider than this has been blown up.
const WIDEST: f64 = 100.0;
const USUAL_SIDE: std::ops::Range<f64> = 3.0..500.0;
const USUAL_DOOR: std::ops::Range<f64> = 0.55..1.3;
const POSSIBLE_DOOR: std::ops::Range<f64> = 0.35..3.0;

/// What a drawing shows of its unit, in that unit.
#[derive(Clone, Copy)]
pub(super) struct Evidence {
    pub(super) size: [f64; 2],
    /// The usual radius of the doors' swings.
    pub(super) door: Option<f64>,
}

impl Evidence {
    fn side(self) -> f64 {
        self.size[0].max(self.size[1])
    }

    pub(super) fn likely_unit(self) -> Option<PlanUnit> {
        let fitting = |length: f64, usual: std::ops::Range<f64>| {
            PlanUnit::ALL.into_iter().find(|unit| usual.contains(&(length * unit.metres())))
        };
        self.door.and_then(|door| fitting(door, USUAL_DOOR)).or_else(|| fitting(self.side(), USUAL_SIDE))
    }

    /// Why the drawing cannot have this many metres to a unit, if it should be no more than `largest` across.
    pub(super) fn objection(self, metres: f64, largest: f64) -> Option<String> {
        let [width, height] = self.size.map(|side| shown(side * metres));
        if !(SMALLEST..=largest.min(LARGEST)).contains(&(self.side() * metres)) {
            return Some(format!("the plan would be {width} by {height} m"));
        }
        let door = self.door.map(|door| door * metres).filter(|door| !POSSIBLE_DOOR.contains(door))?;
        Some(format!("the doors would be {} m wide", shown(door)))
    }

    pub(super) fn advice(self) -> String {
        match self.likely_unit() {
            Some(unit) => {
                let [width, height] = self.size.map(|side| shown(side * unit.metres()));
                format!("its unit is the likely cause: `unit` = \"{unit}\" makes it {width} by {height} m")
            }
            None => "its unit is the likely cause: give `unit` or `scale`".to_owned(),
        }
    }
}

fn shown(metres: f64) -> String {
    format!("{metres:.*}", if metres < 1.0 { 3 } else { usize::from(metres < 100.0) })
}

/// Refuses a floor that is too small for anyone, and warns of one that is too large unless an option says that it is.
pub(super) fn doubt(plan: &Plan, options: &PlanOptions) -> Result<Option<String>, Error> {
    let (size, given) = (plan.bounds().size(), options.metres_per_unit()?);
    let evidence = Evidence { size: size.map(|side| side / given.unwrap_or(1.0)), door: None };
    let (side, [width, height]) = (size[0].max(size[1]), size.map(shown));
    if side < SMALLEST && !plan.walkable.is_empty() {
        return Err(Error::new(format!("the floor is only {width} by {height} m; {}", evidence.advice())));
    }
    let area: f64 = plan.walkable.iter().map(Polygon::area).sum();
    let is_blown_up = side > USUAL_SIDE.end && 2.0 * area > WIDEST * perimeter(&plan.walkable);
    let is_doubtful = (side > LARGEST || is_blown_up) && options.unit != Some(PlanUnit::Metres);
    Ok(is_doubtful.then(|| {
        let advice = if given.is_some() { "check `unit` and `scale`".to_owned() } else { evidence.advice() };
        format!("the floor is {width} by {height} m, which no building is; {advice}")
    }))
}
