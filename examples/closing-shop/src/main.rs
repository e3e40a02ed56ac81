//! Runs a scenario with a shop that closes.

use closing_shop::Shop;
use passerby_crowd::passerby_scenario::{Error, Scenario};

fn main() -> Result<(), Error> {
    let mut simulation = Scenario::from_text(include_str!("../shop.toml"))?.build()?;
    let shop = Shop { closes: Some(40.0), way_home: simulation.exit("street")? };
    simulation.run_mut().add_system(shop);
    let street = &simulation.finish()?.exits[0];
    println!("{} went home, the last at {:.0} s", street.count, street.last.unwrap_or_default());
    Ok(())
}
