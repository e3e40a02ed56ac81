//! Journeys as one flat list of instructions, so that how far someone has got is a number.

use passerby_core::{Goal, Place};

use crate::step::{Kind, Rule, Step, Until};
use crate::{Quantity, ServiceId, WaitingAreaId};

#[derive(Debug)]
pub(crate) enum Instruction {
    Go(Place),
    Wait(Option<WaitingAreaId>, Until),
    Serve(ServiceId),
    /// With where each branch begins, and its first service.
    Branch(Rule, Vec<(usize, Option<ServiceId>)>),
    Jump(usize),
    /// Draws how many rounds there are. A `NextRound` follows.
    BeginLoop(Option<Quantity>),
    /// Counts a round off, or else leaves the loop for here.
    NextRound(usize),
    /// With no goal, for the traveller's own.
    Finish(Option<Goal>),
}

pub(crate) fn compile(steps: Vec<Step>, program: &mut Vec<Instruction>) {
    for Step(kind) in steps {
        let at = program.len();
        match kind {
            Kind::Go(place) => program.push(Instruction::Go(place)),
            Kind::Wait(area, until) => program.push(Instruction::Wait(area, until)),
            Kind::Serve(service) => program.push(Instruction::Serve(service)),
            Kind::Finish(goal) => program.push(Instruction::Finish(Some(goal))),
            Kind::Repeat(times, steps) => {
                program.extend([Instruction::BeginLoop(times), Instruction::Jump(0)]);
                compile(steps, program);
                program.push(Instruction::Jump(at + 1));
                program[at + 1] = Instruction::NextRound(program.len());
            }
            Kind::Branch(rule, branches) => {
                program.push(Instruction::Jump(0));
                let (mut starts, mut ends) = (Vec::new(), Vec::new());
                for branch in branches {
                    starts.push((program.len(), first_service(&branch)));
                    compile(branch, program);
                    ends.push(program.len());
                    program.push(Instruction::Jump(0));
                }
                let after = program.len();
                ends.into_iter().for_each(|end| program[end] = Instruction::Jump(after));
                program[at] = Instruction::Branch(rule, starts);
            }
        }
    }
}

pub(crate) fn first_service(steps: &[Step]) -> Option<ServiceId> {
    steps.iter().find_map(|step| if let Kind::Serve(service) = step.0 { Some(service) } else { None })
}
