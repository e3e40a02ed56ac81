//! Where in a building someone is, and which ways through it they may take.

use serde::{Deserialize, Serialize};

use crate::LevelId;

/// What is underfoot. With a point in plan, it names one spot in a [`Building`](crate::Building).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Surface {
    /// A level's floor.
    Level(LevelId),
    /// The one with this index in [`Building::flights`](crate::Building::flights).
    Flight(u32),
}

impl Default for Surface {
    fn default() -> Self {
        LevelId::default().into()
    }
}

impl From<LevelId> for Surface {
    fn from(level: LevelId) -> Self {
        Self::Level(level)
    }
}

/// The kinds of way between levels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Connector {
    /// Steps.
    Stair,
    /// A slope.
    Ramp,
    /// Steps or a belt that move.
    Escalator,
    /// A [`Lift`](crate::Lift).
    Lift,
    /// A [`Link`](crate::Link) that the host traverses.
    Link,
}

/// Which connectors an agent takes, and which [zones](crate::Zone) concern it. The default takes all, and is of class 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[must_use]
pub struct Mobility {
    avoided: u8,
    class: u8,
}

impl Mobility {
    /// Takes only ramps and lifts.
    pub fn wheelchair() -> Self {
        Self::default().avoiding(Connector::Stair).avoiding(Connector::Escalator).avoiding(Connector::Link)
    }

    /// Never takes this kind of connector.
    pub fn avoiding(self, connector: Connector) -> Self {
        Self { avoided: self.avoided | 1 << connector as u8, ..self }
    }

    /// Sets the class, by which a zone can pick whom it concerns.
    pub fn of_class(self, class: u8) -> Self {
        Self { class, ..self }
    }

    /// Whether it takes this kind of connector.
    #[inline]
    pub fn takes(self, connector: Connector) -> bool {
        self.avoided & 1 << connector as u8 == 0
    }

    #[inline]
    pub(crate) fn class(self) -> u8 {
        self.class
    }
}
