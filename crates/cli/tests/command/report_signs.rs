//! The part of `report` that is about signs.

use serde_json::Value;

use crate::support::{Desk, number};

/// A sign faces along a corridor, over one tall person who stands still and a wall of 1.5 m. Smoke comes at half time.
const CORRIDOR: &str = r#"duration = 20
world.walkable = "POLYGON ((0 0, 20 0, 20 4, 0 4, 0 0))"
model.steering = "orca"
exit = [{ name = "out", area = [[0, 0], [1, 1]] }]
sign = [{ name = "=<b>sign", at = [0.1, 2.25], facing = 0, range = 60, exit = "out" }]
obstacle = [{ area = [[10, 0], [10.2, 4]], height = 1.5 }]
smoke = [{ area = [[0, 0], [20, 4]], visibility = 3, from = 10 }]
agent = [{ position = [5.25, 2.25], goal = [5.25, 2.25], stay = true, height = 1.9 }]
"#;

/// Those upstairs know only the far exit, and pass a sign to the near one.
const HOUSE: &str = r#"model.steering = "orca"
level = [{ name = "down", walkable = "POLYGON ((0 0, 30 0, 30 6, 0 6, 0 0))" },
  { name = "up", elevation = 3, walkable = "POLYGON ((35 0, 45 0, 45 6, 35 6, 35 0))" }]
stair = [{ foot = { level = "down", line = [[30, 2], [30, 4]] }, head = { level = "up", line = [[35, 2], [35, 4]] } }]
exit = [{ name = "far", line = [[0, 2], [0, 4]] }, { name = "near", line = [[20, 0], [22, 0]] }]
sign = [{ level = "up", at = [35.1, 5], facing = 0, exit = "near", notice = 0.6 }]
crowd = [{ level = "up", count = 12, area = [[40, 0], [45, 6]], knows = ["far"], groups = { share = 0.5 } }]
"#;

fn desk(scenario: &str) -> Desk {
    let desk = Desk::new();
    desk.write("s.toml", scenario);
    desk
}

fn place(seen: &Value, x: f64, y: f64) -> Option<&Value> {
    seen["map"].as_array().unwrap().iter().find(|it| it["x"] == x && it["y"] == y)
}

#[test]
fn the_map_of_the_empty_floor_follows_from_the_geometry() {
    let desk = desk(CORRIDOR);
    for eye in [1.0, 1.2, 1.7] {
        let report = desk.json(&format!("report s.toml --seeds 1 --set duration=1 --eye-height {eye}"));
        // The highest line of sight ends a third of the sign's height above its middle.
        let clears = |x: f64| eye + (2.3 + 0.2 / 3.0 - eye) * (x - 10.2) / (x - 0.1) > 1.5;
        for x in (2..40).map(|cell| 0.25 + 0.5 * f64::from(cell)) {
            let is_seen = place(&report["sight"]["signs"][0], x, 2.25).is_some_and(|it| it["empty"] == true);
            assert_eq!(is_seen, x < 10.0 || clears(x), "from {eye} m at {x}");
        }
    }
}

#[test]
fn people_and_smoke_hide_a_sign_for_their_share_of_the_time_but_nobody_blinds_their_own_spot() {
    let desk = desk(CORRIDOR);
    let report = desk.json("report s.toml --seeds 2 --eye-height 1.2 --set sign.height=1.5");
    let share = |x, y| number(&place(&report["sight"]["signs"][0], x, y).unwrap()["with_crowd"]);
    assert_eq!([share(2.25, 2.25), share(5.75, 2.25)], [1.0, 0.0]);
    assert!([share(5.25, 2.25), share(7.25, 0.25)].iter().all(|share| (share - 0.5).abs() < 0.05));
    // Within their shoulders, and behind their head.
    let report = desk.json("report s.toml --seeds 1 --set duration=2 --set agent.position=[5.1,2.25] --set agent.goal=[5.1,2.25] --set sign.height=1.5");
    assert_eq!(place(&report["sight"]["signs"][0], 5.25, 2.25).unwrap()["with_crowd"], 1.0);
}

#[test]
fn the_counts_are_those_of_the_lessons_on_any_number_of_threads_and_across_a_jump() {
    for gap in ["", "jump = [{ from = 1, to = 15 }]"] {
        let desk = desk(&[HOUSE, gap].concat());
        let report = desk.json("report s.toml --seeds 2 --threads 1 --out r.csv");
        assert_eq!(report, desk.json("report s.toml --seeds 2 --threads 2"));
        let (sight, seed) = (&report["sight"], &report["seeds"][1]);
        let (lessons, near) = (sight["lessons"].as_array().unwrap(), &sight["exits"][1]);
        let count = |source: &str| {
            lessons.iter().filter(|it| it["seed"] == *seed && it["name"] == "near" && it["source"] == source).count()
        };
        for source in ["sign", "sight", "group"] {
            assert_eq!(near[format!("learnt_by_{source}")]["values"][1], count(source) as f64, "{source}");
        }
        assert!(
            number(&near["learnt_by_sign"]["mean"]) > 0.0 && sight["signs"][0]["learnt_from"] == near["learnt_by_sign"]
        );
        assert_eq!(sight["exits"][0]["known_at_start"]["min"], 12.0);
        assert_eq!(desk.read("r.csv").matches(",lesson,").count(), lessons.len());
        // The one sign is all that there is upstairs.
        assert_eq!(sight["levels"][1]["map"], sight["signs"][0]["map"]);
    }
}

#[test]
fn names_stay_text_and_without_signs_there_is_no_such_part_unless_it_is_asked_for() {
    let desk = desk(CORRIDOR);
    desk.ok("report s.toml --seeds 1 --set duration=1 --out r.html --out r.csv");
    assert!(desk.read("r.html").contains("Sign “=&lt;b&gt;sign”") && !desk.read("r.html").contains("<b>"));
    assert!(desk.read("r.csv").contains("\n1,sign,'=<b>sign,,map_visible,"));
    desk.refuses("report s.toml --eye-height 170", &["eye height", "2.9"]);

    desk.write("s.toml", CORRIDOR.replace("sign = ", "# "));
    assert!(desk.json("report s.toml --seeds 1 --set duration=1").get("sight").is_none());
    let asked = desk.json("report s.toml --seeds 1 --set duration=1 --eye-height 1.7");
    assert!(number(&asked["sight"]["exits"][0]["visible_area"]["mean"]) > 30.0);
}
