use std::collections::HashMap;
use std::ops::Range;
use std::sync::OnceLock;

use crate::{Error, Header, Plan, Sample};

/// The most samples that a [`Recording`] holds. Each takes about 120 bytes.
pub const MAX_SAMPLES: usize = 20_000_000;

/// A whole run in memory, real or simulated.
///
/// Use it to measure or draw a run, or to convert its format.
///
/// ```
/// use passerby_trajectory::{Header, Recording, Sample};
///
/// let mut recording = Recording::new(Header::new(10.0))?;
/// recording.push_frame(0, &[Sample::new(1, [0.0, 0.0]), Sample::new(2, [1.0, 0.0])])?;
/// assert_eq!(recording.tracks().len(), 2);
/// # Ok::<(), passerby_trajectory::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Recording {
    header: Header,
    frames: Vec<(u64, Range<usize>)>,
    samples: Vec<Sample>,
    by_person: OnceLock<Vec<Vec<Entry>>>,
    warnings: Vec<String>,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    frame: u32,
    sample: u32,
}

/// Everybody present at one time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Frame<'a> {
    /// Counted from time zero, so numbers may be missing.
    pub number: u64,
    /// One for each person.
    pub samples: &'a [Sample],
}

impl Recording {
    /// An empty recording, to be filled by [`Recording::push_frame`]. Fails on an impossible frame rate.
    pub fn new(header: Header) -> Result<Self, Error> {
        header.check()?;
        Ok(Self { header, frames: Vec::new(), samples: Vec::new(), by_person: OnceLock::new(), warnings: Vec::new() })
    }

    /// Adds a frame later than all before it. Fails on an id that appears twice or a number that is not finite.
    pub fn push_frame(&mut self, frame: u64, samples: &[Sample]) -> Result<(), Error> {
        check_frame(self.frames.last().map(|(number, _)| *number), frame, samples)?;
        let span = self.samples.len()..self.samples.len() + samples.len();
        check_sample_count(span.end)?;
        self.frames.push((frame, span));
        self.samples.extend_from_slice(samples);
        self.by_person.take();
        Ok(())
    }

    /// What holds for the whole run.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// What the reader left out, assumed or found hard to believe, to be shown to the user.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn with_warnings(self, warnings: Vec<String>) -> Self {
        Self { warnings, ..self }
    }

    /// Sets the title.
    #[must_use]
    pub fn with_title(self, title: impl Into<String>) -> Self {
        Self { header: self.header.title(title), ..self }
    }

    /// Sets the plan, which only SQLite and HDF5 files bring with them.
    #[must_use]
    pub fn with_plan(self, plan: Plan) -> Self {
        Self { header: self.header.plan(plan), ..self }
    }

    /// The stored frames in order.
    pub fn frames(&self) -> impl DoubleEndedIterator<Item = Frame<'_>> + ExactSizeIterator {
        self.frames.iter().map(|(number, span)| Frame { number: *number, samples: &self.samples[span.clone()] })
    }

    /// Each person's samples, in order of id.
    pub fn tracks(&self) -> impl ExactSizeIterator<Item = Track<'_>> {
        let by_person = self.by_person.get_or_init(|| self.index_by_person());
        by_person.iter().map(|entries| Track { entries, samples: &self.samples })
    }

    /// Seconds from the first frame to the last.
    pub fn duration(&self) -> f64 {
        let ends = self.frames.first().zip(self.frames.last());
        ends.map_or(0.0, |(first, last)| self.header.time_of(last.0 - first.0))
    }

    fn index_by_person(&self) -> Vec<Vec<Entry>> {
        let mut by_id: HashMap<u64, Vec<Entry>> = HashMap::new();
        for (frame, span) in &self.frames {
            for sample in span.clone() {
                let entry = Entry { frame: *frame as u32, sample: sample as u32 };
                by_id.entry(self.samples[sample].id).or_default().push(entry);
            }
        }
        let mut people: Vec<_> = by_id.into_iter().collect();
        people.sort_unstable_by_key(|(id, _)| *id);
        people.into_iter().map(|(_, entries)| entries).collect()
    }

    /// Replaces each person's samples by what `revise` makes of them, one for one.
    pub(crate) fn revise_tracks(&mut self, revise: impl Fn(&Header, Track) -> Vec<Sample>) {
        let by_person = self.index_by_person();
        for entries in &by_person {
            let revised = revise(&self.header, Track { entries, samples: &self.samples });
            for (entry, sample) in entries.iter().zip(revised) {
                self.samples[entry.sample as usize] = sample;
            }
        }
        self.by_person = by_person.into();
    }
}

/// One person's samples in order of time. There is at least one.
#[derive(Clone, Copy, Debug)]
pub struct Track<'a> {
    entries: &'a [Entry],
    samples: &'a [Sample],
}

impl<'a> Track<'a> {
    /// The person's id.
    pub fn id(self) -> u64 {
        self.first().1.id
    }

    /// Each frame number with its sample.
    pub fn samples(self) -> impl DoubleEndedIterator<Item = (u64, &'a Sample)> + ExactSizeIterator + Clone {
        (0..self.entries.len()).map(move |index| self.get(index))
    }

    /// When and where the person was first seen.
    pub fn first(self) -> (u64, &'a Sample) {
        self.get(0)
    }

    /// When and where the person was last seen.
    pub fn last(self) -> (u64, &'a Sample) {
        self.get(self.entries.len() - 1)
    }

    pub(crate) fn get(self, index: usize) -> (u64, &'a Sample) {
        let Entry { frame, sample } = self.entries[index];
        (frame.into(), &self.samples[sample as usize])
    }

    /// The parts that lie between `gaps`, which are in order.
    pub(crate) fn split_at(self, gaps: &[Range<u64>]) -> impl Iterator<Item = Self> {
        let gaps_before = |entry: &Entry| gaps.partition_point(|gap| gap.end <= entry.frame.into());
        self.entries.chunk_by(move |a, b| gaps_before(a) == gaps_before(b)).map(move |entries| Self { entries, ..self })
    }

    /// Each sample with the one after it.
    pub(crate) fn steps(self) -> impl Iterator<Item = ((u64, &'a Sample), (u64, &'a Sample))> {
        self.samples().zip(self.samples().skip(1))
    }

    /// The mean velocity over 0.3 s either side of a sample, one-sided near the ends, as PedPy has it.
    pub(crate) fn velocity_at(self, index: usize, header: &Header) -> Option<[f64; 2]> {
        let reach = ((0.3 * header.frame_rate).round_ties_even() as usize).max(1);
        let (start, from) = self.get(index.checked_sub(reach).unwrap_or(index));
        let (end, to) = self.get(if index + reach < self.entries.len() { index + reach } else { index });
        (end > start)
            .then(|| [0, 1].map(|axis| (to.position[axis] - from.position[axis]) / header.time_of(end - start)))
    }
}

pub(crate) fn check_sample_count(count: usize) -> Result<(), Error> {
    if count > MAX_SAMPLES {
        return Err(Error::new(format!("there are more samples than the limit of {MAX_SAMPLES}")));
    }
    Ok(())
}

/// What every frame must satisfy, in memory or on its way to a file.
pub(crate) fn check_frame(previous: Option<u64>, frame: u64, samples: &[Sample]) -> Result<(), Error> {
    let check = || {
        if frame > u32::MAX.into() {
            return Err(Error::new(format!("frame numbers end at {}", u32::MAX)));
        }
        if let Some(previous) = previous.filter(|&previous| previous >= frame) {
            return Err(Error::new(format!("frames must rise, but the one before was {previous}")));
        }
        let mut ids: Vec<u64> = samples.iter().map(|sample| sample.id).collect();
        ids.sort_unstable();
        if let Some(twins) = ids.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(Error::new(format!("person {} appears twice", twins[0])));
        }
        samples.iter().try_for_each(Sample::check)
    };
    check().map_err(|error| error.at(format!("frame {frame}")))
}
