//! The default model against published measurements of real crowds.

use passerby_trajectory::measure;

use crate::{clear, mean};

/// Width, length and flow from the first person to the last: Kretz 2006 and Seyfried 2009 up to 1 m, Jülich 2006 up to
/// 2.5 m, then Hermes 2009. A length that was not published is taken as 1 m.
const GAPS: [(f64, f64, f64); 8] = [
    (0.8, 1.0, 1.39),
    (1.0, 1.0, 1.86),
    (1.2, 4.0, 2.31),
    (1.6, 4.0, 2.84),
    (2.0, 4.0, 3.55),
    (2.5, 4.0, 5.12),
    (3.6, 1.0, 8.44),
    (5.0, 1.0, 11.58),
];

#[test]
fn flow_through_gaps_is_as_measured() {
    let error = |(width, length, measured): (f64, f64, f64)| {
        let (count, half) = ((40.0 + 60.0 * width).round(), width / 2.0);
        let side = (count / 2.6).sqrt() / 2.0;
        let text = format!(
            "world.walkable = \"POLYGON ((-15 -10, 9 -10, 9 10, -15 10, -15 -10))\"
             obstacle = [{{ area = [[0, {half}], [{length}, 11]] }}, {{ area = [[0, -{half}], [{length}, -11]] }}]
             exit = [{{ area = [[7, -10], [9, 10]] }}]
             crowd = [{{ count = {count}, area = [[-1, {side}], [{}, -{side}]], speed = {{ mean = 1.34, sd = 0.2 }} }}]",
            -1.0 - 2.0 * side
        );
        let crossings = measure::crossings(&clear(&text, &[]).0, [[length / 2.0, -10.0], [length / 2.0, 10.0]]);
        let frames = || crossings.iter().map(|crossing| crossing.frame);
        let flow = (count - 1.0) * 10.0 / (frames().max().unwrap() - frames().min().unwrap()) as f64;
        println!("{width} m: {flow:.2} a second, measured {measured}");
        (flow / measured - 1.0).abs()
    };
    let error = mean(GAPS.map(error));
    println!("mean error {:.1}%", 100.0 * error);
    assert!(error < 0.15);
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
