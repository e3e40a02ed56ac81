//! The choice of back end, and the GPU against the CPU.

use std::collections::BTreeSet;
use std::fmt::Write;

use glam::Vec2;
use passerby_core::{Agent, Behaviour, Perception, Random};
use passerby_scenario::{Recorder, Scenario};
use passerby_steering::Gbm;
use passerby_trajectory::Recording;
use passerby_vision_cpu::CpuVision;
use passerby_vision_gpu::{Eye, Gpu, GpuVision, wgpu};
use pollster::block_on;

use crate::support::{MODELS, frames, has_adapter, mean_shift, scenario, two_storeys};

const BACKEND: &str = "params.vision.backend";

/// Three to six people cross a room with a pillar, from uneven places and at uneven speeds.
fn few_agents(seed: u64) -> String {
    let mut text = "duration = 20\n[world]\nwalkable = \"POLYGON ((-8 -8, 8 -8, 9 8, -8 9, -8 -8), \
                    (2 1.5, 2.8 1.7, 2.5 2.6, 2 1.5))\"\n"
        .to_owned();
    let (count, mut random) = (3 + seed % 4, Random::new(seed, 0, "few agents"));
    for place in 0..count {
        let bearing = (place as f32 + random.between(0.0, 0.6)) * std::f32::consts::TAU / count as f32;
        let from = Vec2::from_angle(bearing) * random.between(5.0, 7.0);
        let to = Vec2::from_angle(bearing + random.between(-0.3, 0.3)) * -6.5;
        writeln!(text, "[[agent]]\nposition = {from}\ngoal = {to}\nspeed = {}", random.between(1.0, 1.5)).unwrap();
    }
    text
}

#[test]
fn tracks_on_the_gpu_and_the_cpu_stay_together() {
    if !has_adapter() {
        return;
    }
    let eyes = ["{}", "{ fov_x = 270, slices = 4 }", "{ fov_x = 360, projection = 'seamless', periphery = 0.5 }"];
    for (model, preset) in MODELS.into_iter().flat_map(|model| [(model, "default"), (model, "paper")]) {
        for (seed, eye) in (0..6).zip(eyes.into_iter().cycle()) {
            let settings = [("model.steering", model), ("model.preset", preset), ("params.vision", eye)];
            let scenario = scenario(&few_agents(seed), &settings);
            let [cpu, gpu] = ["cpu", "gpu"].map(|backend| frames(&scenario.clone().set(BACKEND, backend).unwrap()));
            let shift = mean_shift(&cpu, &gpu);
            println!("{model}, {preset}, scene {seed}: {shift:.5} m");
            assert!(shift < 0.1, "{model}, {preset}, scene {seed}: {shift} m apart");
        }
    }
}

#[test]
fn eyes_and_back_ends_of_several_kinds_share_a_scene() {
    if !has_adapter() {
        return;
    }
    let text = "
        [[agent]]\nposition = [0, 0]\ngoal = [9, 0]\nparams.vision = { backend = 'gpu', fov_x = 300 }
        [[agent]]\nposition = [-3, 3]\ngoal = [9, 3]\nparams.vision = { backend = 'gpu', fov_y = 40, tilt = -60 }
        [[agent]]\nposition = [-6, 0]\ngoal = [9, 1]";
    let mut simulation = scenario(text, &[]).build().unwrap();
    simulation.step().unwrap();
    let (viewers, mut seen): (Vec<_>, _) = (simulation.world().agents().map(Agent::id).collect(), [0; 3]);
    let world = simulation.world_mut();
    world.inspect(&viewers, |_, viewer, sightings, _| seen[viewer.number() as usize - 1] = sightings.len()).unwrap();
    // The wide eye sees the one over its shoulder, the lowered one nobody, and the usual one both who are ahead.
    assert_eq!(seen, [1, 0, 2]);
    assert_eq!(simulation.finish().unwrap().arrived, 3);
}

#[test]
fn a_slice_of_half_a_turn_is_refused_on_every_back_end() {
    for backend in ["cpu", "gpu", "auto"] {
        let settings = [("params.vision.fov_x", "360"), ("params.vision.slices", "2"), (BACKEND, backend)];
        let message = scenario(&few_agents(0), &settings).build().unwrap_err().to_string();
        assert!(message.contains("params.vision.slices") && message.contains("use 3 or more"), "{message}");
    }
}

#[test]
fn with_no_adapter_auto_is_the_cpu_and_gpu_is_an_error() {
    // No adapter is found under a graphics API that is not built in. Only a new process can be given that setting.
    if std::env::var("WGPU_BACKEND").as_deref() != Ok("gl") {
        let mut this_test = std::process::Command::new(std::env::current_exe().unwrap());
        let output = this_test.arg("with_no_adapter").env("WGPU_BACKEND", "gl").output().unwrap();
        let said = String::from_utf8_lossy(&output.stdout);
        return assert!(output.status.success() && said.contains("1 passed"), "{said}");
    }
    let on = |backend| scenario(&few_agents(1), &[(BACKEND, backend)]);
    assert_eq!(frames(&on("auto")), frames(&on("cpu")));
    assert!(on("auto").build().unwrap().summary().notes[0].contains("took the CPU: no GPU adapter was found"));
    let message = on("gpu").build().unwrap_err().to_string();
    assert!(message.contains(BACKEND) && message.contains("no GPU adapter was found"), "{message}");
}

#[test]
fn auto_times_both_back_ends_and_says_which_it_took() {
    if !has_adapter() {
        return;
    }
    let notes = |backend| scenario(&few_agents(1), &[(BACKEND, backend)]).build().unwrap().finish().unwrap().notes;
    let [said] = &notes("auto")[..] else { panic!("there is not one note") };
    let times: Vec<f64> = said.split(" µs").filter_map(|part| part.rsplit(' ').next()?.parse().ok()).collect();
    assert!(said.contains(if times[1] < times[0] { "took the GPU" } else { "took the CPU" }), "{said}");
    assert!(notes("cpu").is_empty());
}

#[test]
fn in_a_building_the_gpu_sees_what_the_cpu_sees_with_or_without_an_interval() {
    if !has_adapter() {
        return;
    }
    let gpu = Gpu::find().unwrap();
    for interval in [0.0, 0.3] {
        let mut eye = Eye::default();
        eye.interval = interval;
        let mut on_gpu = two_storeys(GpuVision::new(&gpu, eye.clone()).unwrap(), 4);
        let mut on_cpu = two_storeys(CpuVision::new(eye).unwrap(), 4);
        let mut shifts = Vec::new();
        while !(on_gpu.is_at_rest() && on_cpu.is_at_rest()) && on_gpu.time() < 60.0 {
            on_gpu.step(0.1).and(on_cpu.step(0.1)).unwrap();
            let shift = |agent: &Agent| Some(on_cpu.agent(agent.id())?.position().distance(agent.position()));
            shifts.extend(on_gpu.agents().filter_map(shift));
        }
        let shift = shifts.iter().sum::<f32>() / shifts.len() as f32;
        assert!(on_gpu.tally().arrived == 4 && shift < 0.1, "{shift} m apart at an interval of {interval}");
    }
}

#[test]
fn a_lost_device_stops_the_run_and_leaves_its_files_whole() {
    if !has_adapter() {
        return;
    }
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = block_on(instance.request_adapter(&Default::default())).unwrap();
    let (device, queue) = block_on(adapter.request_device(&Default::default())).unwrap();
    let vision = GpuVision::new(&Gpu::new(device.clone(), queue), Eye::default()).unwrap();
    let mut simulation = scenario(&few_agents(0), &[]).build().unwrap();
    let on_gpu = simulation.world_mut().add_behaviour(Behaviour::new(vision, Gbm::default()).unwrap());
    let [from, to] = [[-3.0, 0.0], [6.0, 0.0]].map(|point| simulation.to_world(point));
    simulation.world_mut().spawn(Agent::new(from).with_goal(to).with_behaviour(on_gpu)).unwrap();

    let folder = tempfile::tempdir().unwrap();
    let paths = ["run.txt", "run.csv", "run.sqlite"].map(|name| folder.path().join(name));
    let mut recorder = Recorder::create(&paths, &simulation).unwrap();
    for _ in 0..10 {
        simulation.step().unwrap();
        recorder.capture(&mut simulation).unwrap();
    }
    device.destroy();
    let message = simulation.step().unwrap_err().to_string();
    assert!(message.contains("the GPU device was lost"), "{message}");
    recorder.finish().unwrap();
    for path in paths {
        let people: Vec<_> =
            Recording::open(&path, &Default::default()).unwrap().frames().map(|frame| frame.samples.len()).collect();
        assert_eq!(people, [4; 10], "{}", path.display());
    }
}

#[test]
fn all_the_scenes_of_a_building_take_one_round_trip() {
    if !has_adapter() {
        return;
    }
    let mut simulation = Scenario::open("school").unwrap().set("crowd.delay", "0").unwrap().build().unwrap();
    let mut vision = GpuVision::new(&Gpu::find().unwrap(), Eye::default()).unwrap();
    simulation.world_mut().step(5.0).unwrap();
    let (scene, agents) = simulation.world().scene();
    vision.prepare(&scene, &mut agents.iter()).unwrap();
    let before = vision.traffic();
    vision.prepare(&scene, &mut agents.iter()).unwrap();
    let after = vision.traffic();
    assert_eq!((after.round_trips - before.round_trips, after.submissions - before.submissions), (1, 1));

    let bodies = |vision: &dyn Perception, viewer: &Agent| {
        let (own, mut sightings) = (scene.serving(viewer), Vec::new());
        vision.perceive(&own, viewer, &mut sightings);
        Vec::from_iter(sightings.iter().filter_map(|sighting| Some(sighting.body(&own)?.id)))
    };
    let on_cpu = CpuVision::default();
    let alike = agents.iter().filter(|viewer| bodies(&vision, viewer) == bodies(&on_cpu, viewer)).count();
    let scenes = BTreeSet::from_iter(agents.iter().map(|viewer| scene.serving(viewer).number()));
    assert!(scenes.len() >= 3 && alike * 100 >= agents.len() * 97, "{alike} of {} alike in {scenes:?}", agents.len());
}
