//! Writes replays of a made-up crowd with every layer, for testing the page without a simulator.
//!
//! Usage: `showcase FOLDER`. Nobody steers: people sway along lanes round a hall.

use std::path::PathBuf;

use passerby_trajectory::{
    Activity, Feature, FeatureKind, Fog, GazeTarget, Header, Panorama, PerceptionRecord, Pixel, Plan, Point, Polygon,
    Recording, Sample, Writer, save_side_by_side,
};

const FRAME_RATE: f64 = 10.0;
const LAST_FRAME: u64 = 120;
const PEOPLE: u64 = 40;
const FIELD_OF_VIEW: f64 = 2.6;
const RANGE: f64 = 6.0;

/// Map coordinates, where single precision would be half a metre out.
const CENTRE: Point = [395_000.0, 5_268_000.0];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = PathBuf::from(std::env::args().nth(1).ok_or("usage: showcase FOLDER")?);
    let hall = Hall { reach: 3.0 + 0.9 * (PEOPLE as f64).sqrt() };
    let header =
        Header::new(FRAME_RATE).title("Round the hall").plan(hall.plan(false)).crowds(["</script><b>", "=1+1"]);
    let gate = FeatureKind::Door([-1.0, 1.0].map(|side| [CENTRE[0] + 1.5 * hall.reach, CENTRE[1] + side]));
    let header = header.features(vec![Feature::new("east gate", 0, gate)]);

    let mut writer = Writer::create(folder.join("run.html"), &header)?;
    let mut whole = Recording::new(header.clone().title("Every frame"))?;
    let mut jumping = Recording::new(header.clone().title("With a jump"))?;
    for frame in 0..=LAST_FRAME {
        let time = header.time_of(frame);
        let samples: Vec<Sample> = (1..=PEOPLE).map(|id| hall.person(id, time)).collect();
        for sample in &samples {
            if writer.wants_perception(frame, sample.id) {
                writer.add_perception(sample.id, &hall.record(sample, &samples, time));
            }
        }
        writer.set_plan(&hall.plan(time >= 6.0));
        writer.set_fog(&hall.fog(time)?);
        writer.write_frame(frame, &samples)?;
        whole.push_frame(frame, &samples)?;
        if !(41..80).contains(&frame) {
            jumping.push_frame(frame, &samples)?;
        }
    }
    writer.finish()?;
    Ok(save_side_by_side(folder.join("compare.html"), "Two runs", &[whole, jumping])?)
}

struct Hall {
    reach: f64,
}

impl Hall {
    fn plan(&self, with_kiosk: bool) -> Plan {
        let [x, y] = CENTRE;
        let mut floor =
            Polygon::rectangle([x - 1.5 * self.reach, y - self.reach], [x + 1.5 * self.reach, y + self.reach]);
        floor.holes.extend(with_kiosk.then(|| Polygon::rectangle([x + 0.6, y - 0.5], [x + 1.6, y + 0.5]).exterior));
        Plan::new(vec![floor])
    }

    /// Person 1 stands in the middle.
    fn place(&self, id: u64, time: f64) -> Point {
        let scatter = |factor: f64| (id as f64 * factor).fract();
        let lane = if id == 1 { 0.0 } else { 2.0 + (self.reach - 2.8) * scatter(0.618_034).sqrt() };
        let pace = (0.8 + 0.5 * scatter(0.414_214)) * if id.is_multiple_of(2) { 1.0 } else { -1.0 };
        let angle = std::f64::consts::TAU * scatter(0.754_878) + pace * time / lane.max(1.0);
        let lane = lane + lane.min(0.2) * (time * (1.0 + scatter(0.324_718)) + id as f64).sin();
        [CENTRE[0] + 1.5 * lane * angle.cos(), CENTRE[1] + lane * angle.sin()]
    }

    fn person(&self, id: u64, time: f64) -> Sample {
        let mut sample = Sample::new(id, self.place(id, time));
        let next = self.place(id, time + 0.01);
        sample.velocity = [0, 1].map(|axis| (next[axis] - sample.position[axis]) / 0.01);
        sample.heading = sample.velocity[1].atan2(sample.velocity[0]);
        sample.gaze = sample.heading + 0.6 * (time + id as f64).sin();
        sample.radius = 0.22;
        sample.crowd = (id % 2) as u32;
        sample.group = [2, 36].contains(&id).then_some(0);
        sample.activity = if id.is_multiple_of(7) { Activity::Phone } else { Activity::Walk };
        sample.events.bump = ((time * FRAME_RATE).round() as u64 + 13 * id).is_multiple_of(300);
        sample.hidden = sample.position[0] - CENTRE[0] > self.fog_edge(time);
        if id == 1 {
            (sample.gaze_target, sample.gaze_target_id) = (GazeTarget::Avoided, Some(2));
        }
        sample
    }

    fn fog_edge(&self, time: f64) -> f64 {
        (self.reach + 0.3 * time).round()
    }

    fn fog(&self, time: f64) -> Result<Fog, passerby_trajectory::Error> {
        let half = (2.0 * self.reach) as usize;
        let is_revealed = |cell: usize| ((cell % (2 * half)) as f64) < half as f64 + self.fog_edge(time);
        let revealed: Vec<bool> = (0..4 * half * half).map(is_revealed).collect();
        Fog::new(CENTRE.map(|middle| middle - half as f64), 1.0, 2 * half, &revealed)
    }

    fn record(&self, viewer: &Sample, everybody: &[Sample], time: f64) -> PerceptionRecord {
        let [x, y] = viewer.position;
        let (sin, cos) = viewer.gaze.sin_cos();
        let sighting = |other: &Sample| {
            let [east, north] = [other.position[0] - x, other.position[1] - y];
            (other.id, east.hypot(north), (north * cos - east * sin).atan2(east * cos + north * sin))
        };
        let mut seen: Vec<_> = everybody.iter().filter(|other| other.id != viewer.id).map(sighting).collect();
        seen.retain(|&(_, away, bearing)| away < RANGE && bearing.abs() < FIELD_OF_VIEW / 2.0);
        seen.sort_by(|a, b| a.1.total_cmp(&b.1));

        let mut record = PerceptionRecord::default();
        let edge = (0..=24).map(|step| viewer.gaze + FIELD_OF_VIEW * (f64::from(step) / 24.0 - 0.5));
        record.outline = edge.map(|angle| [x + RANGE * angle.cos(), y + RANGE * angle.sin()]).chain([[x, y]]).collect();
        record.perceived = seen.iter().map(|&(id, ..)| id).collect();
        record.route = [2.0, 4.0, 6.0].map(|ahead| self.place(viewer.id, time + ahead)).to_vec();
        record.panorama = Some(Panorama::from_fn(256, 48, |column, row| {
            let (direction, dip) = (FIELD_OF_VIEW * (0.5 - column as f64 / 256.0), row as f64 / 34.0);
            let covers = |&&(_, away, bearing): &&(u64, f64, f64)| {
                let drop = dip * away / 1.7;
                drop < 1.0 && (direction - bearing).abs() * away < 0.25 * drop
            };
            seen.iter()
                .find(covers)
                .map_or(if row < 5 { Pixel::Wall } else { Pixel::Nothing }, |seen| Pixel::Agent(seen.0))
        }));
        record
    }
}
