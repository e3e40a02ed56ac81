//! Reading a `via` key: plain waypoints, or a journey.

use passerby_core::{Goal, LevelId, Place};
use passerby_journeys::Step;

use super::facilities::{Facilities, Named, drawn};
use super::{Site, goal_rule};
use crate::format::{Choice, JourneyEntry, Names, StepEntry, Waypoint};
use crate::problem::{Problem, Under, entry, within};

/// Named journeys are written out where they are used, up to this many steps in all.
const MOST_STEPS: usize = 100_000;
const DEEPEST: usize = 32;

/// What a `via` key asks for.
#[derive(Debug, Default)]
pub(super) struct Via {
    pub(super) steps: Vec<Step>,
    /// Every place that some step leads to, in the order of the file.
    pub(super) places: Vec<Place>,
    /// Whether it is more than a list of places.
    pub(super) is_journey: bool,
    /// The steps after which nobody goes on, each with its key, the cause, and the last place before it.
    pub(super) dead_ends: Vec<(String, String, Option<Place>)>,
}

pub(super) struct ViaReader<'a> {
    site: &'a Site,
    facilities: &'a Facilities,
    named: &'a Named<&'a JourneyEntry>,
    /// The level of the last step that had one.
    level: LevelId,
    /// The named journeys that are being read, and the key of the present step.
    open: Vec<&'a str>,
    path: Vec<String>,
    count: usize,
    via: Via,
}

impl<'a> ViaReader<'a> {
    pub(super) fn new(
        site: &'a Site,
        facilities: &'a Facilities,
        named: &'a Named<&'a JourneyEntry>,
        level: LevelId,
    ) -> Self {
        Self { site, facilities, named, level, open: Vec::new(), path: Vec::new(), count: 0, via: Via::default() }
    }

    pub(super) fn read(mut self, via: &'a [Waypoint]) -> Result<Via, Problem> {
        self.via.steps = self.list("via", via)?;
        Ok(self.via)
    }

    fn list(&mut self, key: &str, list: &'a [Waypoint]) -> Result<Vec<Step>, Problem> {
        let mut steps = Vec::new();
        for (index, waypoint) in list.iter().enumerate() {
            self.count += 1;
            if self.count > MOST_STEPS || self.path.len() > DEEPEST {
                let cause = format!("has more than {MOST_STEPS} steps, or is more than {DEEPEST} lists deep");
                return Err(Problem::at(key, cause));
            }
            self.path.push(entry(key, index).to_string());
            match waypoint {
                Waypoint::Point(at) => {
                    self.place(&StepEntry { at: Some(*at), ..StepEntry::default() }).map(|go| steps.extend(go))
                }
                Waypoint::Step(step) => self.step(step).map(|more| steps.extend(more)),
            }
            .under(entry(key, index))?;
            self.path.pop();
        }
        Ok(steps)
    }

    fn step(&mut self, step: &'a StepEntry) -> Result<Vec<Step>, Problem> {
        check_keys(step)?;
        let mut steps = Vec::from_iter(self.place(step)?);
        self.via.is_journey |= steps.is_empty() || step.wait.is_some() || step.until.is_some();
        steps.extend(self.wait(step)?);
        if let Some(names) = &step.service {
            steps.push(self.service(names).under("service")?);
        } else if let Some(branches) = &step.choose {
            steps.push(self.choice(step, branches)?);
        } else if let Some(repeated) = &step.repeat {
            let repeated_steps = self.list("repeat", repeated)?;
            if step.times.is_none() && !self.may_finish(repeated) {
                self.dead_end("repeats for ever, since it has no `times` and no `exit`".to_owned());
            }
            steps.push(match step.times {
                Some(times) => Step::repeat(drawn(times, "times")?, repeated_steps),
                None => Step::forever(repeated_steps),
            });
        } else if let Some(name) = &step.journey {
            steps.extend(self.named_journey(name)?);
        } else if let Some(names) = &step.exit {
            steps.push(Step::finish(Goal::any_of(goal_rule::exits(names.as_slice(), self.site).under("exit")?)));
        }
        Ok(steps)
    }

    fn visit(&mut self, place: &Place) {
        self.level = place.level();
        self.via.places.push(place.clone());
    }

    fn dead_end(&mut self, cause: String) {
        self.via.dead_ends.push((self.path.join("."), cause, self.via.places.last().cloned()));
    }

    fn place(&mut self, step: &StepEntry) -> Result<Option<Step>, Problem> {
        let level = if step.level.is_some() { self.site.level(step.level.as_deref())? } else { self.level };
        let place = match (step.at, &step.area) {
            (Some(at), _) => {
                // A radius that is given must be met, and the very default only guides.
                let radius = step.radius.map(|radius| within("radius", radius, 0.0..=1e4)).transpose()?;
                let given = |radius: f32| if radius == Place::DEFAULT_RADIUS { radius.next_up() } else { radius };
                let radius = radius.map_or(Place::DEFAULT_RADIUS, |radius| given(radius as f32));
                Place::disc(self.site.near_floor(level, at.0, radius)?, radius).on(level)
            }
            (None, Some(area)) => Place::area(self.site.area(area)?).on(level),
            (None, None) => return Ok(None),
        };
        self.visit(&place);
        Ok(Some(Step::go(place)))
    }

    fn wait(&mut self, step: &StepEntry) -> Result<Option<Step>, Problem> {
        let area = step.wait_in.as_deref().map(|name| self.facilities.areas.get(name)).transpose().under("wait_in")?;
        area.iter().for_each(|area| self.visit(&area.1));
        if let Some(name) = &step.until {
            let &(signal, is_given) = self.facilities.signals.get(name).under("until")?;
            if !is_given {
                self.dead_end(format!("waits for the signal {name:?}, which has no `times` and no `every`"));
            }
            return Ok(Some(area.map_or(Step::wait_for(signal), |area| Step::wait_in_for(area.0, signal))));
        }
        let Some(seconds) = step.wait.map(|wait| drawn(wait, "wait")).transpose()? else { return Ok(None) };
        Ok(Some(area.map_or(Step::wait(seconds.clone()), |area| Step::wait_in(area.0, seconds))))
    }

    fn service(&mut self, names: &Names) -> Result<Step, Problem> {
        let mut branches = Vec::new();
        for name in names.as_slice() {
            let (service, places) = self.facilities.services.get(name)?;
            places.iter().for_each(|place| self.visit(place));
            branches.push(vec![Step::serve(*service)]);
        }
        match branches.len() {
            0 => Err(Problem::at("", "must name at least one service")),
            1 => Ok(branches.remove(0).remove(0)),
            _ => Ok(Step::by_shortest_queue(branches)),
        }
    }

    fn choice(&mut self, step: &StepEntry, branches: &'a [Vec<Waypoint>]) -> Result<Step, Problem> {
        let (before, mut read) = (self.level, Vec::new());
        for (index, branch) in branches.iter().enumerate() {
            self.level = before;
            read.push(self.list(&entry("choose", index).to_string(), branch)?);
        }
        let shares = step.shares.clone().unwrap_or(vec![1.0; read.len()]);
        match step.by.unwrap_or(Choice::Shares) {
            Choice::Shares if shares.len() == read.len() => Ok(Step::by_shares(shares.into_iter().zip(read))),
            Choice::Shares => {
                Err(Problem::at("shares", format!("must be one number for each of the {} branches", read.len())))
            }
            _ if step.shares.is_some() => Err(Problem::at("shares", "cannot be given together with `by`")),
            Choice::Turn => Ok(Step::in_turn(read)),
            Choice::Queue => Ok(Step::by_shortest_queue(read)),
        }
    }

    fn named_journey(&mut self, name: &'a str) -> Result<Vec<Step>, Problem> {
        let journey = *self.named.get(name).under("journey")?;
        if self.open.contains(&name) {
            let cause = format!("leads back into {name:?}, and so can never end; for a loop, use `repeat`");
            return Err(Problem::at("journey", cause));
        }
        self.open.push(name);
        let steps = self.list("via", &journey.via).map_err(|problem| match problem {
            Problem::At { key, cause } => Problem::at("journey", format!("{name:?} has a fault at `{key}`: {cause}")),
            elsewhere => elsewhere,
        });
        self.open.pop();
        steps
    }

    /// Whether any of these steps, which have been read without fault, is an exit.
    fn may_finish(&self, steps: &[Waypoint]) -> bool {
        steps.iter().any(|waypoint| {
            let Waypoint::Step(step) = waypoint else { return false };
            let is_taken = |branch: usize| step.shares.as_ref().is_none_or(|shares| shares[branch] > 0.0);
            let branches =
                step.choose.iter().flatten().enumerate().filter(|branch| is_taken(branch.0)).map(|branch| branch.1);
            let named = step.journey.iter().filter_map(|name| self.named.get(name).ok()).map(|journey| &journey.via);
            step.exit.is_some() || branches.chain(&step.repeat).chain(named).any(|steps| self.may_finish(steps))
        })
    }
}

/// Refuses keys that do not go together.
fn check_keys(step: &StepEntry) -> Result<(), Problem> {
    let has_place = step.at.is_some() || step.area.is_some();
    let waits = step.wait.is_some() || step.until.is_some();
    let kinds = [
        ("at", step.at.is_some()),
        ("area", step.area.is_some()),
        ("wait_in", step.wait_in.is_some()),
        (if step.wait.is_some() { "wait" } else { "until" }, waits && !has_place && step.wait_in.is_none()),
        ("service", step.service.is_some()),
        ("choose", step.choose.is_some()),
        ("repeat", step.repeat.is_some()),
        ("journey", step.journey.is_some()),
        ("exit", step.exit.is_some()),
    ];
    let needs = [
        ("radius", step.radius.is_some() && step.at.is_none(), "needs an `at`"),
        ("level", step.level.is_some() && !has_place, "needs an `at` or an `area`"),
        ("until", step.until.is_some() && step.wait.is_some(), "cannot be given together with `wait`"),
        ("wait_in", step.wait_in.is_some() && !waits, "needs a `wait` or an `until`"),
        ("by", step.by.is_some() && step.choose.is_none(), "needs a `choose`"),
        ("shares", step.shares.is_some() && step.choose.is_none(), "needs a `choose`"),
        ("times", step.times.is_some() && step.repeat.is_none(), "needs a `repeat`"),
    ];
    if let Some((key, _, cause)) = needs.into_iter().find(|need| need.1) {
        return Err(Problem::at(key, cause));
    }
    let mut given = kinds.into_iter().filter(|kind| kind.1).map(|kind| kind.0);
    match (given.next(), given.next()) {
        (None, _) => Err(Problem::at(
            "",
            "needs one of `at`, `area`, `wait`, `until`, `wait_in`, `service`, `choose`, `repeat`, `journey` and `exit`",
        )),
        (Some(first), Some(second)) => Err(Problem::at(second, format!("cannot be in one step with `{first}`"))),
        _ => Ok(()),
    }
}
