//! What is fixed about a set of journeys.

use passerby_core::{Building, Error, Vec2, ensure_within};

use crate::program::{Instruction, compile, first_service};
use crate::step::{Kind, Rule, Until};
use crate::{JourneyId, Service, ServiceId, Signal, SignalId, Step, WaitingArea, WaitingAreaId};

#[derive(Debug, Default)]
pub(crate) struct Plan {
    pub(crate) program: Vec<Instruction>,
    /// Where each journey begins in it.
    pub(crate) starts: Vec<usize>,
    /// Each with the places of its line, from the head backwards.
    pub(crate) services: Vec<(Service, Vec<Vec2>)>,
    /// Each with the places to stand in it.
    pub(crate) areas: Vec<(WaitingArea, Vec<Vec2>)>,
    pub(crate) signals: Vec<Signal>,
}

/// Sets up [`Journeys`](crate::Journeys); see [`Journeys::builder`](crate::Journeys::builder).
#[derive(Debug, Default)]
pub struct JourneysBuilder(Plan);

impl JourneysBuilder {
    /// Adds a service, whose desks and line must be on the floor.
    pub fn service(&mut self, building: &Building, service: Service) -> Result<ServiceId, Error> {
        let service = service.fitted(building)?;
        let places = service.drawn_line();
        self.0.services.push((service, places));
        Ok(ServiceId(self.0.services.len() - 1))
    }

    /// Adds a waiting area, which must have room for somebody.
    pub fn waiting_area(&mut self, building: &Building, area: WaitingArea) -> Result<WaitingAreaId, Error> {
        let places = area.places(building)?;
        self.0.areas.push((area, places));
        Ok(WaitingAreaId(self.0.areas.len() - 1))
    }

    /// Adds a signal.
    pub fn signal(&mut self, signal: Signal) -> Result<SignalId, Error> {
        self.0.signals.push(signal.checked()?);
        Ok(SignalId(self.0.signals.len() - 1))
    }

    /// Adds a journey.
    pub fn journey(&mut self, steps: impl IntoIterator<Item = Step>) -> Result<JourneyId, Error> {
        let steps: Vec<Step> = steps.into_iter().collect();
        self.check(&steps)?;
        let Plan { program, starts, .. } = &mut self.0;
        starts.push(program.len());
        compile(steps, program);
        program.push(Instruction::Finish(None));
        Ok(JourneyId(starts.len() - 1))
    }

    fn check(&self, steps: &[Step]) -> Result<(), Error> {
        let known = |name, index: usize, count: usize| {
            if index < count { Ok(()) } else { Err(Error::invalid(name, "is not one of these journeys'")) }
        };
        steps.iter().try_for_each(|Step(kind)| match kind {
            Kind::Go(_) | Kind::Finish(_) => Ok(()),
            Kind::Serve(service) => known("service", service.0, self.0.services.len()),
            Kind::Wait(area, until) => {
                area.iter().try_for_each(|area| known("wait_in", area.0, self.0.areas.len()))?;
                if let Until::Signal(signal) = until { known("until", signal.0, self.0.signals.len()) } else { Ok(()) }
            }
            Kind::Repeat(_, steps) if steps.is_empty() => Err(Error::invalid("repeat", "needs at least one step")),
            Kind::Repeat(_, steps) => self.check(steps),
            Kind::Branch(rule, branches) => {
                check_branches(rule, branches).and_then(|()| branches.iter().try_for_each(|branch| self.check(branch)))
            }
        })
    }

    /// Lets each line run on past its drawn end, clear of the other services and of the lines before it.
    pub(crate) fn lay_out(self, building: &Building) -> Plan {
        let mut plan = self.0;
        let mut taken: Vec<_> = plan
            .services
            .iter()
            .flat_map(|(service, line)| service.desks.iter().chain(line).map(|&place| (service.level, place)))
            .collect();
        let mut growing: Vec<usize> = (0..plan.services.len()).collect();
        // By turns, so that no line takes all the room.
        while !growing.is_empty() {
            growing.retain(|&at| {
                let (service, line) = &mut plan.services[at];
                let next = service.overflow(building, line, &taken);
                taken.extend(next.map(|place| (service.level, place)));
                line.extend(next);
                next.is_some()
            });
        }
        plan
    }
}

fn check_branches(rule: &Rule, branches: &[Vec<Step>]) -> Result<(), Error> {
    match rule {
        _ if branches.is_empty() => Err(Error::invalid("choose", "needs at least one branch")),
        Rule::Shares(shares) if shares.iter().all(|&share| share == 0.0) => {
            Err(Error::invalid("shares", "must not all be 0"))
        }
        Rule::Shares(shares) => shares.iter().try_for_each(|&share| ensure_within("shares", share, 0.0..=1e9)),
        Rule::ShortestQueue if branches.iter().any(|branch| first_service(branch).is_none()) => {
            Err(Error::invalid("choose", "needs a service in every branch, to go by the shortest queue"))
        }
        _ => Ok(()),
    }
}
