//! The shop knows nothing of jumps, fog or saves, and works through all of them.

use closing_shop::Shop;
use passerby_crowd::passerby_scenario::{Scenario, Simulation};
use passerby_crowd::prelude::*;

const JUMP: &str = "[[jump]]\nfrom = 5\nto = 100\n";
const FOG: &str = "[[fog.viewer]]\nposition = [29, 9]\nrange = 1\n";

fn without_shop(more: &str) -> Simulation {
    Scenario::from_text([include_str!("../shop.toml"), more].concat()).unwrap().build().unwrap()
}

fn with_shop(more: &str) -> Simulation {
    let mut simulation = without_shop(more);
    let shop = Shop { closes: Some(40.0), way_home: simulation.exit("street").unwrap() };
    simulation.run_mut().add_system(shop);
    simulation
}

#[test]
fn everybody_goes_home_after_closing_by_steps_in_a_jump_and_under_fog() {
    for more in ["", JUMP, FOG, &[JUMP, FOG].concat()] {
        let street = with_shop(more).finish().unwrap().exits.remove(0);
        assert_eq!(street.count, 20, "{more}");
        assert!(street.first > Some(55.0) && street.last < Some(80.0), "{more}: {street:?}");
        assert_eq!(without_shop(more).finish().unwrap().exits[0].count, 0);
    }
}

#[test]
fn a_save_holds_the_shop() {
    let (mut unbroken, mut resumed) = (with_shop(FOG), with_shop(FOG));
    unbroken.jump_to(30.0).unwrap();
    let checkpoint = unbroken.checkpoint().unwrap();
    resumed.finish().unwrap();
    resumed.resume_from(&checkpoint[..]).unwrap();
    assert_eq!(resumed.finish().unwrap().exits, unbroken.finish().unwrap().exits);
    assert!(without_shop(FOG).resume_from(&checkpoint[..]).unwrap_err().cause().contains("shop"));

    let mut game = Crowd::try_from(with_shop(FOG)).unwrap();
    let (saved, events) = (game.save(), game.update(100.0).unwrap());
    game.load(saved).unwrap();
    assert_eq!(game.update(100.0).unwrap(), events);
    assert!(game.world().is_empty());
}
