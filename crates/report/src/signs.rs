//! The part of a report that is about sight: what can be seen from where, and who learnt what.

use passerby_scenario::Simulation;
use passerby_trajectory::FeatureKind;
use serde::Serialize;

use crate::Spread;
use crate::figures::{LEARNT_FROM, SEEN_CROWDED, SEEN_EMPTY, Subject};
use crate::lessons::{Learnt, Lessons};
use crate::observer::Settings;
use crate::visibility::{Place, Sampler, Tally, Views};

pub(crate) struct SignsObserver<'a> {
    sampler: Sampler<'a>,
    lessons: Lessons,
    seed: u64,
}

/// A subject for each view, and the lessons.
pub(crate) struct SignsRun(Vec<Subject<Option<f64>>>, Vec<Learnt>);

impl<'a> SignsObserver<'a> {
    /// Begins with the present frame.
    pub(crate) fn new(views: &'a Views, simulation: &Simulation) -> Self {
        let (sampler, seed) = (Sampler::new(views), simulation.world().seed());
        let mut observer = Self { sampler, lessons: Lessons::default(), seed };
        observer.observe(simulation);
        observer
    }

    pub(crate) fn observe(&mut self, simulation: &Simulation) {
        self.sampler.observe(simulation);
        self.lessons.observe(simulation);
    }

    pub(crate) fn tally(&self) -> &Tally {
        &self.sampler.tally
    }

    pub(crate) fn finish(self, settings: &Settings) -> SignsRun {
        let (views, header) = (self.sampler.views, &settings.header);
        let (mut subjects, mut signs) = (Vec::new(), Vec::new());
        for (at, view) in views.all.iter().enumerate() {
            let mut figures =
                vec![(SEEN_EMPTY, Some(views.empty_area(at))), (SEEN_CROWDED, views.crowded_area(at, self.tally()))];
            let Some(feature) = view.feature.map(|feature| &header.features[feature]) else {
                let name = header.levels.get(view.level as usize).map_or("", |level| &level.name);
                subjects.push(Subject::new("level", name, None, figures));
                continue;
            };
            let kind = if matches!(feature.kind, FeatureKind::Sign(_)) {
                signs.push(feature.name.as_str());
                figures.push((LEARNT_FROM, Some(self.lessons.count_from(at))));
                "sign"
            } else {
                figures.extend(self.lessons.figures_of(at - signs.len()));
                "exit"
            };
            subjects.push(Subject::new(kind, &feature.name, settings.level_of(feature), figures));
        }
        SignsRun(subjects, self.lessons.list(self.seed, &signs))
    }
}

/// The runs, put together.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Signs {
    pub(crate) eye_height: f64,
    pub(crate) cell: f64,
    pub(crate) signs: Vec<Seen>,
    pub(crate) exits: Vec<Seen>,
    pub(crate) levels: Vec<Seen>,
    pub(crate) lessons: Vec<Learnt>,
}

/// A sign, an exit, or any of those on a level, with the places from which it is seen.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Seen {
    #[serde(flatten)]
    pub(crate) subject: Subject<Spread>,
    pub(crate) map: Vec<Place>,
    /// Indices into the header's levels and features.
    #[serde(skip)]
    pub(crate) level: usize,
    #[serde(skip)]
    pub(crate) feature: Option<usize>,
}

impl Signs {
    /// There must be a run.
    pub(crate) fn new(views: &Views, runs: Vec<SignsRun>, tally: &Tally) -> Self {
        let seen = |at: usize| Seen {
            subject: runs[0].0[at].over(runs.iter().map(|run| &run.0[at])),
            map: views.map(at, tally),
            level: views.all[at].level as usize,
            feature: views.all[at].feature,
        };
        let [signs, exits, levels] = ["sign", "exit", "level"]
            .map(|kind| (0..views.all.len()).filter(|&at| runs[0].0[at].kind == kind).map(seen).collect());
        let lessons = runs.into_iter().flat_map(|run| run.1).collect();
        Self { eye_height: views.eye_height, cell: views.cell_size, signs, exits, levels, lessons }
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = &Seen> {
        self.signs.iter().chain(&self.exits).chain(&self.levels)
    }
}
