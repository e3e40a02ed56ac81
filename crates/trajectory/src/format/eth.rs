//! ETH/UCY text: `frame id x y`, a sample every 0.4 s, with frames numbered as in the video they came from.

use std::collections::{BTreeMap, HashMap};
use std::io::Write;
use std::path::Path;

use super::numeric::{Row, successive};
use super::stream::TextStream;
use crate::format::content::{Content, Property};
use crate::{Error, Header, Point, ReadOptions, Recording, Sample, Unit};

const SAMPLE_RATE: f64 = 2.5;
const OBSMAT_COLUMNS: usize = 8;

/// Video frames between samples in the common copies of the data sets, on which many loaders rely.
const USUAL_STEP: u64 = 10;

/// Resamples a run, interpolating between its frames.
pub(crate) fn create(path: &Path, header: &Header) -> Result<TextStream, Error> {
    if header.levels.len() > 1 {
        return Err(Error::new("ETH/UCY text holds one floor, and this run has several levels; write .txt or .csv"));
    }
    let header = Header::new(header.frame_rate);
    let (mut previous_frame, mut previous) = (None, HashMap::<u64, Point>::new());
    let rows = move |frame: u64, samples: &[Sample], out: &mut Vec<u8>| {
        const SLACK: f64 = 1e-6;
        let in_samples = |frame| header.time_of(frame) * SAMPLE_RATE;
        let now = in_samples(frame);
        let before = previous_frame.filter(|&previous| !header.is_jump(previous, frame)).map(in_samples);
        let first_due = before.map_or((now - SLACK).ceil(), |before| (before + SLACK).floor() + 1.0);
        for due in first_due as u64..=(now + SLACK) as u64 {
            let lag = now - due as f64;
            for sample in samples {
                let [x, y] = match (before, previous.get(&sample.id)) {
                    _ if lag < SLACK => sample.position,
                    (Some(before), Some(earlier)) => [0, 1].map(|axis| {
                        sample.position[axis] + (earlier[axis] - sample.position[axis]) * lag / (now - before)
                    }),
                    _ => continue,
                };
                writeln!(out, "{}\t{}\t{x:.4}\t{y:.4}", due * USUAL_STEP, sample.id)?;
            }
        }
        previous_frame = Some(frame);
        previous.clear();
        previous.extend(samples.iter().map(|sample| (sample.id, sample.position)));
        Ok(())
    };
    TextStream::create(path, String::new(), Box::new(rows))
}

/// Whether the columns are `frame id x z y vx vz vy`, as in the `obsmat.txt` of ETH, where z is always zero.
pub(crate) fn is_obsmat(rows: &[Row]) -> bool {
    rows.iter().all(|row| row.columns == OBSMAT_COLUMNS && row.position[1] == 0.0 && row.further[0].is_finite())
}

pub(crate) fn take_y_from_fifth_column(rows: &mut [Row]) {
    // The velocities are no further columns to warn of: they follow from the positions.
    rows.iter_mut().for_each(|row| (row.position[1], row.columns) = (row.further[0], 4));
}

/// Frames are renumbered to count samples. A frame rate that is given is the video's.
pub(crate) fn read(rows: &[Row], options: &ReadOptions) -> Result<Recording, Error> {
    let step = commonest_step(rows).unwrap_or(USUAL_STEP);
    let mut content = Content::default();
    content.frame_rate = Property::Assumed(SAMPLE_RATE);
    content.unit = Property::Assumed(Unit::Metres);
    for &Row { keys: [frame, id], position, line, .. } in rows {
        content.push(frame / step, Sample::new(id, position), Some(line))?;
    }
    if rows.iter().any(|row| row.columns > 4) {
        content.warnings.push("the columns were read as frame, id, x and y, and the others are not used".to_owned());
    }
    let mut options = options.clone();
    match &mut options.frame_rate {
        Some(rate) if *rate > step as f64 => *rate /= step as f64,
        Some(rate) if step > 1 => content.warnings.push(format!(
            "the frames go up by {step}, so the frame rate of {rate} was taken to count samples, not a video's frames"
        )),
        _ => {}
    }
    content.into_recording(&options)
}

fn commonest_step(rows: &[Row]) -> Option<u64> {
    let mut counts = BTreeMap::<u64, usize>::new();
    for step in successive(rows, 1).map(|[a, b]| b.keys[0] - a.keys[0]).filter(|&step| step > 0) {
        *counts.entry(step).or_default() += 1;
    }
    // Reversed, so that of equally common steps the shortest wins.
    counts.into_iter().rev().max_by_key(|&(_, count)| count).map(|(step, _)| step)
}
