//! What people know, in the words of a replay.

use std::collections::HashSet;

use passerby_trajectory::KnowledgeNote;
use passerby_wayfinding::{Closure, Fact, Source};

use super::Simulation;

/// Follows a run from any frame on.
#[derive(Debug, Default)]
pub(super) struct Knowledge {
    /// The numbers of those in the frame before, unless this is the first.
    met: Option<HashSet<u32>>,
}

impl Knowledge {
    /// What is new in the present frame, by person. Somebody with `knows` is listed on entering even without a lesson.
    pub(super) fn news(&mut self, simulation: &Simulation) -> Vec<(u64, Option<KnowledgeNote>)> {
        let (world, mut news) = (simulation.world(), Vec::new());
        let known = |id| simulation.wayfinding().known_exits(id);
        // A checkpoint keeps what people know, but not how they learnt it.
        if self.met.is_none() && simulation.frame() > 0 {
            for agent in world.agents().chain(world.absent()) {
                let is_new = |fact| simulation.lessons().iter().any(|it| (it.agent, it.fact) == (agent.number(), fact));
                let facts = known(agent.id()).into_iter().flatten().map(Fact::Exit).filter(|&fact| !is_new(fact));
                let lesson = |fact| KnowledgeNote::new(None, in_words(simulation, fact), "before this replay");
                news.extend(facts.map(|fact| (agent.number().into(), Some(lesson(fact)))));
            }
        }
        let strangers = world.agents().filter(|agent| known(agent.id()).is_some()).map(|agent| agent.number());
        let (present, before) = (HashSet::from_iter(strangers), self.met.take().unwrap_or_default());
        let mut newcomers = Vec::from_iter(present.difference(&before).copied());
        newcomers.sort_unstable();
        news.extend(newcomers.into_iter().map(|number| (number.into(), None)));
        self.met = Some(present);
        for lesson in simulation.lessons() {
            let source = match lesson.source {
                Source::Start => "from the start".to_owned(),
                Source::Sign(sign) => {
                    format!("from the sign “{}”", simulation.signs().nth(sign).map_or("", |it| &it.name))
                }
                Source::Group => "from a companion".to_owned(),
                Source::Hearsay => "from somebody who turned back".to_owned(),
                Source::Queue => "by giving up on its queue".to_owned(),
                Source::Told => "by being told".to_owned(),
                _ => "by seeing it".to_owned(),
            };
            let time = (lesson.source != Source::Start).then_some(lesson.time);
            news.push((lesson.agent.into(), Some(KnowledgeNote::new(time, in_words(simulation, lesson.fact), source))));
        }
        news
    }
}

fn in_words(simulation: &Simulation, fact: Fact) -> String {
    match (fact, simulation.name_of(fact)) {
        (Fact::Exit(_), Some(name)) => format!("Exit “{name}”"),
        (Fact::Shut(Closure::Door(_)), Some(name)) => format!("Door “{name}” was shut"),
        (_, Some(number)) => format!("Obstacle {number} was in the way"),
        (_, None) => "An obstacle was in the way".to_owned(),
    }
}
