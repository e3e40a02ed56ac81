//! What people learnt in a run.

use passerby_scenario::{Closure, Fact, Lesson, Simulation, Source};
use serde::Serialize;

use crate::figures::{BY_GROUP, BY_SIGHT, BY_SIGN, BY_TELLING, KNOWN_AT_START, LEARNING_TIME, Values};
use crate::seeds::mean;
use crate::spread::tidy;

/// One lesson, as the JSON and the CSV give it.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Learnt {
    pub(crate) seed: u64,
    pub(crate) person: u32,
    pub(crate) time: f64,
    pub(crate) kind: &'static str,
    pub(crate) name: String,
    pub(crate) source: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) sign: Option<String>,
}

/// Each with the name of what it is about.
#[derive(Default)]
pub(crate) struct Lessons(Vec<(Lesson, String)>);

impl Lessons {
    pub(crate) fn observe(&mut self, simulation: &Simulation) {
        self.0.extend(simulation.lessons().iter().map(|it| (*it, simulation.name_of(it.fact).unwrap_or_default())));
    }

    pub(crate) fn count_from(&self, sign: usize) -> f64 {
        self.0.iter().filter(|(lesson, _)| lesson.source == Source::Sign(sign)).count() as f64
    }

    /// Nobody learns of an exit twice, so these count people.
    pub(crate) fn figures_of(&self, exit: usize) -> Values {
        let own = Vec::from_iter(self.0.iter().map(|it| &it.0).filter(|lesson| lesson.fact == Fact::Exit(exit)));
        let count = |word: &str| Some(own.iter().filter(|lesson| word_for(lesson.source) == word).count() as f64);
        let times = own.iter().filter(|lesson| lesson.source != Source::Start).map(|lesson| lesson.time);
        vec![
            (KNOWN_AT_START, count("start")),
            (BY_SIGN, count("sign")),
            (BY_SIGHT, count("sight")),
            (BY_GROUP, count("group")),
            (BY_TELLING, count("told").zip(count("hearsay")).map(|(told, heard)| told + heard)),
            (LEARNING_TIME, mean(times)),
        ]
    }

    /// By person, and then in order of time.
    pub(crate) fn list(mut self, seed: u64, signs: &[&str]) -> Vec<Learnt> {
        self.0.sort_by_key(|(lesson, _)| lesson.agent);
        let learnt = |(Lesson { agent, time, fact, source, .. }, name)| {
            let kind = match fact {
                Fact::Exit(_) => "exit",
                Fact::Shut(Closure::Door(_)) => "door",
                _ => "obstacle",
            };
            let sign = if let Source::Sign(sign) = source { Some(signs[sign].to_owned()) } else { None };
            Learnt { seed, person: agent, time: tidy(time), kind, name, source: word_for(source), sign }
        };
        self.0.into_iter().map(learnt).collect()
    }
}

fn word_for(source: Source) -> &'static str {
    match source {
        Source::Start => "start",
        Source::Sign(_) => "sign",
        Source::Group => "group",
        Source::Told => "told",
        Source::Hearsay => "hearsay",
        Source::Queue => "queue",
        _ => "sight",
    }
}
