use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use passerby_scenario::passerby_core::{
    self, AgentId, Batch, Error, Intent, Memory, Situation, Status, SteeringModel, Vec2, parameters,
};
use passerby_scenario::{Registry, Scenario, Simulation};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::{HALL, build, seeded};

fn hall(agents: &[Value]) -> Simulation {
    let table = json!({
        "world": { "walkable": "POLYGON ((0 0, 20 0, 20 10, 0 10, 0 0))" },
        "model": { "steering": "orca" },
        "exit": [{ "area": [[19, 0], [20, 10]] }],
        "service": [{ "name": "desk", "desks": [[10, 9]], "time": 1 }],
        "journey": [{ "name": "errand", "via": [{ "service": "desk" }] }],
        "agent": agents,
    });
    Scenario::from_table(table).unwrap().build().unwrap()
}

fn id_of(simulation: &Simulation, number: u32) -> AgentId {
    let world = simulation.world();
    world.agents().chain(world.absent()).find(|agent| agent.number() == number).unwrap().id()
}

fn entry() -> impl Strategy<Value = Value> {
    let keys = prop::sample::select(vec![
        json!({}),
        json!({ "goal": "random", "speed": { "mean": 1.3, "sd": 0.2 } }),
        json!({ "via": [[9, 2]], "radius": 0.25, "start": 1 }),
        json!({ "via": [{ "journey": "errand" }], "delay": 0.5 }),
        json!({ "personality": { "extraversion": 0.9 }, "heading": 90 }),
        json!({ "population": "imo", "wheelchair": true }),
        json!({ "knows": [], "height": 1.2 }),
    ]);
    (1.0..15.0, 1.0..7.0, keys).prop_map(|(x, y, mut keys): (f64, f64, Value)| {
        keys["position"] = json!([x, y]);
        keys
    })
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn those_added_at_the_start_walk_as_if_they_were_listed(entries in prop::collection::vec(entry(), 1..6)) {
        let (mut listed, mut added) = (hall(&entries), hall(&[]));
        prop_assert_eq!(added.add(&entries).unwrap(), Vec::from_iter(1..=entries.len() as u32));
        for _ in 0..60 {
            listed.step().and_then(|()| added.step()).unwrap();
            prop_assert_eq!(listed.samples(), added.samples());
        }
    }
}

#[test]
fn a_journey_that_is_given_again_is_made_once_and_survives_a_checkpoint() {
    let (mut simulation, errand) = (hall(&[]), json!({ "via": [{ "journey": "errand" }] }));
    simulation.add(&[json!({ "position": [2, 2], "via": errand["via"] })]).unwrap();
    simulation.step().unwrap();
    simulation.redirect(id_of(&simulation, 1), &errand).unwrap();
    let (mut resumed, mut visits) = (hall(&[]), 0);
    resumed.resume_from(&simulation.checkpoint().unwrap()[..]).unwrap();
    while !resumed.is_over() {
        resumed.step().unwrap();
        visits += resumed.visits().len();
    }
    assert_eq!((visits, resumed.summary().arrived), (1, 1));
}

#[test]
fn what_a_checkpoint_could_not_hold_is_refused() {
    let mut simulation = hall(&[]);
    for (key, value) in
        [("model", json!({ "steering": "osv" })), ("via", json!([{ "wait": 3 }])), ("crowd", json!("new"))]
    {
        let error = simulation.add(&[json!({ "position": [2, 2], key: value })]).unwrap_err();
        assert!(error.to_string().starts_with(&format!("`{key}`: ")), "{error}");
    }
    assert_eq!(simulation.summary().agents, 0);
}

#[test]
fn a_driven_agent_stands_until_it_is_handed_back() {
    let mut simulation = build(&format!("{HALL}[[agent]]\nposition = [2, 5]\ngoal = [6, 5]\n"));
    let id = id_of(&simulation, 1);
    simulation.drive(id).and_then(|()| simulation.step()).unwrap();
    let agent = simulation.world().agent(id).unwrap();
    assert_eq!((agent.status(), agent.position()), (Status::Driven, Vec2::new(2.0, 5.0)));
    simulation.redirect(id, json!({})).unwrap();
    assert_eq!(simulation.finish().unwrap().arrived, 1);
}

parameters! {
    /// Bears left by how much it sees.
    struct Veering {
        /// For each sighting.
        turn: f32 = 0.02;
    }
}

impl SteeringModel for Veering {
    fn steer(&self, situation: &Situation, _: &mut Memory) -> Intent {
        let aside = situation.course.perp() * self.turn * situation.sightings.len() as f32;
        Intent::new(situation.preferred_velocity() + aside)
    }
}

/// [`Veering`], which answers from its notes. The flag says whether it is taking them.
#[derive(Clone, Default)]
struct Batched(Arc<Mutex<(bool, HashMap<AgentId, Intent>)>>);

impl SteeringModel for Batched {
    fn steer(&self, situation: &Situation, memory: &mut Memory) -> Intent {
        let (is_noting, notes) = &mut *self.0.lock().unwrap();
        if *is_noting {
            notes.insert(situation.agent.id(), Veering::default().steer(situation, memory));
            return Intent::new(Vec2::NAN);
        }
        notes.remove(&situation.agent.id()).unwrap()
    }

    fn batch(&self) -> Option<&dyn Batch> {
        Some(self)
    }
}

impl Batch for Batched {
    fn begin(&self) {
        self.0.lock().unwrap().0 = true;
    }

    fn decide(&self) -> Result<(), Error> {
        self.0.lock().unwrap().0 = false;
        Ok(())
    }
}

#[test]
fn a_model_gives_the_same_run_whether_or_not_it_decides_in_a_batch() {
    let registries = [
        Registry::default().with_model::<Veering>("veering", "vision"),
        Registry::default().with_model_instance("veering", "vision", Batched::default()),
    ];
    let scenario = Scenario::open("station").unwrap().set("model.steering", "veering").unwrap();
    let scenario = scenario.set("source.2.times", "[0]").unwrap().set("source.2.size", 20).unwrap();
    let [one_by_one, batched] = registries.map(|registry| {
        let mut simulation = scenario.clone().set("duration", 30).unwrap().build_with(&registry).unwrap();
        (simulation.finish().unwrap().overruled, simulation.checkpoint().unwrap())
    });
    assert!(one_by_one == batched && batched.0 > 0.0);
}
