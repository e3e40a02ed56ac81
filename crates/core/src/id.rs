use serde::{Deserialize, Serialize};

/// Names one agent for as long as it exists. The id of a removed agent never reaches another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct AgentId {
    pub(crate) slot: u32,
    /// Live ids start at 1, so the default id names nobody.
    pub(crate) generation: u32,
}

impl AgentId {
    /// A small number that no other existing agent has, for indexing side tables. It is reused after removal.
    #[inline]
    pub fn index(self) -> usize {
        self.slot as usize
    }
}

/// Agents with the same group id walk together. The host picks the numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct GroupId(pub u32);

/// Names an obstacle added to a floor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct ObstacleId(pub(crate) u64);

/// Names a behaviour of one world. The default is the behaviour that the world was built with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct BehaviourId(pub(crate) u32);

/// Declares ids that count the things of one kind in a building.
macro_rules! numbered {
    ($($(#[$about:meta])* $name:ident;)+) => {$(
        $(#[$about])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub struct $name(pub(crate) u32);

        impl $name {
            /// How many of its kind were added to the building before it.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )+};
}

numbered! {
    /// Names a level of a building. The default is the first.
    LevelId;
    /// Names a lift or a link of a building.
    LinkId;
    /// Names a door of a building.
    DoorId;
    /// An area of a [`Building`](crate::Building) that may fill with smoke.
    SmokeId;
}
