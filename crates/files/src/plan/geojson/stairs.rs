//! Straight flights from the steps and stairwells of an indoor map.

use super::element::{Element, Geometry, Kind, Steps};
use super::features::Feature;
use super::floor::Tally;
use crate::plan::Plan;
use crate::plan::survey::{Stair, Storey, Survey};
use crate::polygon::edge_index::EdgeIndex;
use crate::polygon::vector::{along, centred, direction, dot, left, length, minus, moved, segments};
use crate::polygon::{edges, simplify};
use crate::{Point, Polygon};

/// What is assumed where the map is silent. In metres, as are the rest.
const WIDTH: f64 = 1.5;
const LANDING: f64 = 1.1;
const NARROWEST: f64 = 0.7;
/// A flight may reach this far into the wall beside it, so that no crack is left.
const OVERHANG: f64 = 0.07;
/// The room that is needed before a flight.
const APPROACH: f64 = 0.5;
/// How far the end of a flight may be moved outwards or inwards to meet its floor, in the order of trying.
const SHIFTS: [f64; 7] = [0.0, 0.15, -0.3, 0.3, -0.6, 0.5, -0.9];
/// Rise over run.
const STEEPEST: f64 = 1.0;

struct Builder<'a> {
    survey: &'a mut Survey,
    floors: Vec<EdgeIndex>,
    tally: Tally,
}

/// The middle line of a stair, from its lower end to its upper.
struct Course {
    path: Vec<Point>,
    width: f64,
}

pub(super) fn add(elements: &[Element], features: &[Feature], survey: &mut Survey) {
    let floors = survey.storeys.iter().map(|storey| EdgeIndex::of(&storey.plan.walkable)).collect();
    let mut builder = Builder { survey, floors, tally: Tally::default() };
    let stairs = || elements.iter().filter(|element| matches!(element.kind, Kind::Stairs(_)));
    for element in stairs() {
        if matches!(element.kind, Kind::Stairs(Steps { is_escalator: true, runs_forward: None, .. })) {
            builder.tally.note("escalator(s) do not show which way they run, and count as plain stairs", element);
        }
        if let (Kind::Stairs(steps), Geometry::Lines(lines)) = (&element.kind, &element.geometry) {
            lines.iter().for_each(|line| builder.add_steps(element, *steps, line));
        }
    }
    let areas: Vec<(&Element, &Polygon)> =
        stairs().flat_map(|it| it.geometry.areas().iter().map(move |area| (it, area))).collect();
    let index = EdgeIndex::new(areas.iter().map(|it| [it.1.bounds().min, it.1.bounds().max]).zip(0..));
    for &(element, area) in &areas {
        // A stairwell may be drawn once for all its levels, or once on each.
        let centre = area.bounds().centre();
        let stacked = index.near([centre; 2], 0.0).map(|it| areas[it.1].0);
        let levels = builder.storeys_of(&stacked.flat_map(|it| it.levels.clone()).collect::<Vec<_>>());
        let own = builder.storeys_of(&element.levels);
        if levels.len() < 2 {
            builder.tally.note("stair(s) are drawn on one level only, and stay plain floor", element);
        }
        for pair in levels.windows(2).filter(|pair| own.contains(&pair[0])) {
            builder.add_stairwell(element, area, [pair[0], pair[1]]);
        }
    }
    let warnings: Vec<String> = builder.tally.warnings(features).collect();
    survey.warnings.extend(warnings);
    if survey.storeys.len() > 1 && survey.stairs.is_empty() {
        survey.warnings.push("the map gives no stair between its levels; add each as a [[stair]]".to_owned());
    }
}

impl Builder<'_> {
    fn storeys_of(&self, levels: &[String]) -> Vec<usize> {
        (0..self.floors.len()).filter(|&number| levels.contains(&self.survey.storeys[number].name)).collect()
    }

    fn add_steps(&mut self, element: &Element, steps: Steps, line: &[Point]) {
        let (levels, path) = (self.storeys_of(&element.levels), simplify::path(line, 0.3));
        let ([lowest, .., highest], [_, _, ..]) = (&levels[..], &path[..]) else {
            return self
                .tally
                .note("flight(s) of steps do not name two levels with a floor, and are left out", element);
        };
        // One way through several levels is repeated on each or, if it fits none of them, passes them.
        let faults: Vec<&str> =
            levels.windows(2).filter_map(|it| self.join(element, steps, &path, [it[0], it[1]]).err()).collect();
        let fits_none = faults.len() > 1 && faults.len() + 1 == levels.len();
        if !(fits_none && self.join(element, steps, &path, [*lowest, *highest]).is_ok()) {
            faults
                .iter()
                .for_each(|fault| self.tally.note(format!("flight(s) of steps {fault}, and are left out"), element));
        }
    }

    fn join(&mut self, element: &Element, steps: Steps, path: &[Point], ends: [usize; 2]) -> Result<(), &'static str> {
        let course = |rises: bool| {
            let path = if rises { path.to_vec() } else { path.iter().rev().copied().collect() };
            Some((self.fit(Course { path, width: element.width.unwrap_or(WIDTH) }, ends, &SHIFTS)?, rises))
        };
        let mut courses = [true, false].into_iter().filter(|&it| steps.rises != Some(!it)).filter_map(course);
        let ((course, rises), other) = (courses.next().ok_or("are too steep or miss a level's floor")?, courses.next());
        if !self.build(&course, ends, steps.runs_forward.map(|forward| forward == rises)) {
            return Err("turn too tightly for landings");
        }
        if other.is_some() {
            self.tally.note("flight(s) of steps have no `incline`, and are assumed to rise as they are drawn", element);
        }
        if element.width.is_none() {
            self.tally.note(format!("flight(s) of steps are assumed to be up to {WIDTH} m wide"), element);
        }
        Ok(())
    }

    fn add_stairwell(&mut self, element: &Element, area: &Polygon, ends: [usize; 2]) {
        let is_there = |stair: &Stair| {
            let middle = along([along(stair.foot.1, 0.5), along(stair.head.1, 0.5)], 0.5);
            (ends[0] == stair.foot.0.min(stair.head.0)) && area.contains(middle)
        };
        if self.survey.stairs.iter().any(is_there) {
            return;
        }
        let Some((axis, width)) = box_round(area) else {
            return self.tally.note("stair(s) are not rectangular, and are left out", element);
        };
        let through = [axis.to_vec(), vec![axis[1], axis[0]]];
        let through: Vec<Course> =
            through.into_iter().filter_map(|path| self.fit(Course { path, width }, ends, &SHIFTS[..1])).collect();
        let (course, remark) = match <[Course; 1]>::try_from(through) {
            Ok([only]) => (
                Some(only),
                "stair(s) are assumed to be one straight flight, from the floor at one end to that at the other",
            ),
            Err(_) => (
                self.beside_a_passage(axis, width, ends),
                "stairwell(s) are assumed to hold one straight flight beside a passage",
            ),
        };
        let is_built = course.is_some_and(|course| self.build(&course, ends, None));
        self.tally.note(
            if is_built { remark } else { "stair(s) do not show which way they rise, and are left out" },
            element,
        );
    }

    /// A flight along the side of a stairwell that has fewer ways in, with a landing at each end.
    fn beside_a_passage(&self, axis: [Point; 2], width: f64, ends: [usize; 2]) -> Option<Course> {
        let (way, across) = (direction(axis), left(direction(axis)));
        let line = |aside: f64| {
            [moved(axis[0], way, LANDING), moved(axis[1], way, -LANDING)].map(|it| moved(it, across, aside))
        };
        let ways_in = |side: &f64| {
            let points = (0..=20).map(|step| along(line(side * width / 2.0), f64::from(step) / 20.0));
            points.filter(|&point| ends.iter().any(|&end| self.floors[end].contains(point))).count()
        };
        let side = [1.0, -1.0].into_iter().min_by_key(ways_in).filter(|_| length(axis) > 2.0 * LANDING)?;
        let course = Course { path: line(side * width / 4.0).to_vec(), width: width / 2.0 };
        self.fit(course, ends, &SHIFTS[..1])
    }

    /// Narrows a course and moves its ends until each has floor before it.
    fn fit(&self, course: Course, ends: [usize; 2], shifts: &[f64]) -> Option<Course> {
        let last = course.path.len() - 1;
        let end = |storey: usize, leg: [Point; 2], width: f64| {
            let out = direction(leg);
            let places = shifts.iter().filter(|&&shift| length(leg) + shift > 1.0).map(|&it| moved(leg[1], out, it));
            let is_floor = |at: Point, ahead: f64| {
                let line = centred(moved(at, out, ahead), left(out), width - 2.0 * OVERHANG);
                (0..=10).all(|step| self.floors[storey].contains(along(line, f64::from(step) / 10.0)))
            };
            places.into_iter().find(|&at| (0..5).all(|step| is_floor(at, 0.06 + APPROACH * f64::from(step) / 5.0)))
        };
        let widths = [1.0, 0.8, 0.6].map(|share| share * course.width).into_iter().chain([NARROWEST]);
        widths.filter(|width| (NARROWEST..=course.width).contains(width)).find_map(|width| {
            let mut path = course.path.clone();
            path[0] = end(ends[0], [course.path[1], course.path[0]], width)?;
            path[last] = end(ends[1], [course.path[last - 1], course.path[last]], width)?;
            let rise = self.survey.storeys[ends[1]].elevation - self.survey.storeys[ends[0]].elevation;
            (rise <= STEEPEST * segments(&path).map(length).sum::<f64>()).then_some(Course { path, width })
        })
    }

    /// Adds a flight for each leg and a landing for each turn, if there is room for them.
    fn build(&mut self, Course { path, width }: &Course, ends: [usize; 2], runs_up: Option<bool>) -> bool {
        let legs: Vec<[Point; 2]> = segments(path).collect();
        // How far before and after a turn the two flights are clear of each other.
        let setback = |pair: &[[Point; 2]]| {
            let cos = dot(direction(pair[0]), direction(pair[1]));
            width / 2.0 * ((1.0 - cos) / (1.0 + cos)).max(0.0).sqrt() + 0.3
        };
        let setbacks: Vec<f64> = [0.0].into_iter().chain(legs.windows(2).map(setback)).chain([0.0]).collect();
        let runs: Vec<f64> = (0..legs.len()).map(|leg| length(legs[leg]) - setbacks[leg] - setbacks[leg + 1]).collect();
        let [low, high] = ends.map(|end| self.survey.storeys[end].elevation);
        let slope = (high - low) / runs.iter().sum::<f64>();
        if !runs.iter().all(|&run| run > 0.5) || slope > STEEPEST {
            return false;
        }
        let edge = |leg: usize, from_start: f64| {
            centred(moved(legs[leg][0], direction(legs[leg]), from_start), left(direction(legs[leg])), *width)
        };
        let (mut below, mut elevation) = (ends[0], low);
        for leg in 0..legs.len() {
            let (foot, head, mut above) = (edge(leg, setbacks[leg]), edge(leg, setbacks[leg] + runs[leg]), ends[1]);
            elevation += slope * runs[leg];
            if leg + 1 < legs.len() {
                let corners =
                    [head, edge(leg, length(legs[leg])), edge(leg + 1, 0.0), edge(leg + 1, setbacks[leg + 1])];
                let plan = Plan::new(vec![simplify::convex_hull(corners.concat())]);
                above = self.survey.storeys.len();
                let name = format!("landing {}", above + 1 - self.floors.len());
                self.survey.storeys.push(Storey { name, elevation, plan, is_landing: true, ..Storey::default() });
            }
            let (foot, head) = ((below, foot), (above, head));
            let (foot, head) = if runs_up == Some(false) { (head, foot) } else { (foot, head) };
            self.survey.stairs.push(Stair { foot, head, is_escalator: runs_up.is_some() });
            below = above;
        }
        true
    }
}

/// The long axis and the width of the smallest box round an area, if the area nearly fills that.
fn box_round(area: &Polygon) -> Option<([Point; 2], f64)> {
    let hull = simplify::convex_hull(simplify::path(&area.exterior, 0.02)).exterior;
    let boxes = edges(&hull).take(64).map(|edge| {
        let span = |way: Point| {
            let offsets = hull.iter().map(|&point| dot(minus(point, edge[0]), way));
            offsets.fold([f64::MAX, f64::MIN], |[least, most], offset| [least.min(offset), most.max(offset)])
        };
        let mut sides = [direction(edge), left(direction(edge))].map(|way| (way, span(way)));
        let centre = sides.iter().fold(edge[0], |at, (way, span)| moved(at, *way, (span[0] + span[1]) / 2.0));
        sides.sort_by(|a, b| (b.1[1] - b.1[0]).total_cmp(&(a.1[1] - a.1[0])));
        // The same way round on every level, so that the flights of a stairwell lie above each other.
        let way = if dot(sides[0].0, [0.8, 0.6]) < 0.0 { sides[0].0.map(|part| -part) } else { sides[0].0 };
        (centred(centre, way, sides[0].1[1] - sides[0].1[0]), sides[1].1[1] - sides[1].1[0])
    });
    let size = |it: &([Point; 2], f64)| length(it.0) * it.1;
    boxes.min_by(|a, b| size(a).total_cmp(&size(b))).filter(|smallest| area.area() > 0.75 * size(smallest))
}
