//! The meetings, and what the paper says of each.

use glam::Vec2;
use passerby_core::{Activity, Agent, GroupId, Random};

use super::trial::{DT, Trial};
use crate::reproduce::verdict::{Claim, is_rare, is_usual};

/// In what share of the meetings an experiment's outcome happens, and in what share a bump does.
#[derive(Clone, Copy)]
pub(super) struct Shares {
    pub(super) outcome: f64,
    pub(super) bump: f64,
}

/// A figure, and its claims from the shares with the feature on and off.
type Judge = (&'static str, fn(Shares, Shares) -> Vec<Claim>);

#[derive(Clone, Copy)]
pub(super) struct Experiment {
    pub(super) name: &'static str,
    pub(super) title: &'static str,
    pub(super) about: &'static str,
    /// The key of the switch in a scenario file, under `params`.
    pub(super) feature: &'static str,
    /// Lines of a scenario file that depart from the preset.
    pub(super) settings: &'static str,
    /// The first meets the last.
    pub(super) people: fn(&mut Random) -> Vec<Agent>,
    /// What the feature is meant to change, and whether that happened in a trial.
    pub(super) outcome: (&'static str, fn(&Trial) -> bool),
    /// None for a variation that the paper does not show.
    pub(super) judge: Option<Judge>,
}

pub(super) const EXPERIMENTS: [Experiment; 7] =
    [SHARED_VIEW, GROUP_AVOIDANCE, PHONE, TWO_PHONES, COORDINATION, CROSSING, LATE_COORDINATION];

pub(super) const SHARED_VIEW: Experiment = Experiment {
    name: "shared-view",
    title: "Figure 6: the shared field of view",
    about: "A talking pair meets someone who is in the way of the one looking the other way.",
    feature: "gaze.shared",
    settings: "",
    people: |random| with_pair(Activity::Talk, random.between(0.5, 0.8), random),
    outcome: ("The talker steps aside by 0.2 m", |trial| {
        let (frame, _) = trial.closest(0, 2);
        let before_contact = trial.bumps.first().map_or(frame, |bump| bump.0.min(frame));
        trial.tracks[0][before_contact].position.y < trial.tracks[0][0].position.y - 0.2
    }),
    judge: Some(("Fig. 6", |on, off| {
        vec![
            ("The talker steps aside", is_usual(on.outcome)),
            ("Nobody bumps", is_rare(on.bump)),
            ("Without the shared view the talker keeps on", is_rare(off.outcome)),
        ]
    })),
};

pub(super) const GROUP_AVOIDANCE: Experiment = Experiment {
    name: "group-avoidance",
    title: "Figure 7: a group avoided as one body",
    about: "Someone walks towards the middle of a pair.",
    feature: "social.group_avoidance",
    settings: "",
    people: |random| with_pair(Activity::Walk, random.between(-0.3, 0.3), random),
    outcome: ("The stranger passes between", |trial| trial.closest(0, 2).1.y * trial.closest(1, 2).1.y < 0.0),
    judge: Some(("Fig. 7", |on, off| {
        vec![
            ("The stranger walks round the pair", is_rare(on.outcome)),
            ("Without the feature the stranger walks through it", is_usual(off.outcome)),
        ]
    })),
};

pub(super) const PHONE: Experiment = Experiment {
    name: "phone",
    title: "Figure 8: the narrow view of someone on the phone",
    about: "Someone on the phone meets a walker head on. With the feature off they walk as slowly, but see as \
            walkers do.",
    feature: "gaze.attentive",
    settings: "",
    people: |random| phone_meets(Activity::Walk, random),
    outcome: ("Unseen until within 2 m", |trial| {
        let mut meeting = trial.tracks[0].iter().zip(&trial.tracks[1]);
        meeting.find(|(first, _)| first.sees > 0).is_none_or(|(a, b)| a.position.distance(b.position) <= 2.0)
    }),
    judge: Some(("Fig. 8", |on, off| {
        vec![
            ("The one on the phone sees the other late", is_usual(on.outcome) && is_rare(off.outcome)),
            ("They collide", is_usual(on.bump)),
        ]
    })),
};

const TWO_PHONES: Experiment = Experiment {
    name: "two-phones",
    title: "Beyond the paper: two phones",
    about: "As figure 8, but both are on the phone.",
    people: |random| phone_meets(Activity::Phone, random),
    judge: None,
    ..PHONE
};

pub(super) const COORDINATION: Experiment = Experiment {
    name: "coordination",
    title: "Figure 9: coordination of sides",
    about: "Two find themselves 2 m apart and nearly head on. This scene was chosen after trying others, since from \
            farther off anticipation settles the sides first.",
    feature: "social.coordination",
    settings: "",
    people: |random| slanting([0.0, 7.0], 1.0, random),
    outcome: ("Sides are agreed", |trial| trial.coordinated),
    judge: Some(("Fig. 9", |on, off| {
        vec![
            ("The two start to the same side, and agree", is_usual(on.outcome)),
            ("They pass without a bump", is_rare(on.bump)),
            ("Without the feature, a tenth more of the meetings have a bump", off.bump >= on.bump + 0.1),
        ]
    })),
};

const CROSSING: Experiment = Experiment {
    name: "crossing",
    title: "Beyond the paper: coordination at a crossing",
    about: "Two paths cross at nearly a right angle, 5 m from their starts.",
    people: |random| slanting([38.0, 45.0], 5.0, random),
    judge: None,
    ..COORDINATION
};

pub(super) const LATE_COORDINATION: Experiment = Experiment {
    name: "late-coordination",
    title: "Beyond the paper: coordination without anticipation",
    about: "Two paths meet at a slant, 5 m from their starts, with `params.social.anticipation` off. Runs are cut off \
            at 30 s.",
    people: |random| slanting([15.0, 30.0], 5.0, random),
    settings: "params.social.anticipation = false",
    outcome: ("Held up for over 1.5 s", |trial| seconds(trial) > 9.5 / Agent::DEFAULT_SPEED + 1.5),
    judge: None,
    ..COORDINATION
};

/// Two who start `distance` metres from where their paths cross. Each path is these degrees off head on, so that
/// stepping away from each other takes both to the same side.
fn slanting([least, most]: [f32; 2], distance: f32, random: &mut Random) -> Vec<Agent> {
    let from = Vec2::from_angle(-random.between(least, most).to_radians());
    let person = |from: Vec2| walker(from * (distance + random.between(-0.05, 0.05)), from * -5.0, Activity::Walk);
    [from * Vec2::new(-1.0, 1.0), from].map(person).to_vec()
}

/// Someone on the phone walking east, and someone `doing` this walking west.
fn phone_meets(doing: Activity, random: &mut Random) -> Vec<Agent> {
    let (x, y) = (random.between(4.5, 5.5), random.between(-0.4, 0.4));
    vec![walker([-5.0, 0.0], [5.0, 0.0], Activity::Phone), walker([x, y], [-x, y], doing)]
}

fn walker(from: impl Into<Vec2>, to: impl Into<Vec2>, activity: Activity) -> Agent {
    Agent::new(from).with_goal(to.into()).with_activity(activity)
}

/// A pair walking east, and someone walking west along the line `y`.
fn with_pair(activity: Activity, y: f32, random: &mut Random) -> Vec<Agent> {
    let pair = [0.35, -0.35].map(|y| walker([-6.0, y], [6.0, y], activity).with_group(GroupId(1)));
    let x = random.between(6.0, 7.0);
    pair.into_iter().chain([walker([x, y], [-x, y], Activity::Walk)]).collect()
}

/// How long the slowest took.
pub(super) fn seconds(trial: &Trial) -> f32 {
    trial.tracks.iter().map(Vec::len).max().unwrap_or(0) as f32 * DT
}
