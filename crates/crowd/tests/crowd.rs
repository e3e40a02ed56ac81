//! The crowd as a game uses it.

use passerby_crowd::prelude::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rayon::prelude::*;

const MODELS: [Model; 7] =
    [Model::Gbm, Model::Osv, Model::Social, Model::Flocking, Model::BioCrowds, Model::Orca, Model::SocialForce];

/// Twelve agents who must pass a door to reach the far room.
fn two_rooms(model: Model) -> (Crowd, Vec<AgentId>) {
    let floor = Floor::new([Polygon::rectangle([0.0, 0.0], [30.0, 8.0]).unwrap()]);
    let mut crowd = Crowd::builder(floor).model(model).build().unwrap();
    crowd.add_obstacle(Polygon::rectangle([10.0, -1.0], [10.2, 6.0]).unwrap());
    crowd.add_obstacle(Polygon::rectangle([10.0, 7.0], [10.2, 9.0]).unwrap());
    let agent = |at: u8| Agent::new([1.0 + f32::from(at / 4), 1.0 + f32::from(at % 4)]).with_goal([28.0, 2.0]);
    let ids = (0..12).map(|at| crowd.spawn(agent(at)).unwrap()).collect();
    (crowd, ids)
}

fn arrivals(events: &[Event]) -> Vec<AgentId> {
    let mut ids: Vec<_> = events.iter().filter(|it| it.kind == EventKind::Arrived).map(|it| it.agent).collect();
    ids.sort();
    ids
}

fn bits(crowd: &Crowd, ids: &[AgentId]) -> Vec<Option<[u32; 2]>> {
    ids.iter().map(|&id| Some(crowd.agent(id)?.position().to_array().map(f32::to_bits))).collect()
}

#[test]
fn every_model_finds_the_door_with_nothing_set_up() {
    for model in MODELS {
        let (mut crowd, ids) = two_rooms(model);
        assert_eq!(arrivals(&crowd.update(60.0).unwrap()), ids, "{model:?}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(24) })]

    #[test]
    fn the_frame_rate_changes_nothing_and_nobody_is_drawn_jumping(frames in prop::collection::vec(0.0..0.25_f64, 20..80)) {
        let ((mut uneven, ids), (mut at_once, _)) = (two_rooms(Model::Orca), two_rooms(Model::Orca));
        let mut events = Vec::new();
        for &frame in &frames {
            let before = uneven.position(ids[0]).unwrap();
            events.extend(uneven.update(frame).unwrap());
            prop_assert!(f64::from(uneven.position(ids[0]).unwrap().distance(before)) <= 1.7 * frame + 1e-4);
        }
        prop_assert_eq!(at_once.update(frames.iter().sum::<f64>()).unwrap(), events);
        prop_assert_eq!(bits(&at_once, &ids), bits(&uneven, &ids));
    }

    /// Whatever a game does in between, each arrival is reported once, and a saved game goes on alike.
    #[test]
    fn no_arrival_is_lost_or_repeated(actions in prop::collection::vec((0..6_u8, 0.0..30_f32), 1..12)) {
        let (mut crowd, ids) = two_rooms(Model::Orca);
        let (mut events, mut viewers) = (Vec::new(), Vec::new());
        for (action, x) in actions {
            match action {
                0 => viewers.push(crowd.add_viewer(Viewer::round([x, 4.0], 4.0)).unwrap()),
                1 => viewers.pop().into_iter().for_each(|viewer| crowd.remove_viewer(viewer).unwrap()),
                2 => events.extend(crowd.fast_forward(x / 3.0).unwrap()),
                3 => ids.iter().for_each(|&id| drop(crowd.set_speed(id, 1.0 + x / 30.0))),
                4 => drop(crowd.world_mut().unwrap()),
                _ => events.extend(crowd.update(x / 5.0).unwrap()),
            }
        }
        events.extend(crowd.update(0.0).unwrap());
        let mut loaded = two_rooms(Model::Orca).0;
        loaded.load(postcard::from_bytes(&postcard::to_allocvec(&crowd.save()).unwrap()).unwrap()).unwrap();
        let rest = crowd.update(80.0).unwrap();
        prop_assert_eq!(&loaded.update(80.0).unwrap(), &rest);
        prop_assert_eq!(arrivals(&[events, rest].concat()), ids);
    }
}

#[test]
fn an_agent_under_fog_takes_a_new_goal_from_where_it_has_got_to() {
    let mut crowd = Crowd::new(Floor::open());
    crowd.add_viewer(Viewer::round([0.0, 100.0], 5.0)).unwrap();
    let id = crowd.spawn(Agent::new([0.0, 0.0]).with_goal([100.0, 0.0])).unwrap();
    crowd.update(10.0).unwrap();
    assert_eq!((crowd.agents().count(), crowd.fog().unwrap().hidden()), (0, 1));
    crowd.set_goal(id, [13.0, 100.0]).unwrap();
    crowd.update(10.0).unwrap();
    assert!(crowd.position(id).unwrap().distance(Vec2::new(13.0, 13.0)) < 1.0, "{:?}", crowd.position(id));
}

#[test]
fn agents_see_a_player_coming_and_step_aside() {
    let mut crowd = Crowd::new(Floor::open());
    let agent = crowd.spawn(Agent::new([10.0, 0.0]).with_goal([-10.0, 0.0])).unwrap();
    let player = crowd.spawn_player(Agent::new([0.0, 0.0])).unwrap();
    for frame in 1..=420 {
        let position = Vec2::new(1.2 * frame as f32 / 60.0, 0.0);
        crowd.move_player(player, position).unwrap();
        crowd.update(1.0 / 60.0).unwrap();
        assert_eq!(crowd.position(player), Some(position));
        assert!(crowd.position(agent).unwrap().distance(position) > 0.32);
    }
    assert!(crowd.agent(player).unwrap().velocity().distance(Vec2::new(1.2, 0.0)) < 1e-3);
    assert!(crowd.move_player(agent, [0.0, 0.0]).is_err() && crowd.move_player(player, [f32::NAN, 0.0]).is_err());
}

#[test]
fn queries_run_in_parallel_and_change_nothing() {
    let ((mut asked, ids), (mut left_alone, _)) = (two_rooms(Model::Flocking), two_rooms(Model::Flocking));
    for _ in 0..20 {
        asked.update(0.1).unwrap();
        let (world, goal) = (asked.world(), Place::from([28.0, 2.0]));
        ids.par_iter().for_each(|&id| {
            let from = world.agent(id).unwrap().position();
            assert!(world.can_reach(from, 0.2, &goal) && !world.can_reach(from, 0.6, &goal));
            assert!(world.plan(from, 0.2, std::slice::from_ref(&goal)).unwrap().points.len() > 1);
            assert_eq!(world.scene().0.bodies().len(), 12);
            let mut reports = 0;
            world.inspect(&[id], |_, agent, _, _| reports += usize::from(agent.id() == id)).unwrap();
            assert_eq!(reports, 1);
        });
    }
    left_alone.update(2.0).unwrap();
    assert_eq!(bits(&asked, &ids), bits(&left_alone, &ids));
}

#[test]
fn senseless_times_and_stale_ids_are_refused() {
    let (mut crowd, ids) = two_rooms(Model::Orca);
    for time in [f64::NAN, -1.0, f64::INFINITY] {
        assert!(crowd.update(time).is_err() && crowd.fast_forward(time).is_err());
        assert!(Crowd::builder(Floor::open()).time_step(time).build().is_err());
    }
    crowd.despawn(ids[0]).unwrap();
    assert!(crowd.set_goal(ids[0], [1.0, 1.0]).is_err() && crowd.position(ids[0]).is_none());
    assert_eq!(arrivals(&crowd.update(60.0).unwrap()), ids[1..]);
}
