//! Which columns of a table hold the person, the time and the place, and in what unit.

use crate::options::Columns;
use crate::{Error, Unit};

/// Our own name first; then those of Vadere, Pathfinder, crowd:it, Viswalk and common trackers, without separators.
const ID: &[&str] = &[
    "id",
    "pedestrianid",
    "pedid",
    "personid",
    "persid",
    "agentid",
    "trackid",
    "objectid",
    "$pedestrian:no",
    "ped",
    "pedestrian",
    "person",
    "agent",
    "track",
];
const FRAME: &[&str] = &["frame", "frameid", "framenumber", "frameno", "fr"];
const TIME: &[&str] = &["time", "t", "simtime", "simsec", "timestamp", "seconds"];
const X: &[&str] = &["x", "posx", "xpos", "positionx", "startx", "coordcentx", "xcenter", "xest"];
const Y: &[&str] = &["y", "posy", "ypos", "positiony", "starty", "coordcenty", "ycenter", "yest"];
const Z: &[&str] = &["z", "posz", "zpos", "positionz", "coordcentz"];
const LEVEL: &[&str] = &["level", "floor", "storey"];

/// The columns as the table names them.
pub(super) struct Found {
    pub(super) id: String,
    pub(super) frame: Option<String>,
    pub(super) time: Option<String>,
    pub(super) position: [String; 2],
    pub(super) z: Option<String>,
    pub(super) level: Option<String>,
}

impl Found {
    /// Fails with the names of what the header lacks.
    pub(super) fn among(header: &[String], named: &Columns) -> Result<Self, Vec<String>> {
        let mut lacking = Vec::new();
        let mut find = |known: &[&str], is_needed: bool| {
            let given = named.get(known[0]);
            let by_name = |name: &&str| header.iter().find(|column| stem(column) == *name);
            let found = match given {
                Some(given) => header.iter().find(|column| *column == given),
                None => header.iter().find(|column| *column == known[0]).or_else(|| known.iter().find_map(by_name)),
            };
            lacking.extend(given.or(is_needed.then_some(known[0])).filter(|_| found.is_none()).map(str::to_owned));
            found.cloned()
        };
        let [id, x, y] = [ID, X, Y].map(|known| find(known, true));
        let [frame, time, z, level] = [FRAME, TIME, Z, LEVEL].map(|known| find(known, false));
        // Who names one of the two means that one.
        let (frame, time) = match (named.get("frame"), named.get("time")) {
            (Some(_), None) => (frame, None),
            (None, Some(_)) => (None, time),
            _ => (frame, time),
        };
        if frame.is_none() && time.is_none() {
            lacking.push("frame or time".to_owned());
        }
        match (id, x, y) {
            (Some(id), Some(x), Some(y)) if lacking.is_empty() => {
                Ok(Self { id, frame, time, position: [x, y], z, level })
            }
            _ => Err(lacking),
        }
    }

    pub(super) fn contains(&self, column: &str) -> bool {
        let optional = [&self.frame, &self.time, &self.z, &self.level].into_iter().flatten();
        optional.chain(&self.position).chain([&self.id]).any(|name| name == column)
    }

    /// Whether they are called as in our own files, so that the other columns mean what ours do.
    pub(super) fn are_ours(&self) -> bool {
        self.id == "id" && self.position == ["x", "y"] && self.frame.as_deref() == Some("frame")
    }
}

/// A name without its unit, its separators and the number of Vadere's output processor.
pub(super) fn stem(column: &str) -> String {
    let name = split_unit(column).0;
    let numbered = name.rsplit_once("_pid").filter(|parts| parts.1.parse::<u32>().is_ok());
    numbered.map_or(name, |parts| parts.0).replace(['_', '.', '#'], "")
}

/// The name and the unit in `x_(cm)`, `x[cm]`, `x/cm` or `x_cm`.
pub(super) fn split_unit(column: &str) -> (&str, Option<&str>) {
    let bracketed = column.strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']));
    let is_unit = |word: &str| word.parse::<Unit>().is_ok() || seconds_in(word).is_ok() || word == "px";
    let parts = bracketed.or_else(|| column.rsplit_once(['_', '/']).filter(|parts| is_unit(parts.1)));
    parts.map_or((column, None), |(name, unit)| (name, Some(unit)))
}

pub(super) fn seconds_in(unit: &str) -> Result<f64, Error> {
    match unit {
        "s" | "sec" | "second" | "seconds" => Ok(1.0),
        "ms" | "milliseconds" => Ok(1e-3),
        "us" | "µs" => Ok(1e-6),
        "ns" => Ok(1e-9),
        "min" => Ok(60.0),
        _ => Err(Error::about(unit, "is not a unit of time; expected s, ms, us, ns or min")),
    }
}
