use serde::{Deserialize, Serialize};

use crate::{Goal, LinkId};

/// One ride in a lift, or along a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Transfer {
    /// Which.
    pub link: LinkId,
    /// The index in its [stops](crate::Link::stops) of the one where the ride begins.
    pub from: usize,
    /// That of the one where it ends.
    pub to: usize,
}

impl Transfer {
    /// A ride between the stops with these indices.
    pub fn new(link: LinkId, from: usize, to: usize) -> Self {
        Self { link, from, to }
    }
}

/// A walk that is interrupted for a transfer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Transit {
    pub(crate) transfer: Transfer,
    /// The agent's real goal. The one that it walks by leads to the lift.
    pub(crate) goal: Goal,
    pub(crate) is_aboard: bool,
}
