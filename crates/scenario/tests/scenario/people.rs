use passerby_scenario::Scenario;
use proptest::prelude::*;

use crate::{HALL, build, seeded};

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_crowd_of_any_density_starts_whole_apart_and_inside_its_area(count in 1..330usize, seed in 0..1000u32, share in 0.0..1f64) {
        let crowd = format!("[[crowd]]\ncount = {count}\narea = [[2, 2], [10, 8]]\ngroups = {{ share = {share:?} }}");
        let samples = build(&format!("seed = {seed}\n{HALL}{crowd}")).samples();
        prop_assert_eq!(samples.len(), count);
        prop_assert!(samples.iter().all(|it| (2.0..=10.0).contains(&it.position[0]) && (2.0..=8.0).contains(&it.position[1])));
    }

    #[test]
    fn a_source_sends_its_people_on_time(rate in 0.2..3f64, count in 1..12u32, start in 0.0..3f64) {
        let source = format!("area = [[0, 0], [8, 10]]\nrate = {rate:?}\ncount = {count}\nstart = {start:?}\ngoal = [19, 5]");
        let recording = build(&format!("model.steering = \"orca\"\n{HALL}[[source]]\n{source}")).record().unwrap();
        prop_assert_eq!(recording.tracks().len(), count as usize);
        for track in recording.tracks() {
            let late = track.first().0 as f64 / 10.0 - start - (track.id() - 1) as f64 / rate;
            prop_assert!((-1e-6..1.0).contains(&late), "{late}");
        }
    }
}

#[test]
fn shares_of_groups_and_distributions_of_speed_are_met() {
    let text = "[[crowd]]\ncount = 3000\narea = [[0, 0], [200, 200]]\ngroups = { share = 0.6, sizes = [1, 1] }\n\
                speed = { mean = 1.3, sd = 0.2 }";
    let simulation = build(text);
    let agents = || simulation.world().agents();
    assert!((agents().filter(|agent| agent.group().is_some()).count() as f32 / 3000.0 - 0.6).abs() < 0.04);
    let variance = agents().map(|agent| (agent.preferred_speed() - 1.3).powi(2)).sum::<f32>() / 3000.0;
    assert!((variance.sqrt() - 0.2).abs() < 0.015);
}

#[test]
fn waypoints_exits_events_and_doors_are_followed() {
    let text = r#"
        exit = [{ name = "west", area = [[0, 0], [1, 10]] }, { name = "east", area = [[19, 0], [20, 10]] }]
        agent = [
            { position = [5, 5] },
            { position = [5, 7], exit = "east", via = [[8, 9]] },
            { position = [5, 3], goal = "none", crowd = "late" },
        ]
        event = [{ at = 20, crowd = "late", exit = "east" }]
        obstacle = [{ area = [[15, -1], [16, 11]], from = 1, until = 30 }]
    "#;
    let recording = build(&format!("{text}\n{HALL}")).record().unwrap();
    let tracks: Vec<_> = recording.tracks().collect();
    assert!(tracks[0].last().1.position[0] <= 1.0);
    assert!(tracks[1].samples().any(|(_, it)| it.position[1] > 8.4));
    assert!(tracks[1..].iter().all(|track| track.last().1.position[0] >= 19.0 && track.last().0 > 300));
    assert!(tracks[2].samples().take(200).all(|(_, it)| it.position == [5.0, 3.0]));
}

#[test]
fn a_spreadsheet_gives_the_same_run_as_a_list() {
    let folder = tempfile::tempdir().unwrap();
    let (sheet, file) = (folder.path().join("people.csv"), folder.path().join("hall.toml"));
    std::fs::write(&file, format!("{HALL}[[crowd]]\nfile = \"people.csv\"\ngoal = [19, 5]")).unwrap();
    std::fs::write(&sheet, "\u{feff}X;Y;Speed;Goal_X;Goal_Y\r\n1;5;1,5;;\r\n18;5;;2;5\r\n").unwrap();
    let listed = "agent = [{ position = [1, 5], goal = [19, 5], speed = 1.5 }, { position = [18, 5], goal = [2, 5] }]";
    let (mut read, mut listed) = (Scenario::open(&file).unwrap().build().unwrap(), build(&format!("{listed}\n{HALL}")));
    assert_eq!(read.finish().unwrap().mean_travel_time, listed.finish().unwrap().mean_travel_time);

    std::fs::write(&sheet, "x,y,radius\n1,5,0.2\n2,5,-1\n").unwrap();
    let error = Scenario::open(&file).unwrap().build().unwrap_err();
    assert!(error.path() == Some(&sheet) && error.line() == Some(3) && error.to_string().contains("radius"), "{error}");
}

#[test]
fn map_coordinates_change_nothing() {
    let time = |model: &str, [x, y]: [f64; 2]| {
        let corners = [(0, 0), (12, 0), (12, 12), (10, 12), (10, 2), (0, 2), (0, 0)];
        let ring = corners.map(|(dx, dy)| format!("{} {}", x + f64::from(dx), y + f64::from(dy))).join(", ");
        let agent = format!("position = [{}, {}]\ngoal = [{}, {}]", x + 1.0, y + 1.0, x + 11.0, y + 11.0);
        let text = format!("model.steering = \"{model}\"\nworld.walkable = \"POLYGON (({ring}))\"\n[[agent]]\n{agent}");
        let mut simulation = build(&text);
        assert_eq!(simulation.samples()[0].position, [x + 1.0, y + 1.0]);
        simulation.finish().unwrap().last_arrival.unwrap()
    };
    for model in ["gbm", "osv", "social", "biocrowds", "orca", "social-force"] {
        assert!((time(model, [500_000.0, 5_700_000.0]) / time(model, [0.0, 0.0]) - 1.0).abs() <= 0.01, "{model}");
    }
}

fn crowd_from(sheet: &str) -> Result<passerby_scenario::Simulation, passerby_scenario::Error> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("people.csv");
    std::fs::write(&path, sheet).unwrap();
    Scenario::from_text("[[crowd]]")?.set("crowd.file", path.display())?.build()
}

#[test]
fn a_spreadsheet_may_have_columns_of_its_own_but_no_misspelt_ones() {
    let open = |column: &str| crowd_from(&format!("x,y,{column}\n1,1,2\n"));
    for own in ["name", "id", "Remarks", "age"] {
        assert!(open(own).unwrap().warnings().any(|warning| warning.contains(&own.to_lowercase())), "{own}");
    }
    for misspelt in ["sped", "speed (mph)", "goalx", "Raduis", "start time"] {
        assert!(open(misspelt).unwrap_err().to_string().contains("is not a known column"), "{misspelt}");
    }
}

#[test]
fn the_header_of_a_spreadsheet_may_give_the_units() {
    let open = |header: &str| crowd_from(&format!("{header}\n1,2,0.3\n"));
    for header in ["x (m),Y (metres),radius(m)", "x [m],y / m,radius/m", "x (m),y,radius (m)\nm,m,"] {
        let person = open(header).unwrap().samples()[0];
        assert!(person.position == [1.0, 2.0] && (person.radius - 0.3).abs() < 1e-6, "{header}");
    }
    for (header, expected) in [
        ("x (cm),y (cm),radius", "\"cm\" is not its unit, which is m"),
        ("x,y,speed (km/h)", "\"km/h\" is not its unit, which is m/s"),
        ("x,y,x (m)", "is not a known column"),
        ("x (cm),y,radius\nm,m,m", "is not a known column"),
    ] {
        assert!(open(header).unwrap_err().to_string().contains(expected), "{header}");
    }
}

#[test]
fn a_scenario_with_nobody_in_it_says_so() {
    let warnings = |text| passerby_scenario::Scenario::from_text(text).unwrap().build().unwrap().warnings().count();
    assert_eq!([warnings(""), warnings("[[crowd]]\ncount = 0\narea = [[0, 0], [1, 1]]")], [1, 1]);
    assert_eq!(warnings("[[source]]\nrate = 1\narea = [[0, 0], [1, 1]]"), 0);
}
