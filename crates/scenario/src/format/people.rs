//! The three ways to bring people in, and the keys that they share.

use std::path::PathBuf;

use schemars::JsonSchema;
use serde::Deserialize;

use super::{
    ActivityName, Area, ConnectorName, Knows, ModelEntry, Names, Params, PersonalityEntry, Quantity, Spot, Target,
    Waypoint,
};

/// Declares entries that have the shared keys after their own. Serde's `flatten` would lose the place of an error.
macro_rules! entries {
    (shared $shared:tt $($(#[$attribute:meta])* struct $name:ident $own:tt)+) => {
        entries!(@traits $shared);
        $(entries!(@entry $(#[$attribute])* $name $own $shared);)+
    };
    (@traits { $($(#[$about:meta])* $key:ident: $type:ty,)+ }) => {
        /// What agents, crowds and sources all say about their people.
        #[derive(Clone, Debug, Default)]
        pub(crate) struct Traits { $(pub(crate) $key: $type,)+ }
    };
    (@entry $(#[$attribute:meta])* $name:ident
        { $($(#[$own_about:meta])* $own:ident: $own_type:ty,)+ }
        { $($(#[$about:meta])* $key:ident: $type:ty,)+ }
    ) => {
        $(#[$attribute])*
        #[derive(Debug, Deserialize, JsonSchema)]
        #[serde(deny_unknown_fields, expecting = "a table")]
        pub(crate) struct $name {
            $($(#[$own_about])* pub(crate) $own: $own_type,)+
            $($(#[$about])* $key: $type,)+
        }

        impl $name {
            pub(crate) fn traits(&self) -> Traits {
                Traits { $($key: Clone::clone(&self.$key),)+ }
            }
        }
    };
}

entries! {
    shared {
        /// The level to start on. Left out: the first.
        level: Option<String>,
        /// Where to go. With neither this nor `exit`: the nearest exit, if there are any.
        goal: Option<Target>,
        /// The level of `goal`. Left out: the one to start on.
        goal_level: Option<String>,
        /// How near to the goal is near enough. Default: 0.5.
        goal_radius: Option<f64>,
        /// The exit to make for, or a list from which the nearest is taken.
        exit: Option<Names>,
        /// What to do first, in order: places to pass through, waits, services, choices and loops.
        via: Option<Vec<Waypoint>>,
        /// Whether to stay at the goal instead of leaving.
        stay: Option<bool>,
        /// The preferred speed. Default: 1.3.
        speed: Option<Quantity>,
        /// Instead, a standard population to draw it from, such as "adults", "imo" or "rimea".
        population: Option<String>,
        /// How much room they keep in a crowd, against a laboratory's volunteers. Default: the population's, or else 1.
        spacing: Option<Quantity>,
        /// The pre-movement time, spent standing in place. Default: 0.
        delay: Option<Quantity>,
        /// Whether they are in wheelchairs, and so take only ramps and lifts.
        wheelchair: Option<bool>,
        /// The kinds of way between levels that they never take.
        avoid: Option<Vec<ConnectorName>>,
        /// OCEAN traits, which set the speed and how closely a group keeps together.
        personality: Option<PersonalityEntry>,
        /// The radius of the body. Default: `params.bodies.radius`, which is 0.16 unless the preset is a paper's.
        radius: Option<Quantity>,
        /// The height of the eye and of the top of the head. Default: 1.7, and 1.3 in a wheelchair.
        height: Option<Quantity>,
        /// The exits that are known at the start. Others must be seen, or read of on a sign. Left out: all.
        knows: Option<Knows>,
        /// The way to face at first, anticlockwise from the x axis. Left out: along the route.
        heading: Option<f64>,
        /// Everyone with the same group name walks together.
        group: Option<String>,
        /// Pins the activity.
        activity: Option<ActivityName>,
        /// A model other than the scenario's.
        model: Option<ModelEntry>,
        /// Parameters on top of the scenario's.
        #[schemars(skip)]
        params: Option<Params>,
    }

    /// One person.
    struct AgentEntry {
        /// Where the agent enters.
        position: Spot,
        /// When it enters, or as soon afterwards as its spot is free. Default: 0.
        start: Option<Quantity>,
        /// The crowd to count it in, for colours and events.
        crowd: Option<String>,
    }

    /// People placed by one of `area`, `circle` and `file`, or else in the plan's start areas or all over the floor.
    struct CrowdEntry {
        /// For legends and events.
        name: Option<String>,
        /// How many.
        count: Option<u32>,
        /// How many to the square metre, instead of `count`.
        density: Option<f64>,
        /// Where to scatter them.
        area: Option<Area>,
        /// A circle to space them round.
        circle: Option<Circle>,
        /// A CSV file with a row for each person, from the scenario's folder.
        file: Option<PathBuf>,
        /// When they enter. Default: 0.
        start: Option<Quantity>,
        /// How many of them walk in groups.
        groups: Option<Grouping>,
    }

    /// An area in which people keep appearing.
    struct SourceEntry {
        /// For legends and events.
        name: Option<String>,
        /// Where they appear.
        area: Area,
        /// People a second. With a timetable, how fast each load comes in; left out, all at once.
        rate: Option<f64>,
        /// How they are spaced in time. Default: even.
        arrivals: Option<Spacing>,
        /// Instead, a timetable: when each load comes.
        times: Option<Vec<f64>>,
        /// The interval at which loads come from `start` on, or after the last of `times`.
        every: Option<f64>,
        /// How many are in a load. Default: 1.
        size: Option<u32>,
        /// When the first appears. Default: 0.
        start: Option<f64>,
        /// When to stop. Left out: never.
        until: Option<f64>,
        /// After how many to stop.
        count: Option<u32>,
        /// How many of them walk in groups.
        groups: Option<Grouping>,
    }
}

/// A circle to space people round. Those for whom it has no room stand on further circles outside it.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table, such as { centre = [0, 0], radius = 5 }")]
pub(crate) struct Circle {
    /// Default: the origin.
    #[serde(alias = "center")]
    pub(crate) centre: Option<Spot>,
    /// Its radius.
    pub(crate) radius: f64,
}

/// How people are split into groups.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table, such as { share = 0.5 }")]
pub(crate) struct Grouping {
    /// The share of people who are in a group, from 0 to 1.
    pub(crate) share: f64,
    /// How common groups of 2, 3, 4 and so on are, relative to each other. Default: 7, 2 and 1.
    pub(crate) sizes: Option<Vec<f64>>,
}

/// How a source's people are spaced in time.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Spacing {
    /// At equal intervals.
    Even,
    /// Independently of each other: a Poisson process.
    Random,
}
