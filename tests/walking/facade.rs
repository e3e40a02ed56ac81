//! `passerby-crowd` and scenario files must mean the same by a model's name.

use passerby_core::{Agent, Behaviour, GroupId, World};
use passerby_crowd::Model;
use passerby_scenario::Registry;

fn positions_after_a_meeting(behaviour: Behaviour) -> Vec<[f32; 2]> {
    let mut world = World::builder(behaviour).build();
    for at in 0..12_u8 {
        let (x, y) = (if at % 2 == 0 { -8.0 } else { 8.0 }, f32::from(at / 2));
        let agent = Agent::new([x, y]).with_goal([-4.0 * x, y]);
        world.spawn(if at == 0 || at == 2 { agent.with_group(GroupId(1)) } else { agent }).unwrap();
    }
    world.step(16.0).unwrap();
    world.agents().map(|agent| agent.position().to_array()).collect()
}

#[test]
fn each_model_walks_as_in_a_scenario() {
    let models =
        [Model::Gbm, Model::Osv, Model::Social, Model::Flocking, Model::BioCrowds, Model::Orca, Model::SocialForce];
    for (model, name) in
        models.into_iter().zip(["gbm", "osv", "social", "flocking", "biocrowds", "orca", "social-force"])
    {
        let [ours, named] = [model.behaviour().unwrap(), Registry::default().behaviour(name).unwrap()];
        assert_eq!(positions_after_a_meeting(ours), positions_after_a_meeting(named), "{name}");
    }
}
