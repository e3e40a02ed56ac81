use passerby_scenario::{Simulation, Visit};
use passerby_trajectory::{Recording, Status};

use super::HALL;
use crate::{ALL_MODELS, scenario, variants};

fn visits(mut simulation: Simulation) -> Vec<Visit> {
    let mut visits = Vec::new();
    while !simulation.is_over() {
        simulation.step().unwrap();
        visits.extend(simulation.visits());
    }
    visits
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

/// The mean wait at an M/G/c queue: Erlang's, scaled as Pollaczek and Khinchine have it, which is exact for one desk.
fn expected_wait(desks: i32, rate: f64, times: &[f64]) -> f64 {
    let (time, square) = (mean(times.iter().copied()), mean(times.iter().map(|time| time * time)));
    let (load, term) =
        (rate * time, |count: i32| (1..=count).map(|factor| rate * time / f64::from(factor)).product::<f64>());
    let busy = term(desks) / (1.0 - load / f64::from(desks));
    busy / (busy + (0..desks).map(term).sum::<f64>()) * time / (f64::from(desks) - load) * square / (2.0 * time * time)
}

/// The mean wait, and what theory makes of the measured arrivals and service times.
fn waits(desks: usize, rate: f64, hours: f64, model: &str) -> (f64, f64) {
    let points = ["[18, 5]", "[18, 3.5]", "[18, 6.5]"][..desks].join(", ");
    let text = format!(
        "duration = {}\n{HALL}[[service]]\nname = 's'\ndesks = [{points}]\nqueue = [[16.5, 5], [3, 5]]
        time = {{ distribution = 'exponential', mean = 8 }}
        [[source]]\narea = [[0.5, 1], [1.5, 3]]\nrate = {rate}\narrivals = 'random'\nvia = [{{ service = 's' }}]",
        3600.0 * hours
    );
    let mut visits = visits(scenario(&text, &[("model.steering", model)]).build().unwrap());
    visits.sort_by(|a, b| a.joined.total_cmp(&b.joined).then(a.called.total_cmp(&b.called)));
    assert!(visits.windows(2).all(|pair| pair[0].called <= pair[1].called + 1e-6), "somebody was served out of turn");
    let times: Vec<f64> = visits.iter().map(|visit| visit.ended - visit.called).collect();
    let rate = visits.len() as f64 / visits.last().unwrap().joined;
    (mean(visits.iter().map(|visit| visit.called - visit.joined)), expected_wait(desks as i32, rate, &times))
}

/// A mean wait settles so slowly that 15% takes a day of arrivals; `cargo test -- --ignored` runs that.
#[test]
fn the_mean_wait_is_about_that_of_queueing_theory() {
    let (found, expected) = waits(3, 0.2, 2.0, "social-force");
    assert!((found / expected - 1.0).abs() < 0.35, "{found:.1} s against {expected:.1} s");
}

#[test]
#[ignore = "takes minutes"]
fn the_mean_wait_of_a_day_is_within_15_percent_of_queueing_theory() {
    for (desks, rate) in [(1, 0.069), (3, 0.2)] {
        let (found, expected) = waits(desks, rate, 72.0 / desks as f64, "gbm");
        println!("{desks} desks: {found:.2} s against {expected:.2} s");
        assert!((found / expected - 1.0).abs() < 0.15);
    }
}

/// The farthest that anybody walks from the first of these seconds to the second.
fn fidgeting(recording: &Recording, [from, to]: [u64; 2]) -> f64 {
    let walked = |track: passerby_trajectory::Track| {
        let points: Vec<_> = track
            .samples()
            .filter(|(frame, _)| (10 * from..=10 * to).contains(frame))
            .map(|(_, it)| it.position)
            .collect();
        points.windows(2).map(|step| (step[1][0] - step[0][0]).hypot(step[1][1] - step[0][1])).sum()
    };
    recording.tracks().map(walked).fold(0.0, f64::max)
}

#[test]
fn people_stand_still_in_a_line_that_outgrows_its_drawing_and_in_a_waiting_area() {
    let text = format!(
        "duration = 100\n{HALL}[[service]]\nname = 's'\ndesks = [[18, 3]]\ntime = 500\nqueue = [[16.5, 3], [12, 3]]
        [[waiting_area]]\nname = 'w'\narea = [[8, 6], [18, 9.5]]\nfacing = 90
        [[crowd]]\ncount = 26\narea = [[0, 0], [8, 5]]\nvia = [{{ service = 's' }}]
        [[crowd]]\ncount = 20\narea = [[0, 6], [6, 10]]\nvia = [{{ wait_in = 'w', wait = 500 }}]"
    );
    for model in ALL_MODELS {
        let recording = scenario(&text, &[("model.steering", model)]).build().unwrap().record().unwrap();
        let last = recording.frames().last().unwrap().samples;
        assert!(
            fidgeting(&recording, [40, 100]) < 0.1 && last.iter().all(|it| it.status == Status::Waiting),
            "{model}"
        );
        let room = |one: &passerby_trajectory::Sample| {
            let others = last.iter().filter(|other| other.id != one.id);
            others
                .map(|other| (other.position[0] - one.position[0]).hypot(other.position[1] - one.position[1]))
                .fold(f64::MAX, f64::min)
        };
        let (line, area) = last.split_at(26);
        assert!(line.iter().filter(|one| (0.35..1.1).contains(&room(one))).count() >= 25, "{model}");
        assert!(
            mean(area.iter().map(room)) > 1.0 && area.iter().all(|it| (it.heading.to_degrees() - 90.0).abs() < 1.0),
            "{model}"
        );
    }
}

#[test]
fn others_cross_a_line_and_it_closes_again() {
    let text = format!(
        "duration = 90\n{HALL}[[service]]\nname = 's'\ndesks = [[19.5, 5]]\ntime = 500\nqueue = [[18.8, 5], [0.4, 5]]
        [[source]]\narea = [[0, 3], [2, 4]]\nrate = 2\ncount = 27\nvia = [{{ service = 's' }}]
        [[source]]\narea = [[6, 0.5], [14, 1]]\nrate = 1\ncount = 8\nstart = 40\ngoal = {{ shift = [0, 8] }}"
    );
    for (name, mut simulation) in variants(&scenario(&text, &[]), 1) {
        let summary = simulation.finish().unwrap();
        assert!(summary.arrived == 8 && summary.longest_travel_time < Some(25.0), "{name}: {summary:?}");
        assert!(simulation.samples().iter().all(|it| (it.position[1] - 5.0).abs() < 0.45), "{name}");
    }
}

#[test]
fn service_goes_on_at_its_pace_in_jumps_and_fog_and_a_group_is_served_as_one() {
    let text = format!(
        "{HALL}[[service]]\nname = 's'\ndesks = [[18, 4], [18, 6]]\ntime = 8
        [[crowd]]\ncount = 24\narea = [[0, 0], [6, 10]]\nvia = [{{ service = 's' }}]\ngroups = {{ share = 1, sizes = [1] }}"
    );
    let ends = [("dt", "0.1"), ("jump", "[{ from = 2, to = 55 }]"), ("fog.cell", "2")].map(|setting| {
        let visits = visits(scenario(&text, &[setting, ("model.steering", "social")]).build().unwrap());
        assert_eq!(visits.len(), 12, "{setting:?}");
        visits[11].ended
    });
    assert!(ends.iter().all(|end| (end / ends[0] - 1.0).abs() < 0.12), "{ends:?}");
}
