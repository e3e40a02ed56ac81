//! What a reader can be told about a file.

use std::str::FromStr;

use crate::Error;

/// What a file does not say about itself. A file that says otherwise is refused.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The unit of the positions.
    pub unit: Option<Unit>,
    /// Frames a second; for ETH/UCY text, samples a second.
    pub frame_rate: Option<f64>,
    /// The order of the columns in text without a header.
    pub layout: Option<Layout>,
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
}

/// A unit of length. It parses from `m`, `cm` or `mm`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// `m`
    Metres,
    /// `cm`
    Centimetres,
    /// `mm`
    Millimetres,
}

impl Unit {
    pub(crate) fn per_metre(self) -> f64 {
        match self {
            Self::Metres => 1.0,
            Self::Centimetres => 100.0,
            Self::Millimetres => 1000.0,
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
            _ => Err(Error::about(name, "is not a unit; expected m, cm or mm")),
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
