use passerby_trajectory::{Recording, measure};

use crate::{clear, mean};

#[test]
fn the_open_scenes_finish_without_wandering() {
    for model in ["gbm", "osv"] {
        for (scene, crowds) in [("circle", 1), ("swapping", 2), ("crossing", 2)] {
            for count in [10, 50, 100, 250] {
                let (recording, _) = clear(scene, &[("model.steering", &model), ("crowd.count", &(count / crowds))]);
                let detour = mean(measure::journeys(&recording).iter().map(|it| it.path_length / it.straight_distance));
                assert!(detour < 1.35, "{model}, {scene}, {count}: paths are {detour:.2} times the straight line");
            }
        }
    }
}

#[test]
fn someone_alone_does_not_overshoot_a_door() {
    let room = "world.walkable = 'POLYGON ((0 0, 14 0, 14 12, 0 12, 0 0))'
        obstacle = [{ area = [[7, 0], [7.15, 5.6]] }, { area = [[7, 6.4], [7.15, 12]] }]
        [[agent]]\nposition = [1, 1]\ngoal = [12, 2]\nradius = 0.2";
    for model in ["gbm", "osv", "social", "biocrowds", "orca", "social-force"] {
        for [x, y] in [[1.0, 6.0], [1.0, 4.0], [4.0, 1.0], [6.3, 1.0], [6.3, 11.0], [5.0, 9.0], [2.0, 11.0_f64]] {
            let (recording, _) = clear(room, &[("model.steering", &model), ("agent.position", &format!("[{x}, {y}]"))]);
            let by_the_middle = (7.0 - x).hypot(6.0 - y) + 5.0_f64.hypot(4.0) - 0.5;
            let walked = measure::journeys(&recording)[0].path_length;
            assert!(walked < by_the_middle + 0.7, "{model} from ({x}, {y}): {walked:.1} m for {by_the_middle:.1} m");
        }
    }
}

/// Two rows of rooms along a corridor, with walls 8 cm thick and doors 0.9 m wide.
fn offices() -> String {
    let mut text = "world.walkable = \"POLYGON ((0 0, 30 0, 30 12, 0 12, 0 0))\"\nduration = 300\n".to_owned();
    for x in (0..6).map(|room| 5.0 * f64::from(room)) {
        for (front, back) in [(5.0, -1.0), (7.0, 13.0)] {
            text += &format!("[[obstacle]]\narea = [[{}, {front}], [{}, {back}]]\n", x - 0.04, x + 0.04);
            text +=
                &format!("[[obstacle]]\narea = [[{}, {}], [{}, {}]]\n", x - 0.1, front - 0.04, x + 4.0, front + 0.04);
        }
    }
    text + "[[crowd]]\ncount = 150\nradius = 0.2\ngoal = \"random\"\n"
}

fn least_distance(recording: &Recording) -> f64 {
    let mut least = f64::INFINITY;
    for frame in recording.frames() {
        for (count, one) in frame.samples.iter().enumerate() {
            let to = |other: &passerby_trajectory::Sample| {
                (one.position[0] - other.position[0]).hypot(one.position[1] - other.position[1])
            };
            least = frame.samples[..count].iter().map(to).fold(least, f64::min);
        }
    }
    least
}

#[test]
fn people_with_errands_all_over_a_building_arrive_and_keep_apart() {
    for model in ["gbm", "osv", "social", "biocrowds", "orca", "social-force"] {
        let (recording, _) = clear(&offices(), &[("model.steering", &model)]);
        assert!(least_distance(&recording) >= 0.3, "{model}");
    }
}

#[test]
fn lanes_form_in_counterflow() {
    let (recording, _) = clear("corridor", &[]);
    // In strips as wide as a walker, 1 means that everyone goes one way. Mixed at random it is about 0.3 here.
    let order = |frame: passerby_trajectory::Frame| {
        let middle: Vec<_> = frame.samples.iter().filter(|it| (10.0..20.0).contains(&it.position[0])).collect();
        mean(middle.iter().map(|one| {
            let lane = middle.iter().filter(|other| (other.position[1] - one.position[1]).abs() < 0.3);
            mean(lane.map(|other| if other.crowd == 0 { 1.0 } else { -1.0 })).powi(2)
        }))
    };
    let order = mean(recording.frames().skip(200).take(200).map(order));
    assert!(order > 0.65, "{order}");
}
