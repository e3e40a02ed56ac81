//! Runs `night.toml`, which names this crate's model and perception.

use outside_model::{Lantern, Sidestep};
use passerby_scenario::{Error, Registry, Scenario};

fn main() -> Result<(), Error> {
    let registry =
        Registry::default().with_perception::<Lantern>("lantern").with_model::<Sidestep>("sidestep", "lantern");
    let summary = Scenario::from_text(include_str!("../night.toml"))?.build_with(&registry)?.finish()?;
    println!(
        "{} of {} arrived under {} with {}",
        summary.arrived, summary.agents, summary.steering, summary.perception
    );
    if summary.arrived == summary.agents { Ok(()) } else { Err(Error::new("some did not arrive")) }
}
