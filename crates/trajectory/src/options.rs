//! What a reader can be told about a file.

use std::str::FromStr;

use crate::Error;

/// What a file does not say about itself. A file that says otherwise is refused.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The unit of the positions.
    pub unit: Option<Unit>,
    /// Frames a second; for ETH/UCY text, those of the video. A file with times is resampled to it.
    pub frame_rate: Option<f64>,
    /// The order of the columns in text without a header.
    pub layout: Option<Layout>,
    /// The columns of a table that are not known by their names.
    pub columns: Columns,
}

impl ReadOptions {
    /// Sets the unit.
    #[must_use]
    pub fn unit(self, unit: Unit) -> Self {
        Self { unit: Some(unit), ..self }
    }

    /// Sets the frame rate.
    #[must_use]
    pub fn frame_rate(self, frame_rate: f64) -> Self {
        Self { frame_rate: Some(frame_rate), ..self }
    }

    /// Sets the layout.
    #[must_use]
    pub fn layout(self, layout: Layout) -> Self {
        Self { layout: Some(layout), ..self }
    }

    /// Sets the columns.
    #[must_use]
    pub fn columns(self, columns: Columns) -> Self {
        Self { columns, ..self }
    }
}

/// Which column of a table holds what. It parses from text such as `id=walker,time=clock,x=east,y=north`.
///
/// The keys are `id`, `frame`, `time`, `x`, `y`, `z` and `level`. In a file without a header, columns count from 1.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Columns(Vec<(String, String)>);

impl Columns {
    pub(crate) fn get(&self, key: &str) -> Option<&str> {
        self.0.iter().find(|pair| pair.0 == key).map(|pair| pair.1.as_str())
    }

    pub(crate) fn are_numbers(&self) -> bool {
        !self.0.is_empty() && self.0.iter().all(|pair| pair.1.parse::<u16>().is_ok())
    }
}

impl FromStr for Columns {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        const KEYS: [&str; 7] = ["id", "frame", "time", "x", "y", "z", "level"];
        let mut columns = Self::default();
        for part in text.split(',') {
            // As a table spells its columns.
            let spell = |name: &str| name.trim().to_lowercase().replace([' ', '-', '\u{a0}'], "_");
            let pair = part.split_once('=').map(|(key, name)| (spell(key), spell(name)));
            let Some((key, name)) = pair.filter(|(key, name)| KEYS.contains(&key.as_str()) && !name.is_empty()) else {
                return Err(Error::about(part, &format!("is not KEY=COLUMN, with a key of {}", KEYS.join(", "))));
            };
            if columns.0.iter().any(|other| other.0 == key || other.1 == name) {
                return Err(Error::about(part, "repeats a key or a column"));
            }
            columns.0.push((key, name));
        }
        Ok(columns)
    }
}

/// A unit of length. It parses from `m`, `cm`, `mm` or `ft`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// `m`
    Metres,
    /// `cm`
    Centimetres,
    /// `mm`
    Millimetres,
    /// `ft`
    Feet,
}

impl Unit {
    pub(crate) fn per_metre(self) -> f64 {
        match self {
            Self::Metres => 1.0,
            Self::Centimetres => 100.0,
            Self::Millimetres => 1000.0,
            Self::Feet => 1.0 / 0.3048,
        }
    }
}

impl FromStr for Unit {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name.to_lowercase().as_str() {
            "m" | "metres" | "meters" | "metre" | "meter" => Ok(Self::Metres),
            "cm" | "centimetres" | "centimeters" => Ok(Self::Centimetres),
            "mm" | "millimetres" | "millimeters" => Ok(Self::Millimetres),
            "ft" | "feet" => Ok(Self::Feet),
            _ => Err(Error::about(name, "is not a unit; expected m, cm, mm or ft")),
        }
    }
}

/// The order of the columns in a text file. It parses from `pedpy` or `eth`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// `id frame x y`
    PedPy,
    /// `frame id x y`, as in the ETH and UCY data sets.
    Eth,
}

impl FromStr for Layout {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name.to_lowercase().as_str() {
            "pedpy" => Ok(Self::PedPy),
            "eth" | "ucy" => Ok(Self::Eth),
            _ => Err(Error::about(name, "is not a layout; expected pedpy or eth")),
        }
    }
}
