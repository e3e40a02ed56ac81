use passerby_animation::REFERENCE_HEIGHT;
use passerby_files::MAX_COORDINATE;
use serde::{Deserialize, Serialize};

use crate::{Error, Point};

/// The radius at which a body of unknown size is drawn, in metres.
const USUAL_RADIUS: f64 = 0.2;

/// One person in one frame. Start from [`Sample::new`] and set the fields that you know.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sample {
    /// The same in every frame, and never reused.
    pub id: u64,
    /// In metres.
    pub position: Point,
    /// The height of the floor underfoot, in metres.
    pub z: f64,
    /// An index into [`Header::levels`](crate::Header::levels). On a flight or in a lift, that of the nearer level.
    pub level: u32,
    /// In metres a second.
    pub velocity: [f64; 2],
    /// Where the body faces, in radians anticlockwise from the x axis.
    pub heading: f64,
    /// Where the eyes point, in radians anticlockwise from the x axis.
    pub gaze: f64,
    /// What kind of thing the eyes rest on.
    pub gaze_target: GazeTarget,
    /// The id of the person that the eyes rest on.
    pub gaze_target_id: Option<u64>,
    /// Of the body, in metres; zero if unknown.
    pub radius: f64,
    /// Of the body, in metres; zero if unknown. Replays and glTF show it, and no data format keeps it.
    pub height: f64,
    /// Whether they sit in a wheelchair, so that `height` is the seated one. No data format keeps it.
    pub in_wheelchair: bool,
    /// An index into [`Header::crowds`](crate::Header::crowds).
    pub crowd: u32,
    /// Shared by people who walk together.
    pub group: Option<u32>,
    /// What the person is busy with.
    pub activity: Activity,
    /// How the journey stands.
    pub status: Status,
    /// What began in this frame.
    pub events: Events,
    /// Whether the fog of war hides the person.
    pub hidden: bool,
    /// Whether this is their last sample because they have reached an exit. No data format keeps it, but see
    /// [`StepsOut`](crate::StepsOut).
    pub leaves_by_exit: bool,
}

impl Sample {
    /// Somebody of whom only the position is known.
    pub fn new(id: u64, position: Point) -> Self {
        Self { id, position, ..Self::default() }
    }

    /// In metres a second.
    pub fn speed(&self) -> f64 {
        libm::hypot(self.velocity[0], self.velocity[1])
    }

    pub(crate) fn drawn_radius(&self) -> f64 {
        if self.radius > 0.0 { self.radius } else { USUAL_RADIUS }
    }

    pub(crate) fn drawn_height(&self) -> f64 {
        if self.height > 0.0 { self.height } else { REFERENCE_HEIGHT }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let ([x, y], [vx, vy]) = (self.position, self.velocity);
        let in_range = |value: &f64| value.abs() <= MAX_COORDINATE;
        if [x, y, self.z, vx, vy, self.heading, self.gaze, self.radius, self.height].iter().all(in_range)
            && self.radius >= 0.0
        {
            return Ok(());
        }
        let cause = format!("person {} has a number that is not finite or beyond 1e8, or a negative radius", self.id);
        Err(Error::new(cause))
    }
}

/// What began for a person in one frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Events {
    /// Walked into somebody, or was walked into.
    pub bump: bool,
    /// How many more bumps there were in this frame, after the first.
    pub further_bumps: u8,
    /// Agreed with somebody, by a glance, on who passes where.
    pub coordination: bool,
    /// Began to talk.
    pub talk_begins: bool,
}

impl Events {
    /// How many bumps began.
    pub fn bumps(self) -> usize {
        usize::from(self.bump) + usize::from(self.further_bumps)
    }

    /// Notes a bump, which need not be the first in this frame.
    pub fn add_bump(&mut self) {
        self.further_bumps = self.further_bumps.saturating_add(self.bump.into());
        self.bump = true;
    }
}

/// An enum that files spell as words.
pub(crate) trait Named: Copy + 'static {
    const ALL: &[(Self, &str)];
}

macro_rules! named_enum {
    ($(#[$doc:meta])* $name:ident { $($(#[$attribute:meta])* $variant:ident = $word:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum $name { $($(#[$attribute])* $variant,)+ }

        impl $name {
            /// The word that stands for it in files.
            pub fn name(self) -> &'static str {
                Self::ALL[self as usize].1
            }
        }

        impl Named for $name {
            const ALL: &[(Self, &str)] = &[$((Self::$variant, $word),)+];
        }
    };
}

named_enum! {
    /// What a person is busy with while walking.
    Activity {
        /// Only walking.
        #[default]
        Walk = "walk",
        /// Talking to companions.
        Talk = "talk",
        /// Using a phone.
        Phone = "phone",
    }
}

named_enum! {
    /// How a person's journey stands.
    Status {
        /// On the way.
        #[default]
        Walking = "walking",
        /// Standing by choice.
        Waiting = "waiting",
        /// At the goal.
        Arrived = "arrived",
        /// Making no progress.
        Blocked = "blocked",
        /// No way leads to the goal.
        NoRoute = "no_route",
        /// Carried by a lift or an escalator.
        Riding = "riding",
    }
}

named_enum! {
    /// What kind of thing a person looks at.
    GazeTarget {
        /// Nothing in particular.
        #[default]
        Ahead = "ahead",
        /// The middle of their companions.
        Group = "group",
        /// Someone they are avoiding.
        Avoided = "avoided",
        /// Someone they are agreeing sides with.
        Partner = "partner",
        /// Someone they have just bumped into.
        Bumped = "bumped",
        /// The phone in their hand.
        Phone = "phone",
    }
}
