//! The present frame in the terms of trajectory files.

use std::collections::HashSet;

use passerby_core::{Activity, Agent, Connector, EventKind, Floor, Focus, LevelId, Status, math};
use passerby_trajectory::{self as trajectory, FeatureKind, GazeTarget, Header, Plan, Recording, Sample};

use super::Simulation;
use crate::Error;
use crate::systems::Timeline;

impl Simulation {
    /// The title, frame rate, crowds and present plan, for a trajectory file.
    pub fn header(&self) -> Header {
        let title = format!("{}: {}", self.setup.title, self.setup.behaviours[0].steering);
        let site = &self.setup.site;
        let header =
            Header::new(1.0 / self.setup.dt).title(title).crowds(&self.setup.crowds).features(site.features.clone());
        let levels = site
            .levels
            .iter()
            .map(|level| trajectory::Level::new(&level.name, level.elevation, self.plan_of(level.id)));
        let mut header = if site.has_levels { header.levels(levels.collect()) } else { header.plan(self.plan()) };
        header.opaque_plans = site.levels.iter().filter_map(|level| self.opaque_plan_of(level.id)).collect();
        header
    }

    /// Without the obstacles that people see over or through, if the scenario has any.
    pub(super) fn opaque_plan_of(&self, level: LevelId) -> Option<Plan> {
        let has_any = self.setup.site.features.iter().any(|it| matches!(it.kind, FeatureKind::Obstacle(_)));
        has_any.then(|| self.plan_from(level, &self.world().building().opaque_floor(level)))
    }

    /// The floor of the first level as it is now, with its exits, in the scenario's coordinates.
    pub fn plan(&self) -> Plan {
        self.plan_of(LevelId::default())
    }

    pub(super) fn plan_of(&self, level: LevelId) -> Plan {
        self.plan_from(level, self.world().building().floor(level))
    }

    fn plan_from(&self, level: LevelId, floor: &Floor) -> Plan {
        let (site, level) = (&self.setup.site, &self.setup.site.levels[level.index()]);
        if self.system::<Timeline>().obstacles.is_empty()
            && !level.has_fixed_obstacles
            && level.recesses.is_empty()
            && !site.has_levels
        {
            return level.plan.clone();
        }
        let ends = |agent: &Agent| {
            [agent.position(), agent.goal().destinations().first().map_or(agent.position(), |place| place.centre())]
        };
        level.plan_of(site.origin, floor, self.world().agents().chain(self.world().absent()).flat_map(ends))
    }

    /// Everyone in the present frame, in order of number: those on the floor, and those who have just left.
    pub fn samples(&self) -> Vec<Sample> {
        let mut samples: Vec<Sample> =
            self.world().agents().chain(self.just_left()).map(|agent| self.sample(agent)).collect();
        samples.sort_unstable_by_key(|sample| sample.id);
        for event in self.world().events() {
            let Ok(at) = samples.binary_search_by_key(&event.number.into(), |sample| sample.id) else { continue };
            let events = &mut samples[at].events;
            match event.kind {
                EventKind::Bump(_) => events.add_bump(),
                EventKind::Coordination(_) => events.coordination = true,
                EventKind::TalkBegins => events.talk_begins = true,
                _ => {}
            }
        }
        for departure in self.departures().iter().filter(|departure| departure.exit.is_some()) {
            if let Ok(at) = samples.binary_search_by_key(&departure.id.into(), |sample| sample.id) {
                samples[at].leaves_by_exit = true;
            }
        }
        samples
    }

    /// Steps to the end of the run, and returns every frame from the present one on.
    pub fn record(&mut self) -> Result<Recording, Error> {
        let mut recording = Recording::new(self.header())?;
        loop {
            recording.push_frame(self.frame(), &self.samples())?;
            if self.is_over() {
                return Ok(recording);
            }
            self.step()?;
        }
    }

    /// Those who left in this very frame and in plain sight, unlike most who leave in a jump or in the fog.
    fn just_left(&self) -> impl Iterator<Item = &Agent> {
        let last_frame = self.world().time() - 0.999 * self.setup.dt;
        let earlier = self.world().events().iter().filter(|it| it.kind == EventKind::Arrived && it.time < last_frame);
        let long_gone: HashSet<_> = earlier.map(|event| event.agent).collect();
        let was_seen =
            |agent: &&Agent| self.fog().is_none_or(|fog| fog.is_revealed_on(agent.level(), agent.position()));
        self.world().departed().iter().filter(was_seen).filter(move |agent| !long_gone.contains(&agent.id()))
    }

    fn sample(&self, agent: &Agent) -> Sample {
        let mut sample = Sample::new(agent.number().into(), self.to_map(agent.position()));
        let gaze = agent.gaze();
        (sample.z, sample.level) = (agent.elevation().into(), agent.level().index() as u32);
        sample.velocity = agent.velocity().as_dvec2().into();
        (sample.heading, sample.gaze) = (math::angle(agent.heading()).into(), math::angle(gaze.direction).into());
        (sample.radius, sample.crowd) = (agent.radius().into(), agent.tag());
        sample.height = agent.height().into();
        // No other key of a scenario rules out links.
        sample.in_wheelchair = [Connector::Stair, Connector::Link].iter().all(|&kind| !agent.mobility().takes(kind));
        sample.group = agent.group().map(|group| group.0);
        sample.gaze_target_id = gaze.focus.agent().and_then(|id| self.world().agent(id)).map(|it| it.number().into());
        sample.gaze_target = match gaze.focus {
            Focus::Group => GazeTarget::Group,
            Focus::Avoiding(_) => GazeTarget::Avoided,
            Focus::Coordinating(_) => GazeTarget::Partner,
            Focus::Bumped(_) => GazeTarget::Bumped,
            _ if agent.activity() == Activity::Phone => GazeTarget::Phone,
            _ => GazeTarget::Ahead,
        };
        sample.activity = match agent.activity() {
            Activity::Talk => trajectory::Activity::Talk,
            Activity::Phone => trajectory::Activity::Phone,
            _ => trajectory::Activity::Walk,
        };
        sample.status = match agent.status() {
            _ if agent.is_riding() => trajectory::Status::Riding,
            Status::Arrived => trajectory::Status::Arrived,
            Status::Blocked | Status::Faulted => trajectory::Status::Blocked,
            Status::NoRoute => trajectory::Status::NoRoute,
            Status::Idle | Status::Standing | Status::AwaitingLift => trajectory::Status::Waiting,
            _ => trajectory::Status::Walking,
        };
        sample
    }
}
