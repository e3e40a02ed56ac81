//! Pathfinder's JSON: for each occupant, a record for each time. Its CSV is a [table](super::table).

use std::collections::BTreeMap;

use serde::Deserialize;

use super::content::{Content, Property};
use super::timed::{Sampling, Timed, into_frames};
use super::{decimal, whole_number};
use crate::{Error, ReadOptions, Sample, Unit};

#[derive(Deserialize)]
#[serde(expecting = "an occupant's record")]
struct Record {
    position: Option<Position>,
}

#[derive(Deserialize)]
#[serde(expecting = "a position with x and y")]
struct Position {
    x: f64,
    y: f64,
    #[serde(default)]
    z: f64,
}

pub(crate) fn read(text: &str, options: &ReadOptions) -> Result<Content, Error> {
    let occupants: BTreeMap<String, BTreeMap<String, Record>> = serde_json::from_str(text).map_err(|error| {
        let cause = if error.is_data() {
            "this is neither Pathfinder's occupant history nor a list of recordings, which is in square brackets"
        } else {
            "the JSON is broken or cut short"
        };
        Error::new(cause).on_line(error.line())
    })?;
    let (mut rows, mut unseen) = (Vec::new(), 0);
    for (occupant, records) in occupants {
        let locate = |error: Error| error.at(format!("occupant {occupant:?}"));
        let id = whole_number(&occupant).map_err(locate)?;
        for (time, Record { position }) in records {
            let time = decimal(&time).ok_or_else(|| locate(Error::about(&time, "is not a time")))?;
            unseen += usize::from(position.is_none());
            let sample = position.map(|Position { x, y, z }| Sample { z, ..Sample::new(id, [x, y]) });
            rows.extend(sample.map(|sample| Timed { time, sample, line: None }));
        }
    }
    let mut content = Content::default();
    content.unit = Property::Assumed(Unit::Metres);
    content.warnings.extend((unseen > 0).then(|| format!("left out {unseen} record(s) without a position")));
    if !rows.is_empty() {
        into_frames(rows, Sampling::Clock, options.frame_rate, &mut content)?;
    }
    Ok(content)
}
