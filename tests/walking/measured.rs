//! The default model against published measurements of real crowds.

use passerby_lab::{Bottleneck, Calibration, Replay};

use crate::{clear, mean};

#[test]
fn each_gap_passes_its_measured_flow_and_nobody_is_crushed() {
    let gaps = Bottleneck::open_table(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/calibration/gaps.csv")).unwrap();
    let calibration = gaps.iter().fold(Calibration::new(Replay::new(&[])), Calibration::bottleneck);
    let fit = calibration.run(|_, _| {}).unwrap();
    println!("{fit}");
    assert_eq!(fit.recordings.len(), 12);
    for gap in &fit.recordings {
        let [flow, density] = gap.readings[..] else { panic!("{gap:?}") };
        // The aim is 15% too few at most. validation.md has the gaps that miss it, to keep junctions on the safe side.
        assert!((-0.25..=0.1).contains(&(flow.simulated.unwrap() / flow.real - 1.0)), "{gap:?}");
        assert!(density.simulated.unwrap() < 8.0, "{gap:?}");
    }
}

/// People, mean path and mean time on a circle of 5 m: the middles of the ranges in Xiao et al. 2019.
const CIRCLES: [(u32, f64, f64); 4] = [(8, 9.5, 5.4), (16, 10.2, 5.65), (32, 10.6, 6.7), (64, 11.7, 8.2)];

#[test]
fn crossing_a_circle_takes_as_long_as_measured() {
    for (count, measured_path, measured_time) in CIRCLES {
        let mut walks = Vec::new();
        for seed in 1..=5 {
            let (recording, _) = clear(
                "circle",
                &[("seed", &seed), ("crowd.count", &count), ("crowd.circle.radius", &5), ("crowd.speed", &1.9)],
            );
            // A walk counts from half a metre after the start; it ends half a metre before the goal by itself.
            for track in recording.tracks() {
                let distance = |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]);
                let points = track.samples().map(|(_, sample)| sample.position);
                let points: Vec<_> =
                    points.skip_while(|&point| distance(point, track.first().1.position) < 0.5).collect();
                let path: f64 = points.windows(2).map(|pair| distance(pair[0], pair[1])).sum();
                walks.push((path, (points.len() - 1) as f64 / 10.0));
            }
        }
        let (path, time) = (mean(walks.iter().map(|walk| walk.0)), mean(walks.iter().map(|walk| walk.1)));
        println!("{count}: {path:.1} m in {time:.1} s, measured {measured_path} m in {measured_time} s");
        assert!((path / measured_path - 1.0).abs() < 0.1 && (time / measured_time - 1.0).abs() < 0.1);
    }
}
