//! Follows one run, and keeps only what the report needs.

use passerby_core::Status;
use passerby_scenario::{OutcomeKind, Simulation, Summary};
use passerby_trajectory::{Feature, FeatureKind, Header, Plan, Sample};

use crate::Error;
use crate::density::{BLOCKS, Density, Scale};
use crate::figures::{self, Subject};
use crate::lifts::Lifts;
use crate::passages::{Passages, counts};
use crate::series::Series;
use crate::services::Service;
use crate::spread::rank;

/// What is the same for every seed.
pub(crate) struct Settings {
    pub(crate) header: Header,
    pub(crate) scale: Scale,
    /// One for each level.
    floors: Vec<Plan>,
}

impl Settings {
    pub(crate) fn new(header: Header, side: f64, window: f64) -> Result<Self, Error> {
        let levels = 0..header.levels.len().max(1) as u32;
        let floors = levels.map(|level| header.floor_of(level)).collect::<Result<_, _>>()?;
        let block = ((window * header.frame_rate / BLOCKS as f64).round() as u64).max(1);
        Ok(Self { scale: Scale { side, frame_rate: header.frame_rate, block }, header, floors })
    }

    pub(crate) fn level_of(&self, feature: &Feature) -> Option<String> {
        self.header.levels.get(feature.level as usize).map(|level| level.name.clone())
    }

    fn services(&self) -> impl Iterator<Item = &Feature> {
        self.header.features.iter().filter(|feature| matches!(feature.kind, FeatureKind::Desks(_)))
    }
}

/// What was found in one run. Every run of a scenario has the same subjects in the same order.
pub(crate) struct Run {
    pub(crate) summary: Summary,
    /// The whole scene first. Each with its count against time, if it has one.
    pub(crate) subjects: Vec<(Subject<Option<f64>>, Option<Series>)>,
    /// Seconds that were jumped, and seconds in which the fog hid somebody.
    pub(crate) jumped: f64,
    pub(crate) fogged: f64,
}

pub(crate) struct Observer<'a> {
    settings: &'a Settings,
    /// The frame before, with its samples in order of id.
    previous: (u64, Vec<Sample>),
    jumped_frames: u64,
    fogged_frames: u64,
    /// The time of each departure, and its exit.
    departures: Vec<(f64, Option<usize>)>,
    present: Series,
    /// For each level, who is on it and when somebody last was.
    levels: Vec<(Series, Option<f64>)>,
    /// For each level, the most who were seen on it at once.
    most_seen: Vec<u32>,
    passages: Passages<'a>,
    lifts: Lifts,
    services: Vec<Service>,
    density: Density<'a>,
}

impl<'a> Observer<'a> {
    /// Begins with the present frame.
    pub(crate) fn new(settings: &'a Settings, simulation: &Simulation) -> Self {
        let series = Series::new((settings.header.frame_rate.round() as u64).max(1));
        let mut observer = Self {
            settings,
            previous: (simulation.frame(), Vec::new()),
            jumped_frames: 0,
            fogged_frames: 0,
            departures: Vec::new(),
            levels: vec![(series.clone(), None); settings.floors.len()],
            most_seen: vec![0; settings.floors.len()],
            passages: Passages::new(&settings.header),
            lifts: Lifts::new(simulation),
            services: settings.services().map(|_| Service::new(series.clone())).collect(),
            present: series,
            density: Density::new(&settings.floors, settings.scale),
        };
        observer.observe(simulation);
        observer
    }

    pub(crate) fn observe(&mut self, simulation: &Simulation) {
        let (frame, samples, mut departures) =
            (simulation.frame(), simulation.samples(), simulation.departures().to_vec());
        let is_hidden = |agent: &&passerby_core::Agent| agent.status() == Status::Suspended;
        let hidden = simulation.fog().map_or(0, |_| simulation.world().absent().filter(is_hidden).count());
        self.fogged_frames += u64::from(hidden > 0);
        match frame - self.previous.0 {
            0 | 1 => self.passages.add_steps(&self.previous.1, &samples, simulation.time()),
            jumped => self.jumped_frames += jumped,
        }
        // Those in a lift are on no level.
        let riders = simulation.world().agents().filter(|agent| agent.status() == Status::Riding);
        let riders = Vec::from_iter(riders.map(|agent| u64::from(agent.number())));
        let on_foot = || samples.iter().filter(|sample| !riders.contains(&sample.id));
        self.density.add_frame(frame, on_foot());
        self.lifts.observe(simulation.world());

        // Those who have just left are in the frame for the last time.
        departures.sort_by_key(|departure| departure.id);
        let mut on_level = vec![0; self.levels.len()];
        for sample in on_foot() {
            let has_left = departures.binary_search_by_key(&sample.id, |departure| departure.id.into()).is_ok();
            on_level[sample.level as usize] += u32::from(!has_left);
            self.levels[sample.level as usize].1 = Some(simulation.time());
        }
        let unplaced = hidden + riders.len();
        self.present.push(frame, Some(on_level.iter().sum::<u32>() + unplaced as u32));
        for (((series, _), most), people) in self.levels.iter_mut().zip(&mut self.most_seen).zip(on_level) {
            *most = people.max(*most);
            series.push(frame, (hidden == 0).then_some(people));
        }
        self.departures.extend(departures.iter().map(|departure| (departure.time, departure.exit)));

        for visit in simulation.visits() {
            self.services[visit.service].add_visit(visit.called - visit.joined, visit.ended - visit.called);
        }
        for (service, queue) in self.services.iter_mut().zip(simulation.queue_lengths()) {
            service.add_frame(frame, queue);
        }
        self.previous = (frame, samples);
    }

    pub(crate) fn density(&self) -> &Density<'a> {
        &self.density
    }

    pub(crate) fn finish(mut self, summary: Summary) -> Run {
        let (settings, is_whole) = (self.settings, self.jumped_frames + self.fogged_frames == 0);
        self.departures.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut subjects = vec![(self.overall(&summary), Some(self.present.clone()))];
        subjects.extend(self.level_subjects(is_whole));
        subjects.extend(self.exit_subjects(&summary).map(|exit| (exit, None)));
        subjects.extend(self.passages.subjects(settings.scale.window(), is_whole).map(|passage| (passage, None)));
        subjects.extend(self.lifts.subjects().map(|lift| (lift, None)));
        for (feature, mut service) in settings.services().zip(self.services) {
            let subject = Subject::new("service", &feature.name, settings.level_of(feature), service.figures());
            subjects.push((subject, Some(service.queue)));
        }
        let [jumped, fogged] = [self.jumped_frames, self.fogged_frames].map(|frames| settings.header.time_of(frames));
        Run { summary, subjects, jumped, fogged }
    }

    fn overall(&self, summary: &Summary) -> Subject<Option<f64>> {
        // Where there are exits, to arrive anywhere else is not to be out.
        let out = self.departures.iter().filter(|departure| departure.1.is_some() || summary.exits.is_empty());
        let (people, out) = (summary.agents as usize, Vec::from_iter(out.map(|departure| departure.0)));
        let time_until = |percent| out.get(rank(percent, people)).copied();
        let count =
            |kind| Some(summary.outcomes.iter().filter(|it| it.kind == kind).map(|it| it.count).sum::<u64>() as f64);
        let figures = vec![
            (figures::TIME_TO_EMPTY, time_until(100)),
            (figures::TIME_TO_95, time_until(95)),
            (figures::LAST_DEPARTURE, out.last().copied()),
            (figures::TRAVEL_TIME, summary.mean_travel_time),
            (figures::DURATION, Some(summary.time)),
            (figures::PEOPLE, Some(people as f64)),
            (figures::MOST_PRESENT, Some(self.present.most().into())),
            (figures::NOT_LEFT, Some(people.saturating_sub(out.len()) as f64)),
            (figures::EVACUATED, count(OutcomeKind::Left)),
            (figures::ELSEWHERE, count(OutcomeKind::Arrived)),
            (figures::WAITING, count(OutcomeKind::Waiting)),
            (figures::WALKING, count(OutcomeKind::Walking)),
            (figures::STUCK, Some(summary.stuck as f64)),
            (figures::TRAPPED, count(OutcomeKind::Trapped)),
        ];
        Subject::new("overall", "", None, figures)
    }

    fn level_subjects(&self, is_whole: bool) -> impl Iterator<Item = (Subject<Option<f64>>, Option<Series>)> {
        self.levels.iter().zip(self.density.worst()).enumerate().map(move |(at, ((series, last), worst))| {
            let mut figures = vec![
                (figures::MOST_PRESENT, Some(self.most_seen[at].into())),
                (figures::CLEARED, last.filter(|_| is_whole && series.latest() == Some(0))),
            ];
            let densities = [figures::PEAK_DENSITY, figures::TIME_ABOVE, figures::SUSTAINED_DENSITY];
            figures.extend(densities.into_iter().zip(worst.map(Some)));
            let name = self.settings.header.levels.get(at).map_or("", |level| &level.name);
            (Subject::new("level", name, None, figures), Some(series.clone()))
        })
    }

    fn exit_subjects(&self, summary: &Summary) -> impl Iterator<Item = Subject<Option<f64>>> {
        let mut times = vec![Vec::new(); summary.exits.len()];
        for &(time, exit) in &self.departures {
            exit.into_iter().for_each(|exit| times[exit].push(time));
        }
        summary.exits.iter().zip(times).map(|(exit, times)| {
            let is_this =
                |feature: &&Feature| matches!(feature.kind, FeatureKind::Exit(_)) && feature.name == exit.name;
            let level = self.settings.header.features.iter().find(is_this).and_then(|it| self.settings.level_of(it));
            Subject::new("exit", &exit.name, level, counts(&times, self.settings.scale.window()))
        })
    }
}
