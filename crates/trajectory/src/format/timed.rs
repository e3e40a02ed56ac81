//! Samples that have times in place of frames.

use super::content::{Content, Property};
use crate::recording::check_sample_count;
use crate::{Error, Sample};

/// The frame rate for footsteps, which have none of their own.
const FOOTSTEP_RATE: f64 = 10.0;
/// A time this many frames from a whole one is that frame's, rounded.
const ROUNDING: f64 = 0.25;
/// Larger times, in seconds, are dates.
const LATEST_TIME: f64 = 1e6;

pub(super) struct Timed {
    pub(super) time: f64,
    pub(super) sample: Sample,
    pub(super) line: Option<usize>,
}

/// How the times of a file came about.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sampling {
    /// By a clock, which may be uneven.
    Clock,
    /// Whenever somebody began a step, as in Vadere. They move evenly in between, however long that is.
    Footsteps,
}

/// Given when each row's step ends, has people stand from then on where their next step starts.
pub(super) fn add_waits(rows: &mut Vec<Timed>, ends: impl Iterator<Item = Option<f64>>) {
    let mut steps: Vec<(&Timed, Option<f64>)> = rows.iter().zip(ends).collect();
    steps.sort_by(|(a, _), (b, _)| a.sample.id.cmp(&b.sample.id).then(a.time.total_cmp(&b.time)));
    let waits = steps.windows(2).filter_map(|pair| {
        let ((step, end), (next, _)) = (pair[0], pair[1]);
        let time = end.filter(|end| step.sample.id == next.sample.id && (step.time..next.time).contains(end))?;
        Some(Timed { time, ..*next })
    });
    rows.extend(waits.collect::<Vec<_>>());
}

/// Numbers the frames if the times are even, and otherwise interpolates. A frame rate that is given is the one made.
pub(super) fn into_frames(
    mut rows: Vec<Timed>,
    sampling: Sampling,
    given: Option<f64>,
    content: &mut Content,
) -> Result<(), Error> {
    rows.sort_by(|a, b| a.sample.id.cmp(&b.sample.id).then(a.time.total_cmp(&b.time)));
    let twins = rows.windows(2).find(|pair| (pair[0].sample.id, pair[0].time) == (pair[1].sample.id, pair[1].time));
    if let Some([_, twin]) = twins.filter(|_| sampling == Sampling::Clock) {
        let error = Error::new(format!("person {} appears twice at one time", twin.sample.id));
        return Err(twin.line.into_iter().fold(error, Error::on_line));
    }
    let start = rows.iter().map(|row| row.time).reduce(f64::min).unwrap_or(0.0);
    if !(0.0..=LATEST_TIME).contains(&start) {
        rows.iter_mut().for_each(|row| row.time -= start);
        content.warnings.push(format!("times are counted from the first, which is {start} s"));
    }
    let step = usual_step(&rows);
    let own = step.filter(|_| sampling == Sampling::Clock).and_then(|step| even_clock(&rows, step));
    let agrees = |&(rate, _): &(f64, f64)| given.is_none_or(|given| (given / rate - 1.0).abs() < 1e-3);
    if let Some((rate, phase)) = own.filter(agrees) {
        content.frame_rate = Property::Stated(rate);
        return number(&rows, rate, phase, content);
    }
    let usual = if sampling == Sampling::Clock { step.map(|step| rounded(1.0 / step, 2)) } else { Some(FOOTSTEP_RATE) };
    let rate = given.or(usual).ok_or_else(|| Error::new("nobody is seen twice; give the frame rate as an option"))?;
    crate::Header::new(rate).check()?;
    if given.is_none() {
        let cause = "the times are uneven, so positions were interpolated";
        content.warnings.push(format!("{cause} at {rate} frames a second; a frame rate that is given changes that"));
    }
    content.frame_rate = Property::Stated(rate);
    let longest = step.filter(|_| sampling == Sampling::Clock).map_or(f64::INFINITY, |step| (5.0 * step).max(2.0));
    interpolate(&rows, rate, longest, content)
}

fn steps(rows: &[Timed]) -> impl Iterator<Item = f64> {
    rows.windows(2).filter(|pair| pair[0].sample.id == pair[1].sample.id).map(|pair| pair[1].time - pair[0].time)
}

/// The mean of the steps that are near the median, which evens out rounded times and leaves out gaps.
fn usual_step(rows: &[Timed]) -> Option<f64> {
    let median = super::median(steps(rows).filter(|&step| step > 0.0).collect())?;
    let usual = steps(rows).filter(|step| (0.6..1.6).contains(&(step / median)));
    let (sum, count) = usual.fold((0.0, 0.0), |(sum, count), step| (sum + step, count + 1.0));
    Some(sum / count)
}

/// The roundest rate at which the times are whole frames, and the part of a frame by which all are late.
fn even_clock(rows: &[Timed], step: f64) -> Option<(f64, f64)> {
    let first = rows.iter().map(|row| row.time).reduce(f64::min)?;
    let rates = (1..=9).flat_map(|digits| [rounded(1.0 / step, digits), 1.0 / rounded(step, digits)]);
    let near = rates.filter(|rate| (rate * step - 1.0).abs() < 0.02);
    // Pathfinder adds each run's last instant, which lies between two frames.
    let inner = || rows.chunk_by(|a, b| a.sample.id == b.sample.id).flat_map(|track| &track[..track.len() - 1]);
    let misfit = |rate: f64, phase: f64| {
        let offsets = inner().map(|row| row.time * rate - phase).map(|frame| (frame - frame.round()).abs());
        offsets.fold(0.0, f64::max)
    };
    let clocks: Vec<(f64, f64)> = near.flat_map(|rate| [(rate, 0.0), (rate, (first * rate).fract())]).collect();
    [1e-3, ROUNDING].into_iter().find_map(|slack| clocks.iter().copied().find(|it| misfit(it.0, it.1) <= slack))
}

fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

fn number(rows: &[Timed], rate: f64, phase: f64, content: &mut Content) -> Result<(), Error> {
    let (mut last, mut surplus) = (None, 0);
    for row in rows {
        let frame = (row.time * rate - phase).round_ties_even() as u64;
        if last.replace((row.sample.id, frame)) == Some((row.sample.id, frame)) {
            surplus += 1;
        } else {
            content.push(frame, row.sample, row.line)?;
        }
    }
    if surplus > 0 {
        content.warnings.push(format!("left out {surplus} last position(s), less than half a frame after another"));
    }
    Ok(())
}

fn interpolate(rows: &[Timed], rate: f64, longest_gap: f64, content: &mut Content) -> Result<(), Error> {
    const SLACK: f64 = 1e-9;
    let tracks = || rows.chunk_by(|a, b| a.sample.id == b.sample.id && b.time - a.time <= longest_gap);
    let frames = |track: &[Timed]| {
        (track[0].time * rate - SLACK).ceil() as u64
            ..((track[track.len() - 1].time * rate + SLACK).floor() + 1.0) as u64
    };
    let sizes = || tracks().map(frames).map(|frames| frames.end.saturating_sub(frames.start) as usize);
    check_sample_count(sizes().fold(0, usize::saturating_add))?;
    for track in tracks() {
        for frame in frames(track) {
            let time = frame as f64 / rate;
            let next = track.partition_point(|row| row.time <= time);
            let (from, to) = (&track[next.saturating_sub(1)], &track[next.min(track.len() - 1)]);
            let share = if to.time > from.time { (time - from.time) / (to.time - from.time) } else { 0.0 };
            let mix = |from: f64, to: f64| from + share * (to - from);
            let position = [0, 1].map(|axis| mix(from.sample.position[axis], to.sample.position[axis]));
            content.push(frame, Sample { position, z: mix(from.sample.z, to.sample.z), ..from.sample }, from.line)?;
        }
    }
    match sizes().filter(|&size| size == 0).count() {
        0 => {}
        count => content.warnings.push(format!("left out {count} track(s) that begin and end between two frames")),
    }
    Ok(())
}
