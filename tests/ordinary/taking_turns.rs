use passerby_trajectory::{Recording, measure};

use crate::{cleared, scenario, variants};

fn longest_walk(recording: &Recording) -> f64 {
    measure::journeys(recording).iter().map(|journey| journey.travel_time).fold(0.0, f64::max)
}

#[test]
fn light_streams_take_turns_in_a_passage() {
    for (name, recording, _) in cleared(&scenario("one-way-starves", &[]), 3) {
        assert!(longest_walk(&recording) < 60.0, "{name}: {} s", longest_walk(&recording));
    }
}

/// A heavy stream for 100 s, and a few who come against it. None may have to wait for the stream to end.
#[test]
fn a_few_get_through_against_a_stream() {
    for (width, length) in [(0.5, 0.2), (0.7, 2.0), (0.6, 6.0), (1.0, 3.0)] {
        let (low, high, end) = (4.0 - width / 2.0, 4.0 + width / 2.0, 8.0 + length);
        let text = format!(
            "duration = 400\nworld.walkable = 'POLYGON ((0 0, 22 0, 22 8, 0 8, 0 0))'
             obstacle = [{{ area = [[8, -1], [{end}, {low}]] }}, {{ area = [[8, {high}], [{end}, 9]] }}]
             exit = [{{ name = 'w', area = [[0, 0], [1, 8]] }}, {{ name = 'e', area = [[21, 0], [22, 8]] }}]
             source = [{{ rate = 0.6, until = 100, area = [[1.5, 1], [3, 7]], exit = 'e' }}]
             crowd = [{{ count = 3, start = 15, area = [[18, 1], [20, 7]], exit = 'w' }}]"
        );
        for (name, recording, _) in cleared(&scenario(&text, &[]), 1) {
            let last = recording.tracks().filter(|track| track.id() <= 3).map(|track| track.last().0).max().unwrap();
            assert!(last < 1000, "{name}, {width} by {length} m: through at frame {last}");
        }
    }
}

#[test]
fn people_who_stand_make_way_and_go_back() {
    for (name, mut simulation) in variants(&scenario("standers-seal-door", &[("duration", "60")]), 3) {
        let (recording, summary) = (simulation.record().unwrap(), simulation.summary());
        assert!(summary.arrived == 20 && summary.last_arrival < Some(45.0), "{name}: {summary:?}");
        let standing = recording.tracks().filter(|track| track.id() > 20);
        let ends = standing.map(|track| (track.first().1.position, track.last().1.position));
        let moved = ends.map(|([x, y], [then_x, then_y])| (x - then_x).hypot(y - then_y));
        // Those whose way back the others have closed stay near by.
        let displaced: Vec<f64> = moved.filter(|&distance| distance > 0.5).collect();
        assert!(displaced.len() <= 2 && displaced.iter().all(|&distance| distance < 2.0), "{name}: {displaced:?}");
    }
}
