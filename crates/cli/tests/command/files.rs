//! `init`, `check`, `render`, `schema` and `completions`.

use serde_json::Value;

use crate::support::{Desk, number};

/// Two rooms joined by a door from y = 2 to `top`, and somebody who wants to go through it.
fn rooms(top: f64) -> String {
    let floor = format!("0 0, 4 0, 4 2, 5 2, 5 0, 9 0, 9 5, 5 5, 5 {top}, 4 {top}, 4 5, 0 5");
    format!("[world]\nwalkable = \"POLYGON (({floor}))\"\n[[agent]]\nposition = [1, 1]\ngoal = [8, 1]\nradius = 0.2\n")
}

fn findings(desk: &Desk, scenario: &str) -> Vec<Value> {
    desk.write("rooms.toml", scenario);
    desk.json("check rooms.toml --out plan.svg")["findings"].as_array().unwrap().clone()
}

fn kinds(desk: &Desk, scenario: &str) -> Vec<String> {
    findings(desk, scenario).iter().map(|finding| finding["kind"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn what_init_writes_runs_to_the_end() {
    let desk = Desk::new();
    desk.ok("init");
    desk.ok("check scenario.toml --strict");
    assert_eq!(desk.json("run scenario.toml --model orca")["arrived"], 40);

    for plan in ["hall.wkt", "hall.dxf", "rooms.map", "square.geojson"] {
        let sample = format!("{}/../files/tests/samples/{plan}", env!("CARGO_MANIFEST_DIR"));
        desk.write(&format!("Zoë's/{plan}"), std::fs::read(sample).unwrap());
        desk.write("work/first.toml", "");
        desk.ok(&format!("init work/first.toml --force --plan Zoë's/{plan}"));
        assert!(desk.read("work/first.toml").contains(&format!("../Zoë's/{plan}")));
        let summary = desk.json("run work/first.toml --model orca --set crowd.count=5");
        assert_eq!(summary["arrived"], 5, "{plan}");
    }
}

#[test]
fn drawings_pictures_and_indoor_maps_go_from_init_to_a_run() {
    let desk = Desk::new();
    let copy = |name: &str| {
        desk.write(
            name,
            std::fs::read(format!("{}/../files/tests/samples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap(),
        );
    };
    for plan in ["office.dxf", "rooms.svg --unit cm", "rooms.pgm --scale 0.5", "rooms.yaml", "school.geojson"] {
        copy(plan.split(' ').next().unwrap());
        let listed = desk.ok(&format!("init s.toml --force --plan {plan}"));
        assert_eq!(listed.contains("A-DOOR"), plan == "office.dxf", "{listed}");
        std::fs::remove_file(desk.path("s.plan.png")).unwrap();
        let summary = desk.json("run s.toml --model orca --set crowd.count=4");
        assert!(summary["arrived"] == summary["agents"] && number(&summary["agents"]) >= 4.0, "{plan}: {summary}");
    }
    desk.write("upstairs.csv", "x,y,level\nm,m,\n3,11,1\n");
    desk.write("s.toml", desk.read("s.toml") + "[[crowd]]\nfile = 'upstairs.csv'");
    assert!(desk.notes("run s.toml --set duration=0.2 --out s.sqlite").contains("show everyone on the first"));
    desk.refuses("init t.toml --plan rooms.pgm", &["--scale"]);
    desk.refuses("check office.dxf", &["init --plan"]);
    desk.write("t.toml", "seed =\u{a0}1");
    desk.refuses("check t.toml", &["line 1", "no-break space"]);
    desk.write("list.json", "[{ \"name\": \"a\", }]");
    desk.refuses("measure list.json", &["list.json, line 1", "commas stand between"]);
}

#[test]
fn check_tells_a_narrow_door_from_a_wide_one() {
    let desk = Desk::new();
    assert!(kinds(&desk, &rooms(2.45)).is_empty());
    assert_eq!(kinds(&desk, &rooms(2.35))[..2], ["unreachable", "narrow"]);
    let gap = &findings(&desk, &rooms(2.35))[1];
    assert!((4.0..=5.0).contains(&number(&gap["position"][0])) && (number(&gap["position"][1]) - 2.175).abs() < 1e-3);
    assert!(desk.read("plan.svg").contains("0.35 m wide"));
    desk.ok("check rooms.toml");
    desk.refuses("check rooms.toml --strict", &["no route wide enough"]);
}

#[test]
fn check_follows_sources_events_doors_and_the_clock() {
    let desk = Desk::new();
    let (open, door) = (rooms(3.0), "[[obstacle]]\narea = [[4.2, 1], [4.8, 4]]\n");
    let at_home = open.replace("goal = [8, 1]", "goal = [2, 1]") + door;
    for (scenario, expected) in [
        (format!("{open}{door}"), &["unreachable"][..]),
        (format!("{open}{door}until = 5\n"), &[]),
        (at_home.clone(), &[]),
        (format!("{at_home}[[event]]\nat = 1\ngoal = [8, 1]\n"), &["unreachable"]),
        (
            format!("{at_home}[[source]]\narea = [[6, 1], [8, 3]]\nrate = 1\nstart = 9\ngoal = [1, 1]\n"),
            &["unreachable"],
        ),
        (format!("duration = 3\n{open}"), &["too_far"]),
        (open.replace("goal = [8, 1]", ""), &["idle"]),
    ] {
        assert_eq!(kinds(&desk, &scenario), expected, "{scenario}");
    }
}

#[test]
fn render_draws_and_converts_what_run_wrote() {
    let desk = Desk::new();
    desk.ok("run hall.toml --out run.txt --out run.sqlite");
    desk.ok(
        "render run.sqlite --from 1 --to 2 --out clip.txt --out clip.png --out clip.gif --out clip.html --out clip.glb",
    );
    let mut expected = desk.rows("run.txt");
    expected.retain(|row| (10.0..=20.0).contains(&row[1]));
    assert_eq!(desk.rows("clip.txt"), expected);
    for (name, start) in [
        ("clip.png", &b"\x89PNG"[..]),
        ("clip.gif", b"GIF89a"),
        ("clip.html", b"<!doctype html>"),
        ("clip.glb", b"glTF"),
    ] {
        assert!(std::fs::read(desk.path(name)).unwrap().starts_with(start), "{name}");
    }
    desk.ok("render run.txt clip.txt --title Both --out both.svg");
    assert!(["Both", "run", "clip"].iter().all(|title| desk.read("both.svg").contains(&format!(">{title}<"))));
}

#[test]
fn the_schema_and_the_completions_know_the_keys_and_commands() {
    let desk = Desk::new();
    let schema: Value = serde_json::from_str(&desk.ok("schema")).unwrap();
    assert_eq!(schema["definitions"]["Params"]["properties"]["vision"]["properties"]["width"]["default"], 256);
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = desk.ok(&format!("completions {shell}"));
        assert!(script.contains("calibrate") && script.contains("frame-rate"), "{shell}");
    }
}

#[test]
fn init_starts_nobody_in_a_closed_yard() {
    let desk = Desk::new();
    let (town, yard) = ("(0 0, 30 0, 30 20, 0 20), (2 2, 9 2, 9 9, 2 9)", "(3 3, 8 3, 8 8, 3 8)");
    desk.write("town.wkt", format!("MULTIPOLYGON (({town}), ({yard}))"));
    desk.ok("init --plan town.wkt");
    desk.ok("check scenario.toml --strict");
    assert!(number(&desk.json("check scenario.toml")["agents"]) > 100.0);
}

#[test]
fn check_finds_a_gap_beside_a_pillar_and_none_in_a_sharp_corner() {
    let desk = Desk::new();
    let on = |floor: &str| {
        format!("world.walkable = 'POLYGON ({floor})'\nagent = [{{ position = [7, 2], goal = [8, 2], radius = 0.2 }}]")
    };
    assert_eq!(kinds(&desk, &on("(0 0, 9 0, 9 5, 0 5), (4 0.3, 4.2 0.3, 4.2 1, 4 1)")), ["narrow"]);
    assert_eq!(kinds(&desk, &on("(0 0, 9 0, 9 5, 0 5), (4 0.3, 4.5 1, 3.5 1)")), ["narrow"]);
    for plain in
        ["(0 0, 9 0, 9 4, 0.5 0.1)", "(0 0.2, 0.2 0, 9 0, 9 5, 0 5)", "(0 0, 4 0, 4 -1, 4.2 -1, 4.2 0, 9 0, 9 5, 0 5)"]
    {
        assert!(kinds(&desk, &on(plain)).is_empty(), "{plain}");
    }
}
