//! `backend = "auto"`: the eye on whichever back end proves the faster on the scene at hand.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use glam::Vec2;
use passerby_core::{Agent, Perception, PerceptionError, Scene, Sighting};
use passerby_vision_cpu::CpuVision;
use rayon::prelude::*;

/// Each back end counts at the quickest of this many runs. The first also warms it up.
const RUNS: usize = 4;
/// A software adapter is timed on no more viewers than this, since it is slow and gains nothing from a large batch.
const SAMPLE_IN_SOFTWARE: usize = 256;

/// The eye on a GPU.
pub(super) struct OnGpu {
    pub(super) vision: Box<dyn Perception>,
    pub(super) adapter: String,
    pub(super) is_software: bool,
}

pub(super) struct AutoVision {
    cpu: CpuVision,
    /// `None` once it is out of the running.
    gpu: Option<OnGpu>,
    /// Whether the GPU won, by the size of the crowd in powers of four. A card may lose with few and win with many.
    winners: BTreeMap<u32, bool>,
    is_on_gpu: bool,
    /// What was last decided, for the largest crowd so far.
    verdict: String,
}

impl AutoVision {
    /// `gpu` is an eye on one, or why there is none.
    pub(super) fn new(cpu: CpuVision, gpu: Result<OnGpu, String>) -> Self {
        let verdict = format!("the CPU: {}", gpu.as_ref().err().map_or("nobody has looked yet", String::as_str));
        Self { cpu, gpu: gpu.ok(), winners: BTreeMap::new(), is_on_gpu: false, verdict }
    }

    /// Prepares the GPU if it is the faster for this many viewers, and says whether it is.
    fn try_gpu(&mut self, scene: &Scene, viewers: &[&Agent]) -> Result<bool, PerceptionError> {
        let (Some(gpu), Some(size)) = (&mut self.gpu, viewers.len().checked_ilog(4)) else { return Ok(false) };
        if !self.winners.contains_key(&size) {
            let sample =
                &viewers[..if gpu.is_software { viewers.len().min(SAMPLE_IN_SOFTWARE) } else { viewers.len() }];
            let (on_cpu, on_gpu) = (time(&mut self.cpu, scene, sample)?, time(&mut *gpu.vision, scene, sample)?);
            self.winners.insert(size, on_gpu < on_cpu);
            if self.winners.keys().last() == Some(&size) {
                let winner = if on_gpu < on_cpu { "GPU" } else { "CPU" };
                let [on_cpu, on_gpu] = [on_cpu, on_gpu].map(|time| 1e6 * time.as_secs_f64() / sample.len() as f64);
                self.verdict = format!(
                    "the {winner}: with {} viewer(s), an image took {on_cpu:.1} µs on the CPU and {on_gpu:.1} µs on {}",
                    sample.len(),
                    gpu.adapter
                );
            }
        }
        if self.winners[&size] {
            gpu.vision.prepare(scene, &mut viewers.iter().copied())?;
        } else if gpu.is_software {
            self.gpu = None;
        }
        Ok(self.winners[&size])
    }
}

fn time(vision: &mut dyn Perception, scene: &Scene, viewers: &[&Agent]) -> Result<Duration, PerceptionError> {
    (0..RUNS).try_fold(Duration::MAX, |quickest, _| {
        let start = Instant::now();
        vision.prepare(scene, &mut viewers.iter().copied())?;
        viewers.par_iter().with_min_len(32).for_each_init(Vec::new, |sightings, viewer| {
            sightings.clear();
            vision.perceive(&scene.serving(viewer), viewer, sightings);
        });
        Ok(quickest.min(start.elapsed()))
    })
}

impl Perception for AutoVision {
    fn prepare(&mut self, scene: &Scene, viewers: &mut dyn Iterator<Item = &Agent>) -> Result<(), PerceptionError> {
        let viewers = if self.gpu.is_some() { viewers.collect() } else { Vec::new() };
        self.is_on_gpu = self.try_gpu(scene, &viewers).unwrap_or_else(|error| {
            (self.gpu, self.verdict) = (None, format!("the CPU: {error}"));
            false
        });
        Ok(())
    }

    fn perceive(&self, scene: &Scene, viewer: &Agent, sightings: &mut Vec<Sighting>) {
        match &self.gpu {
            Some(gpu) if self.is_on_gpu => gpu.vision.perceive(scene, viewer, sightings),
            _ => self.cpu.perceive(scene, viewer, sightings),
        }
    }

    fn prepares_each_scene(&self) -> bool {
        false
    }

    fn interval(&self) -> Option<f32> {
        self.cpu.interval()
    }

    fn note(&self) -> Option<String> {
        Some(format!("backend = \"auto\" took {}", self.verdict))
    }

    fn outline(&self, viewer: &Agent) -> Vec<Vec2> {
        self.cpu.outline(viewer)
    }
}

#[cfg(test)]
mod tests {
    use passerby_core::{Behaviour, World};
    use passerby_steering::Gbm;

    use super::*;

    /// Sees one marker for everyone, in no time at all unless it fails.
    struct Card {
        fails: bool,
    }

    impl Perception for Card {
        fn prepare(&mut self, _: &Scene, _: &mut dyn Iterator<Item = &Agent>) -> Result<(), PerceptionError> {
            if self.fails { Err("the card has gone".into()) } else { Ok(()) }
        }

        fn perceive(&self, _: &Scene, _: &Agent, sightings: &mut Vec<Sighting>) {
            sightings.push(Sighting::of_marker(Vec2::X));
        }
    }

    #[test]
    fn a_faster_card_is_taken_and_a_failing_one_is_left() {
        let mut world = World::builder(Behaviour::new(CpuVision::default(), Gbm::default()).unwrap()).build();
        for number in 0..30 {
            world.spawn(Agent::new([number as f32, (number % 3) as f32])).unwrap();
        }
        world.admit();
        let (scene, agents) = world.scene();
        for (fails, said) in [(false, "took the GPU: with 30 viewer(s)"), (true, "took the CPU: the card has gone")] {
            let gpu = OnGpu { vision: Box::new(Card { fails }), adapter: "a card".to_owned(), is_software: false };
            let (mut auto, mut seen) = (AutoVision::new(CpuVision::default(), Ok(gpu)), Vec::new());
            auto.prepare(&scene, &mut agents.iter()).unwrap();
            auto.perceive(&scene, &agents[0], &mut seen);
            assert_eq!(seen == [Sighting::of_marker(Vec2::X)], !fails);
            assert!(!seen.is_empty() && auto.note().unwrap().contains(said), "{:?}", auto.note());
        }
    }
}
