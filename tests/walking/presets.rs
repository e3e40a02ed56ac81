//! Who does the steering under each preset.

use passerby_scenario::Scenario;
use passerby_trajectory::Recording;

use crate::{clear, run};

const FITTED: [&str; 4] = ["gbm", "osv", "social", "biocrowds"];

#[test]
fn manners_seldom_overrule_the_model_outside_a_crush() {
    for model in FITTED {
        for (scene, most) in
            [("street", 0.1), ("circle", 0.1), ("swapping", 0.1), ("crossing", 0.1), ("corridor", 0.25)]
        {
            let summary = clear(scene, &[("model.steering", &model)]).1;
            println!("{model}, {scene}: {:.3} overruled, {:.3} slowed", summary.overruled, summary.slowed);
            assert!(summary.overruled <= most && summary.slowed > 0.0, "{scene}: {summary:?}");
        }
    }
}

#[test]
fn under_paper_there_are_no_manners() {
    for model in FITTED {
        let summary = run("circle", &[("model.steering", &model), ("model.preset", &"paper"), ("duration", &12)]).1;
        assert_eq!((summary.preset, summary.overruled, summary.slowed), ("paper", 0.0, 0.0));
    }
}

#[test]
fn under_plain_everybody_arrives() {
    for model in FITTED.into_iter().chain(["flocking", "orca", "social-force"]) {
        for scene in ["street", "circle", "swapping", "crossing", "corridor", "bottleneck", "rimea-6"] {
            clear(scene, &[("model.steering", &model), ("model.preset", &"plain")]);
        }
    }
}

#[test]
fn with_its_avoidance_off_gbm_walks_into_people() {
    let bumps = |horizon: f64| run("crossing", &[("params.gbm.horizon", &horizon)]).1.bumps;
    assert!(bumps(0.1) > 2 * bumps(10.0) + 5, "{} against {}", bumps(0.1), bumps(10.0));
}

#[test]
fn under_osv_whoever_gives_way_brakes_and_the_harder_the_longer_the_braking_time() {
    let pair = "model.steering = 'osv'\nparams.manners.keep_gap = false
        agent = [{ position = [-5, 0], goal = [5, 0] }, { position = [0, -5.1], goal = [0, 5] }]";
    let slowest = |settings: &[(&str, &dyn ToString)]| {
        let (recording, _) = clear(pair, settings);
        recording.frames().skip(15).take(30).flat_map(|frame| frame.samples).map(|it| it.speed()).fold(9.0, f64::min)
    };
    let [never, late] = [0.0, 0.3].map(|time| slowest(&[("params.osv.braking_time", &time)]));
    assert!(slowest(&[]) < 0.85 * never && slowest(&[]) < late, "{never}, {late}, {}", slowest(&[]));
}

/// How often a heading turns by over 3 degrees one way and then the other in successive frames, in a person-minute.
fn reversals(recording: &Recording) -> f64 {
    let (mut count, mut frames) = (0, 0);
    for track in recording.tracks() {
        let headings: Vec<f64> = track.samples().map(|(_, sample)| sample.heading.to_degrees()).collect();
        let turns: Vec<f64> = headings.windows(2).map(|pair| (pair[1] - pair[0] + 540.0) % 360.0 - 180.0).collect();
        count +=
            turns.windows(2).filter(|pair| pair[0] * pair[1] < 0.0 && pair[0].abs().min(pair[1].abs()) > 3.0).count();
        frames += headings.len();
    }
    count as f64 * 600.0 / frames as f64
}

#[test]
fn headings_do_not_flicker() {
    for model in ["gbm", "social", "biocrowds"] {
        let reversals = reversals(&clear("street", &[("model.steering", &model)]).0);
        println!("{model}: {reversals:.1} a person-minute");
        assert!(reversals <= 18.0, "{model}");
    }
}

#[test]
fn a_retired_key_is_accepted_with_a_warning() {
    let scenario = Scenario::open("circle").unwrap().set("params.manners.berth", 0.2).unwrap();
    assert!(scenario.build().unwrap().warnings().any(|warning| warning.contains("`params.manners.berth` no longer")));
}

#[test]
fn a_crowd_too_dense_for_the_papers_bodies_gets_the_usual_ones() {
    let scenario =
        Scenario::open("rimea-12").unwrap().set("model", "{ steering = 'social', preset = 'paper' }").unwrap();
    let simulation = scenario.build().unwrap();
    assert!(simulation.warnings().any(|warning| warning.contains("usual radius")));
    assert!(simulation.world().agents().all(|agent| agent.radius() == 0.16));
    assert!(scenario.set("params.bodies.radius", 0.3).unwrap().build().is_err());
}
