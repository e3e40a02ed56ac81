//! Writes a made-up run on two levels with every kind of feature, for testing the page and glTF without a simulator.
//!
//! Usage: `storeys FOLDER`. Nobody steers: people keep to a timetable.

use std::path::PathBuf;

use passerby_trajectory::{
    Activity, Feature, FeatureKind, Flight, Header, Level, Plan, Polygon, Sample, Sign, Smoke, Status, Writer,
};

const STOREY: f64 = 3.0;

/// A time, and x, y and z then.
type Stop = [f64; 4];

/// Up the stair, down it, on the escalator, in the lift, a pair who talk, a phone user and whom they meet, and a queue.
const TIMETABLES: [&[Stop]; 11] = [
    &[[0.0, 4.0, 10.5, 0.0], [3.0, 7.0, 10.5, 0.0], [12.0, 12.0, 10.5, STOREY], [16.0, 17.0, 10.5, STOREY]],
    &[[0.0, 15.0, 11.5, STOREY], [3.0, 12.0, 11.5, STOREY], [10.5, 7.0, 11.5, 0.0], [14.5, 2.0, 11.5, 0.0]],
    &[[0.0, 4.0, 0.6, 0.0], [3.0, 7.0, 0.6, 0.0], [13.0, 12.0, 0.6, STOREY], [17.0, 17.0, 0.6, STOREY]],
    &[[0.0, 16.0, 6.0, 0.0], [3.0, 19.0, 6.0, 0.0], [8.0, 19.0, 6.0, 0.0], [12.0, 19.0, 6.0, STOREY]],
    &[[0.0, 1.0, 7.6, 0.0], [15.0, 17.0, 7.6, 0.0]],
    &[[0.0, 1.0, 8.3, 0.0], [15.0, 17.0, 8.3, 0.0]],
    &[[0.0, 2.0, 4.5, 0.0], [5.0, 7.0, 4.5, 0.0], [6.0, 7.0, 4.5, 0.0], [16.0, 17.0, 4.0, 0.0]],
    &[[0.0, 14.0, 4.7, 0.0], [5.0, 7.4, 4.7, 0.0], [6.0, 7.3, 4.95, 0.0], [11.0, 1.0, 5.2, 0.0]],
    &[[0.0, 16.0, 2.5, 0.0], [9.0, 16.0, 2.5, 0.0], [11.0, 17.4, 2.5, 0.0]],
    &[[0.0, 15.2, 2.5, 0.0], [10.0, 15.2, 2.5, 0.0], [11.5, 16.0, 2.5, 0.0]],
    &[[0.0, 14.4, 2.5, 0.0], [11.0, 14.4, 2.5, 0.0], [12.5, 15.2, 2.5, 0.0]],
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = PathBuf::from(std::env::args().nth(1).ok_or("usage: storeys FOLDER")?);
    let header = header();
    for name in ["storeys.html", "storeys.glb"] {
        let mut writer = Writer::create(folder.join(name), &header)?;
        for frame in 0..=200 {
            let time = header.time_of(frame);
            writer.set_level_plan(1, &upstairs(time >= 10.0));
            writer.write_frame(frame, &(1..=TIMETABLES.len()).map(|id| person(id, time)).collect::<Vec<_>>())?;
        }
        writer.finish()?;
    }
    Ok(())
}

fn header() -> Header {
    let flight = |left, right| Flight::new([[7.0, left], [7.0, right]], [[12.0, left], [12.0, right]], 1);
    let car = Polygon::rectangle([18.0, 5.0], [20.0, 7.0]);
    let features = vec![
        Feature::new("stair", 0, FeatureKind::Stair(flight(12.0, 10.0))),
        Feature::new("escalator", 0, FeatureKind::Escalator(flight(1.2, 0.0))),
        Feature::new("lift", 0, FeatureKind::Lift(car.clone())),
        Feature::new("lift", 1, FeatureKind::Lift(car)),
        Feature::new("main", 0, FeatureKind::Exit(Polygon::rectangle([0.0, 4.0], [1.0, 7.0]))),
        Feature::new("gate", 0, FeatureKind::Door([[3.0, 1.5], [3.0, 3.0]])),
        Feature::new("tickets", 0, FeatureKind::Desks(vec![[17.4, 2.5]])),
        Feature::new("tickets", 0, FeatureKind::Queue(vec![[16.0, 2.5], [13.0, 2.5]])),
        Feature::new("way out", 0, FeatureKind::Sign(Sign::new([3.0, 9.0], 2.3, [0.4, 0.2]))),
        Feature::new(
            "haze",
            1,
            FeatureKind::Smoke(Smoke::new(Polygon::rectangle([15.0, 8.0], [20.0, 12.0]), vec![[0.0, 8.0]])),
        ),
        Feature::new("lounge", 1, FeatureKind::WaitingArea(Polygon::rectangle([13.0, 3.0], [16.0, 9.0]))),
    ];
    let levels = vec![Level::new("ground", 0.0, floor(0.0, 7.0)), Level::new("<b>first", STOREY, upstairs(false))];
    Header::new(10.0).title("Two storeys").levels(levels).features(features)
}

/// A hall from `west` on, less the strips of the two flights, which begin at `notch`.
fn floor(west: f64, notch: f64) -> Plan {
    let south = [[west, 1.2], [west, 0.0], [notch, 0.0], [notch, 1.2], [12.0, 1.2], [12.0, 0.0], [20.0, 0.0]];
    let south = if west < notch { &south[..] } else { &south[3..] };
    let north = south.iter().rev().map(|&[x, y]| [x, if y > 0.0 { 10.0 } else { 12.0 }]);
    Plan::new(vec![Polygon { exterior: south.iter().copied().chain(north).collect(), holes: Vec::new() }])
}

fn upstairs(with_kiosk: bool) -> Plan {
    let mut plan = floor(8.0, 8.0);
    plan.walkable[0].holes.extend(with_kiosk.then(|| Polygon::rectangle([9.0, 5.0], [11.0, 7.0]).exterior));
    plan
}

fn person(id: usize, time: f64) -> Sample {
    let stops = TIMETABLES[id - 1];
    let leg = stops[1..].partition_point(|stop| stop[0] <= time).min(stops.len() - 2);
    let (from, to) = (stops[leg], stops[leg + 1]);
    let rate = |axis: usize| (to[axis] - from[axis]) / (to[0] - from[0]);
    let [x, y, z] = [1, 2, 3].map(|axis| from[axis] + rate(axis) * (time.min(to[0]) - from[0]));
    let mut sample = Sample::new(id as u64, [x, y]);
    (sample.z, sample.level) = (z, u32::from(z > STOREY / 2.0));
    sample.velocity = if time < to[0] { [rate(1), rate(2)] } else { [0.0; 2] };
    sample.heading = if stops[stops.len() - 1][1] < stops[0][1] { std::f64::consts::PI } else { 0.0 };
    sample.gaze = sample.heading;
    sample.status = if sample.speed() > 0.0 { Status::Walking } else { Status::Waiting };
    match id {
        3 | 4 if 0.0 < z && z < STOREY => sample.status = Status::Riding,
        5 => (sample.activity, sample.gaze, sample.group) = (Activity::Talk, 0.9, Some(0)),
        6 => (sample.activity, sample.gaze, sample.group) = (Activity::Talk, -0.9, Some(0)),
        7 if !(5.0..8.0).contains(&time) => sample.activity = Activity::Phone,
        _ => {}
    }
    sample.events.bump = [7, 8].contains(&id) && time == 5.0;
    sample
}
