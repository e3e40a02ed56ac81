//! Twelve people cross a circle.

use passerby_core::{Agent, Behaviour, Error, Vec2, World};
use passerby_steering::{GazeSector, Gbm, Walker};

fn main() -> Result<(), Error> {
    let mut world = World::builder(Behaviour::new(GazeSector::default(), Walker::new(Gbm::default()))?).build();
    for hour in 0..12 {
        let start = Vec2::from_angle(hour as f32 * 30_f32.to_radians()) * 5.0;
        world.spawn(Agent::new(start).with_goal(-start))?;
    }
    while !world.is_at_rest() {
        world.step(0.1)?;
        for agent in world.departed() {
            println!("agent {} arrived after {:.1} s", agent.number(), world.time());
        }
    }
    Ok(())
}
