use passerby_scenario::{BuiltIn, Error, Registry, Scenario};

use crate::HALL;

fn error(text: &str) -> Error {
    Scenario::from_text(text).and_then(|scenario| scenario.build()).map(drop).expect_err(text)
}

#[test]
fn errors_name_the_line_the_key_and_the_cause() {
    // The fault is always on the last line.
    let cases = [
        ("[[agent]]\nposition = [1, 1]\nsped = 1", "did you mean `speed`?"),
        ("[[agent]]\nposition = [1, 1]\nspeed = nan", "`agent.1.speed`: must be a finite number"),
        ("[[agent]]\nposition = [1, 1]\nradius = -0.2", "`agent.1.radius`: must be between"),
        ("[[agent]]\nposition = [1, 1]\n[[agent]]\nposition = [30, 1]", "`agent.2.position`: (30, 1) is outside"),
        ("[[agent]]\nposition = [1, 1]\ngoal = [30, 1]", "`agent.1.goal`: (30, 1) is outside"),
        ("[[agent]]\nposition = [1, 1, 1]", "must be two numbers"),
        ("[[agent]]\nposition = [1, 1]\nactivity = \"fone\"", "did you mean `phone`?"),
        ("[[agent]]\nposition = [1, 1]\nexit = \"north\"", "is not a known exit"),
        ("[[agent]]\nposition = [1, 1]\ngoal = \"opposite\"", "only for a crowd on a `circle`"),
        ("[[agent]]", "needs the key `position`"),
        ("[obstacle]", "begins with [[obstacle]]"),
        ("[crowd]", "begins with [[crowd]]"),
        ("[[crowd]]\ncount = -3", "a whole number"),
        ("[[crowd]]\ncount = 4000000000", "more than the 10000000 people"),
        ("[[crowd]]\ncount = 3\nspeed = { mean = 1, sd = -1 }", "`crowd.1.speed.sd`"),
        ("[[crowd]]\ncount = 3\nspeed = { min = 2, max = 1 }", "`min` above its `max`"),
        ("[[crowd]]\ncount = 3\narea = [[40, 0], [50, 5]]", "has no room"),
        ("[[crowd]]\ncount = 3\nparams.vision.fov_x = 400", "`crowd.1.params.vision.fov_x`"),
        ("[[source]]\narea = [[0, 0], [2, 2]]\nrate = 0", "`source.1.rate`"),
        ("[[obstacle]]\narea = [[1, 1], [2, 2]]\nfrom = 5\nuntil = 2", "`obstacle.1.until`"),
        ("[[event]]\nat = 1\nspeed = 1\ncrowd = \"nobody\"", "is not a known crowd"),
        ("[model]\nsteering = \"gmb\"", "did you mean `gbm`?"),
        ("[model]\nperception = \"markers\"", "gbm cannot run with markers"),
        ("[params.orca]\ntime_horizen = 3", "did you mean `time_horizon`?"),
        ("[params.vision]\nfov_x = 270\nslices = 1", "less than 180"),
        ("[params.vison]", "did you mean `vision`?"),
        ("[model\n", "expected `]`"),
    ];
    for (rest, expected) in cases {
        let text = format!("{HALL}{rest}");
        let error = error(&text);
        assert!(error.to_string().contains(expected), "{error}");
        assert_eq!(error.line(), Some(text.lines().count()), "{error}");
    }
    assert!(error("version = 2\nnovelty = 1").to_string().contains("reads version 1"));
    assert!(error(&format!("{HALL}[[crowd]]\ncount = 5000")).to_string().contains("has room for"));
}

#[test]
fn a_long_list_of_agents_reads_as_a_short_one_does() {
    let agent = |number: usize, radius: f32| format!("[[agent]]\nposition = [{number}, 0]\nradius = {radius}\n");
    for faulty in [1, 512, 513, 1024, 1300] {
        let agents: String = (1..=1300).map(|at| agent(at, if at == faulty { -1.0 } else { 0.2 })).collect();
        let error = error(&format!("dt = 0.1\n{agents}[model]\nsteering = \"orca\""));
        assert!(error.to_string().contains(&format!("`agent.{faulty}.radius`")), "{error}");
        assert_eq!(error.line(), Some(1 + 3 * faulty));
    }
    let agents: String = (1..=1300).map(|at| agent(at, 0.2)).collect();
    assert_eq!(error(&format!("{agents}[model]\nsteering = \"nope\"")).line(), Some(3 * 1300 + 2));
    let scenario = Scenario::from_text(agents).unwrap().set("agent.700.radius", ".3").unwrap();
    let samples = scenario.build().unwrap().samples();
    assert_eq!(samples.len(), 1300);
    assert!(samples.iter().all(|it| it.position[0] == it.id as f64 && (it.radius > 0.25) == (it.id == 700)));
}

#[test]
fn a_bad_setting_is_blamed_on_the_setting() {
    let settings =
        [("params.vision.fov_x", "0"), ("crowd.cuont", "3"), ("sead", "1"), ("crowd.7.count", "1"), ("", "1")];
    for (key, value) in settings {
        let built = Scenario::open("circle").unwrap().set(key, value).and_then(|scenario| scenario.build());
        let error = built.map(drop).unwrap_err();
        assert!(error.to_string().contains(&format!("setting `{key}`")) && error.line().is_none(), "{error}");
    }
    assert!(Scenario::open("cirle").unwrap_err().to_string().contains("did you mean `circle`?"));
}

#[test]
fn every_scene_builds_and_every_preset_steps() {
    for scene in BuiltIn::all() {
        assert!(!scene.about().is_empty());
        Scenario::open(scene.name()).unwrap().build().unwrap();
    }
    for model in Registry::default().describe() {
        for preset in model.presets {
            let scenario = Scenario::open("circle").unwrap().set("model.steering", model.name).unwrap();
            let mut simulation = scenario.set("model.preset", preset).unwrap().build().unwrap();
            (0..10).for_each(|_| simulation.step().unwrap());
            assert!(simulation.samples().iter().any(|sample| sample.speed() > 0.3), "{} {preset}", model.name);
        }
    }
}
