//! `measure`, `replay`, `calibrate`, `compare` and `bench`.

use std::fmt::Write;

use crate::support::{Desk, number};

const GAUGE: &str = "--line 5,0,5,2 --area 3,0,7,2";

/// Twelve people in single file, `gap` seconds apart, who walk 10 m at `speed`: 16 frames a second, with no header.
fn single_file(speed: f64, gap: u32, units_per_metre: f64) -> String {
    let mut text = String::new();
    for person in 0..12 {
        for step in 0..=(160.0 / speed) as u32 {
            let [x, y] = [0.01 + speed * f64::from(step) / 16.0, 1.0].map(|metres| metres * units_per_metre);
            write!(text, "{} {} {x:.4} {y:.4}\r\n", 100 + 3 * person, 500 + 16 * gap * person + step).unwrap();
        }
    }
    text
}

fn record(desk: &Desk, name: &str, speed: f64, gap: u32) {
    desk.write(&format!("{name}.txt"), format!("# framerate: 16\n# x/m\n{}", single_file(speed, gap, 1.0)));
    desk.write(&format!("{name}.wkt"), "POLYGON ((-1 0, 11 0, 11 2, -1 2, -1 0))");
}

#[test]
fn measure_finds_the_known_figures_with_or_without_a_header() {
    let desk = Desk::new();
    record(&desk, "walk", 1.0, 2);
    desk.write("bare.txt", single_file(1.0, 2, 100.0));
    desk.refuses("measure bare.txt", &["bare.txt", "--frame-rate", "--unit"]);
    for file in ["walk.txt", "bare.txt --unit cm --frame-rate 16"] {
        let found = desk.json(&format!("measure {file} {GAUGE} --out plots.svg"));
        for (figure, expected) in [
            ("people", 12.0),
            ("flow", 0.5),
            ("density", 0.25),
            ("speed", 1.0),
            ("mean_travel_time", 10.0),
            ("bumps", 0.0),
        ] {
            assert!((number(&found[figure]) - expected).abs() < 1e-6, "{figure}: {found}");
        }
        assert!(found["diagram"].as_array().unwrap().iter().all(|point| (number(&point[1]) - 1.0).abs() < 1e-6));
    }
    assert!(desk.read("plots.svg").contains("Fundamental diagram"));
    assert_eq!(desk.json("measure walk.txt --radius 1.01")["bumps"], 11);
}

#[test]
fn several_lines_and_areas_give_what_each_gives_alone() {
    let desk = Desk::new();
    record(&desk, "walk", 1.0, 2);
    let (near, far) = ("--line 2,0,2,2 --area 1,0,2.5,2", "--line far=9,0,9,2 --area end=6,0,9,2");
    let both = desk.json(&format!("measure walk.txt {near} {far} --out plots.svg"));
    for (at, place) in [near, "--line 9,0,9,2 --area 6,0,9,2"].into_iter().enumerate() {
        let alone = desk.json(&format!("measure walk.txt {place}"));
        assert!(["lines", "areas", "level"].iter().all(|key| alone.get(key).is_none()), "{alone}");
        assert!(["crossings", "flow"].iter().all(|key| both["lines"][at][key] == alone[key]), "{both}");
        assert!(["density", "speed", "diagram"].iter().all(|key| both["areas"][at][key] == alone[key]), "{both}");
    }
    assert_eq!([&both["lines"][0]["name"], &both["areas"][1]["line"]], ["line 1", "far"]);
    assert!(desk.read("plots.svg").contains(">end<"));
    let table = desk.ok("measure walk.txt --line 5,0,5,2 --line unused=50,0,50,2").replace(' ', "");
    assert!(table.contains("|line1|12|36.2|58.2|0.50|") && table.contains("|unused|0|-|-|-|"), "{table}");
    desk.refuses("measure walk.txt --line 5,0,5,2 --level first", &["walk", "no level \"first\""]);
}

#[test]
fn a_list_gives_each_recording_its_own_options() {
    let desk = Desk::new();
    record(&desk, "data/walk", 1.0, 2);
    desk.write("data/bare.dat", single_file(1.0, 4, 100.0));
    let bare = r#""recording": "bare.dat", "unit": "cm", "frame_rate": 16, "line": "LINESTRING (2 0, 2 2)""#;
    desk.write("data/all.json", format!(r#"[{{"name": "walk"}}, {{"name": "sparse", {bare}}}]"#));
    let table = desk.ok("measure data/all.json --line 5,0,5,2").replace(' ', "");
    assert!(table.contains("|walk|12|0.50|") && table.contains("|sparse|12|0.25|"), "{table}");
}

#[test]
fn replay_scores_the_right_speed_well_and_a_wrong_one_badly() {
    let desk = Desk::new();
    record(&desk, "walk", 1.0, 4);
    let replay = |flags: &str| desk.json(&format!("replay walk.txt {GAUGE} --model orca {flags}"));
    let right = replay("--set agent.speed=1 --out twins.txt --out twins.html --out twins.svg");
    assert!(number(&right["error"]) < 0.05 && number(&right["recordings"][0]["displacement"]) < 0.5, "{right}");
    assert!(desk.rows("twins.txt").iter().any(|row| row[..2] == [103.0, 40.0]), "ids and entry times are kept");

    // At twice the speed the flow is the same, and the density is half.
    let fast = replay("--set agent.speed=2");
    assert!(
        (number(&fast["error"]) - 0.5).abs() < 0.06 && number(&fast["recordings"][0]["displacement"]) > 1.5,
        "{fast}"
    );
    assert_eq!(replay("--set agent.speed=0.05")["error"], 1.0);
}

#[test]
fn calibrate_recovers_a_speed_and_never_looks_at_what_is_left_out() {
    let desk = Desk::new();
    record(&desk, "a", 1.0, 4);
    let fit = |threads: u32| {
        desk.json(&format!(
            "calibrate a.txt b.txt {GAUGE} --model orca --fit agent.speed=0.5:2 --trials 16 --out fit.svg --threads {threads}"
        ))
    };
    record(&desk, "b", 1.0, 5);
    let alike = fit(1);
    assert!((number(&alike["parameters"][0]["value"]) - 1.0).abs() < 0.08, "{alike}");
    assert!(number(&alike["left_out"]["after"]) < 0.06 && number(&alike["left_out"]["before"]) > 0.12, "{alike}");

    record(&desk, "b", 1.6, 5);
    let unlike = fit(3);
    assert_eq!(unlike["parameters"], alike["parameters"]);
    assert!(number(&unlike["left_out"]["after"]) > number(&unlike["left_out"]["before"]), "{unlike}");
}

#[test]
fn compare_averages_the_runs_that_run_would_give() {
    let desk = Desk::new();
    let scene = "circle --set crowd.count=8";
    let comparison =
        desk.json(&format!("compare {scene} --models social-force,orca --seed 4 --seeds 2 --out both.html"));
    let time = |seed| number(&desk.json(&format!("run {scene} --model orca --seed {seed}"))["mean_travel_time"]);
    let (estimate, [first, second]) = (&comparison["models"][1]["mean_travel_time"], [4, 5].map(time));
    assert!((number(&estimate["mean"]) - first.midpoint(second)).abs() < 1e-5);
    assert!((number(&estimate["margin"]) - 12.706 * (first - second).abs() / 2.0).abs() < 1e-4);
    assert!(desk.read("both.html").contains("circle, seed 4"));
    assert!(desk.ok(&format!("compare {scene} --models orca --seeds 2")).contains(" ± "));
}

#[test]
fn bench_times_each_model() {
    let timings = Desk::new().json("bench --models gbm,orca --agents 50 --seconds 0.5 --repeats 1 --threads 1");
    let on_cpu = timings["models"].as_array().unwrap().iter().filter(|timing| timing["backend"] == "cpu");
    assert_eq!(on_cpu.clone().map(|timing| &timing["model"]).collect::<Vec<_>>(), ["gbm", "orca"]);
    assert!(on_cpu.into_iter().all(|timing| number(&timing["microseconds"]) > 0.0));
    assert_eq!((&timings["agents"], &timings["threads"]), (&50.into(), &1.into()));
}

#[test]
fn a_run_and_its_csv_have_the_same_bumps() {
    let desk = Desk::new();
    for dt in [0.1, 0.5] {
        let run =
            desk.json(&format!("run circle --model social-force --set model.preset=paper --set dt={dt} --out g.csv"));
        assert!(number(&run["bumps"]) > 10.0);
        assert_eq!(desk.json("measure g.csv")["bumps"], run["bumps"]);
    }
}

#[test]
fn the_gap_of_a_jump_is_left_out_with_a_warning() {
    let desk = Desk::new();
    let measure = |file: &str| format!("measure {file} --line 10.5,4.4,10.5,5.6 --area 8,4,10,6");
    desk.ok("run bottleneck --model biocrowds --out whole.csv");
    desk.ok("run bottleneck --model biocrowds --jump 10:22 --out cut.csv --out cut.txt --out cut.sqlite");
    assert!(!desk.notes(&measure("whole.csv")).contains("warning"));
    let whole = desk.json(&measure("whole.csv"));
    for file in ["cut.csv", "cut.txt", "cut.sqlite"] {
        assert!(desk.notes(&measure(file)).contains("gap in its frames from 10.0 s to 22.0 s"));
        let cut = desk.json(&measure(file));
        // The gap hides the densest seconds. Counted as empty, they would cost nearly half of either figure.
        for (figure, margin) in [("flow", 0.15), ("density", 0.25)] {
            assert!((number(&cut[figure]) / number(&whole[figure]) - 1.0).abs() < margin, "{cut} against {whole}");
        }
    }
}
