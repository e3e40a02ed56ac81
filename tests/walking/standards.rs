//! The RiMEA and IMO scenes, under the default model.

use passerby_trajectory::{Polygon, Status, measure};

use crate::{clear, mean, run};

#[test]
fn rimea_1_one_person_keeps_their_speed() {
    let time = clear("rimea-1", &[]).1.time;
    println!("{time} s");
    assert!((26.0..=34.0).contains(&time));
}

#[test]
fn rimea_4_speed_falls_with_density() {
    let speed = |density: f64| {
        let (recording, _) = run("rimea-4", &[("crowd.density", &density), ("duration", &8)]);
        let middle = measure::occupancy(&recording, &Polygon::rectangle([25.0, 0.0], [35.0, 4.0]));
        mean(middle.iter().skip(30).filter_map(|frame| frame.speed))
    };
    let speeds = [0.5, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0].map(speed);
    println!("{speeds:.2?}");
    assert!(speeds.windows(2).all(|pair| pair[1] < pair[0]));
}

#[test]
fn rimea_5_people_set_off_on_time() {
    let mut simulation = passerby_scenario::Scenario::open("rimea-5").unwrap().build().unwrap();
    let mut delays: Vec<_> =
        simulation.world().agents().map(|agent| (agent.number(), f64::from(agent.delay()))).collect();
    delays.sort_by_key(|delay| delay.0);
    for (track, (_, delay)) in simulation.record().unwrap().tracks().zip(delays) {
        let (frame, _) =
            track.samples().find(|(_, sample)| sample.status == Status::Walking && sample.speed() > 0.2).unwrap();
        assert!((10.0..=100.0).contains(&delay) && (frame as f64 / 10.0 - delay).abs() <= 0.5, "agent {}", track.id());
    }
    assert_eq!(simulation.summary().arrived, 10);
}

#[test]
fn rimea_6_nobody_cuts_the_corner() {
    let (recording, _) = clear("rimea-6", &[]);
    assert!(recording.frames().flat_map(|frame| frame.samples).all(|it| recording.header().plan.contains(it.position)));
}

#[test]
fn rimea_7_walked_speeds_follow_the_distribution() {
    let journeys = measure::journeys(&clear("rimea-7", &[]).0);
    let mut speeds: Vec<f64> = journeys.iter().map(|journey| journey.path_length / journey.travel_time).collect();
    speeds.sort_by(f64::total_cmp);
    // Kolmogorov and Smirnov's test at 5%.
    let gaps =
        speeds.iter().enumerate().map(|(rank, speed)| ((speed - 0.97) / 0.65 - (rank as f64 + 0.5) / 50.0).abs());
    assert!(gaps.fold(0.0, f64::max) < 0.18 && speeds[0] > 0.93 && speeds[49] < 1.63, "{speeds:.2?}");
}

#[test]
fn imo_8_counterflow_takes_longer_and_never_locks() {
    let time = |against: u32| {
        let (recording, _) = clear("imo-8", &[("crowd.2.count", &against)]);
        recording.tracks().filter(|track| track.id() <= 100).map(|track| track.last().0).max().unwrap()
    };
    let frames = [0, 10, 50, 100].map(time);
    println!("{frames:?} frames");
    assert!(frames.windows(2).all(|pair| pair[1] > pair[0]));
}

#[test]
fn rimea_9_half_the_doors_take_twice_as_long() {
    let (four, two) =
        (clear("rimea-9", &[]).1.time, clear("rimea-9", &[("crowd.exit", &r#"["south-west", "south-east"]"#)]).1.time);
    println!("{four} s and {two} s");
    assert!((1.6..=2.4).contains(&(two / four)));
}

#[test]
fn rimea_11_some_take_the_farther_door() {
    let farther = clear("rimea-11", &[]).0.tracks().filter(|track| track.last().1.position[0] > 22.0).count();
    println!("{farther} of 1000");
    assert!((100..=500).contains(&farther));
}

#[test]
fn rimea_12_the_queue_is_at_the_corridor_and_not_at_the_exit() {
    let (recording, _) = clear("rimea-12", &[]);
    let peak_before = |x: f64| {
        let area = measure::occupancy(&recording, &Polygon::rectangle([x - 2.0, 3.5], [x, 6.5]));
        area.iter().map(|frame| frame.density).fold(0.0, f64::max)
    };
    let (corridor, exit) = (peak_before(10.0), peak_before(25.0));
    println!("{corridor:.1} and {exit:.1} a square metre");
    assert!(corridor > 3.0 && exit < 1.5);
}

#[test]
fn rimea_15_a_corner_takes_between_its_inner_and_outer_lengths() {
    let straight = |length: f64| {
        let floor = format!("POLYGON ((0 0, {length} 0, {length} 20, 0 20, 0 0))");
        let exit = format!("[[{}, 0], [{length}, 20]]", length - 1.0);
        clear("rimea-15", &[("world.walkable", &floor), ("exit.area", &exit)]).1.time
    };
    let (inner, corner, outer) = (straight(68.0), clear("rimea-15", &[]).1.time, straight(108.0));
    println!("{inner} s, {corner} s, {outer} s");
    assert!(inner < corner && corner < outer);
}

#[test]
fn rimea_10_each_uses_the_exit_assigned() {
    let exits = clear("rimea-10", &[]).1.exits;
    assert_eq!([exits[0].count, exits[1].count], [15, 8]);
}

#[test]
fn rimea_13_on_a_stair_speed_falls_with_density_and_down_is_faster() {
    let speeds = |elevation: f64| {
        let (recording, _) = clear("rimea-13", &[("level.2.elevation", &elevation), ("crowd.speed", &1.3)]);
        let on_the_stair = |frame: passerby_trajectory::Frame| {
            let speeds: Vec<f64> =
                frame.samples.iter().filter(|it| (12.5..16.5).contains(&it.position[0])).map(|it| it.speed()).collect();
            (speeds.len() as f64 / 8.0, mean(speeds))
        };
        let frames: Vec<_> = recording.frames().map(on_the_stair).collect();
        [0.1..0.7, 1.5..9.0].map(|densities| mean(frames.iter().filter(|it| densities.contains(&it.0)).map(|it| it.1)))
    };
    let (down, up) = (speeds(-2.9), speeds(2.9));
    println!("{down:.2?} down and {up:.2?} up, when thin and when full");
    assert!(down[1] < down[0] && up[1] < up[0] && up[0] < down[0] && up[1] < down[1]);
}

#[test]
fn rimea_16_single_file_keeps_within_the_measured_band() {
    // People on each side, and the 10% and 90% speeds at that many a metre.
    for (count, slowest, fastest) in [(10, 0.71, 1.39), (18, 0.45, 1.10), (26, 0.19, 0.61), (34, 0.07, 0.38)] {
        let (recording, _) = run("rimea-16", &[("crowd.count", &count), ("duration", &40)]);
        let speed = mean(recording.frames().skip(200).flat_map(|frame| frame.samples).map(|it| it.speed()));
        println!("{} a metre: {speed:.2} m/s", f64::from(count) / 20.0);
        assert!((slowest..=fastest).contains(&speed));
    }
}

#[test]
fn imo_4_a_rated_door_lets_out_no_more_than_its_rate() {
    let exit = clear("imo-4", &[]).1.exits.remove(0);
    let flow = 99.0 / (exit.last.unwrap() - exit.first.unwrap());
    println!("{flow:.3} a second");
    assert!((1.2..=1.34).contains(&flow));
}

#[test]
fn imo_11_queues_form_at_the_door_and_at_the_foot_of_the_stair() {
    let (recording, _) = clear("imo-11", &[]);
    let peak = |west: f64| {
        let count = |frame: passerby_trajectory::Frame| {
            frame
                .samples
                .iter()
                .filter(|it| (west..west + 2.0).contains(&it.position[0]) && (3.0..5.0).contains(&it.position[1]))
                .count()
        };
        recording.frames().skip(200).map(count).max().unwrap() as f64 / 4.0
    };
    let [door, stair, above] = [3.0, 15.0, 21.5].map(peak);
    println!("{door:.1}, {stair:.1} and {above:.1} a square metre");
    assert!(door > 3.0 && stair > 2.5 && above < 2.0);
}
