//! `report`. `tests/interop` holds its figures to PedPy.

use crate::support::{Desk, number};

/// Twelve people pass a door, are served for 2 s each and leave. The names are ones that a page or a spreadsheet might run.
const SHOP: &str = r#"title = "</title><b>shop"
duration = 120
world.walkable = "POLYGON ((0 0, 24 0, 24 6, 0 6, 0 0))"
model.steering = "orca"
exit = [{ name = "=1+1", area = [[23, 0], [24, 6]] }]
door = [{ name = "<b>door", line = [[6, 0], [6, 6]] }]
service = [{ name = "<b>till", desks = [[19, 3]], time = 2, queue = [[17.5, 3], [8, 3]] }]
crowd = [{ count = 12, area = [[0, 0], [4, 6]], via = [{ service = "<b>till" }] }]
"#;

fn shop() -> Desk {
    let desk = Desk::new();
    desk.write("shop.toml", SHOP);
    desk
}

#[test]
fn the_figures_are_those_of_the_runs_on_any_number_of_threads() {
    let desk = shop();
    let report = desk.json("report shop.toml --seed 4 --seeds 3 --threads 1");
    assert_eq!(report, desk.json("report shop.toml --seed 4 --seeds 3 --threads 3"));
    let run = desk.json("run shop.toml --seed 5");
    assert_eq!(report["overall"]["time_to_empty"]["values"][1], run["last_arrival"]);
    for key in ["count", "first", "last"] {
        assert!((number(&report["exits"][0][key]["values"][1]) - number(&run["exits"][0][key])).abs() < 1e-5, "{key}");
    }
    assert_eq!((&report["version"], &report["complete"]), (&1.into(), &true.into()));
    assert_eq!(report["doors"][0]["count"]["min"], 12.0);
}

#[test]
fn waits_and_queues_obey_little_s_law() {
    let report = shop().json("report shop.toml --seeds 1");
    let till = |key: &str| number(&report["services"][0][key]["mean"]);
    assert_eq!([till("served"), till("final_queue")], [12.0, 0.0]);
    assert!(
        till("mean_service_time") >= 2.0 && till("longest_wait") > till("mean_wait") && till("longest_queue") > 4.0
    );
    let queued = till("mean_queue") * number(&report["overall"]["duration"]["mean"]);
    assert!((queued / (till("served") * till("mean_wait")) - 1.0).abs() < 0.02, "{}", report["services"]);
}

#[test]
fn names_stay_text_and_the_page_needs_nothing_else() {
    let desk = shop();
    desk.ok("report shop.toml --seeds 2 --set crowd.speed=1.25 --out r.html --out r.csv");
    let page = desk.read("r.html");
    assert!(["<b>", "<script", "src=", "href=", "url("].iter().all(|text| !page.contains(text)));
    for text in ["&lt;b&gt;door", "Queue at &lt;b&gt;till", "Level of service", "crowd.speed = 1.25"] {
        assert!(page.contains(text), "{text}");
    }
    assert!(desk.read("r.csv").contains("\n1,exit,'=1+1,,count,"));
}

#[test]
fn a_run_that_is_cut_short_has_no_time_to_empty() {
    let (desk, command) = (shop(), "report shop.toml --seeds 2 --set duration=25");
    let overall = &desk.json(command)["overall"];
    assert!(overall["time_to_empty"]["mean"].is_null() && overall["time_to_95"]["runs"] == 0);
    assert!(number(&overall["not_left"]["min"]) > 0.0 && desk.notes(command).contains("In 2 of 2 runs"));
}

#[test]
fn jumps_and_fog_are_told_of_and_not_miscounted() {
    let desk = shop();
    let jump = "jump = [{ from = 1, to = 15 }]";
    for (gap, word) in [(jump, "jumped"), ("fog.viewer = [{ position = [22, 3], range = 8 }]", "Fog hides")] {
        desk.write("gap.toml", [SHOP, gap].concat());
        let report = desk.json("report gap.toml --seeds 1 --out r.html");
        assert!(report["complete"] == false && desk.read("r.html").contains(word), "{gap}");
        assert_eq!([&report["exits"][0]["count"]["mean"], &report["services"][0]["served"]["mean"]], [12.0; 2]);
        assert!(number(&report["doors"][0]["count"]["mean"]) < 12.0 && report["doors"][0]["flow"]["mean"].is_null());
        let present = &report["overall"]["curve"]["mean"][5];
        assert!(if gap == jump { present.is_null() } else { present == 12.0 }, "{gap}: {present}");
    }
}

#[test]
fn mistakes_are_refused_before_any_run() {
    let desk = shop();
    desk.refuses("report shop.toml --out r.pdf", &["r.pdf", ".html"]);
    desk.refuses("report shop.toml --square 0.01", &["square", "0.5"]);
    desk.refuses("report shop.toml --window 1e9", &["window", "3600"]);
    desk.refuses("report shop.toml --seeds 99999999999", &["limit"]);
}

#[test]
fn lifts_are_counted_and_fog_leaves_a_level_what_was_seen() {
    let (desk, floor) = (Desk::new(), "walkable = 'POLYGON ((0 0, 8 0, 8 6, 0 6, 0 0))'");
    let levels = format!("level = [{{ name = 'low', {floor} }}, {{ name = 'high', elevation = 3, {floor} }}]");
    let lift = "lift = [{ name = 'only', line = [[8, 2], [8, 3.2]], capacity = 4 }]";
    desk.write("lift.toml", format!("{levels}\n{lift}\ncrowd = [{{ count = 7, goal = [1, 1], goal_level = 'high' }}]"));
    let report = desk.json("report lift.toml --seeds 1");
    let lift = |key: &str| number(&report["lifts"][0][key]["mean"]);
    assert_eq!((&report["lifts"][0]["name"], lift("count")), (&"only".into(), 7.0));
    // The second load waits for a round trip.
    assert!((20.0..lift("last")).contains(&lift("longest_wait")) && lift("mean_wait") < lift("longest_wait"));

    let fogged = desk.json("report lift.toml --seeds 1 --set fog.viewer=[{position=[7,3],range=3}]");
    assert!(number(&fogged["levels"][0]["most_present"]["mean"]) >= 3.0);
}
