//! Passerby's hard cases, on this crate's model and perception.

use outside_model::{Lantern, Sidestep};
use passerby_core::Behaviour;
use passerby_steering::Walker;
use passerby_suite::{Case, Failure};

#[test]
fn every_hard_case_holds() -> Result<(), Failure> {
    let behaviour = || Behaviour::new(Lantern::default(), Walker::new(Sidestep::default()));
    Case::all().iter().try_for_each(|case| case.check(behaviour))
}
