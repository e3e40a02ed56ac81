//! Indoor maps in OpenStreetMap's tags and in IMDF.

use std::io::Write;

use passerby_files::{Plan, Point, Survey};
use serde_json::{Value, json};

use crate::assert_refused;
use crate::support::{File, are_joined, area, assert_warns};

/// On the equator, from metres.
fn degrees([x, y]: Point) -> Point {
    [x / 111_319.49, y / 110_574.28]
}

fn feature(properties: Value, kind: &str, coordinates: Value) -> Value {
    json!({ "type": "Feature", "properties": properties, "geometry": { "type": kind, "coordinates": coordinates } })
}

fn space(properties: Value, [left, low, right, high]: [f64; 4]) -> Value {
    let ring = [[left, low], [right, low], [right, high], [left, high]].map(degrees);
    feature(properties, "Polygon", json!([ring]))
}

fn way(properties: Value, points: &[Point]) -> Value {
    feature(properties, "LineString", points.iter().map(|&point| json!(degrees(point))).collect())
}

fn node(properties: Value, at: Point) -> Value {
    feature(properties, "Point", json!(degrees(at)))
}

fn collection(features: &[Value]) -> String {
    json!({ "type": "FeatureCollection", "features": features }).to_string()
}

/// A corridor on each of two levels, with two rooms north of the lower, of which one has a door.
fn school(more: &[Value]) -> File {
    let features = [
        space(json!({ "indoor": "corridor", "level": "0" }), [0.0, 0.0, 20.0, 8.0]),
        space(json!({ "indoor": "corridor", "level": 1 }), [4.0, 0.0, 20.0, 8.0]),
        space(json!({ "indoor": "room", "level": "0" }), [0.0, 8.2, 6.0, 13.0]),
        space(json!({ "indoor": "room", "level": "0" }), [6.0, 8.0, 12.0, 13.0]),
        space(json!({ "indoor": "column", "level": "0-1" }), [18.0, 1.0, 19.0, 2.0]),
        node(json!({ "door": "hinged", "level": "0" }), [5.4, 8.2]),
        node(json!({ "entrance": "yes", "width": "2 m" }), [0.0, 4.0]),
        node(json!({ "highway": "elevator", "level": "0;1" }), [19.0, 7.0]),
    ];
    File::new("school.geojson", collection(&[&features, more].concat()))
}

fn survey(file: &File) -> Survey {
    Survey::open(&file.path, &file.options).unwrap()
}

#[test]
fn levels_stay_apart_and_rooms_open_only_at_their_doors() {
    let file = school(&[]);
    let ground = file.open().unwrap();
    assert!(are_joined(&ground, [1.0, 1.0], [3.0, 11.0]) && !are_joined(&ground, [1.0, 1.0], [9.0, 11.0]));
    assert!(!ground.contains([18.5, 1.5]));
    for expected in ["only \"0\" is read", "1 room(s)", "1 lift(s)", "assumed to be 0.9 m wide", "name no level"] {
        assert_warns(&ground.warnings, expected);
    }
    let lower = survey(&file).storeys.remove(0);
    let main = lower.main_area.unwrap();
    assert!(lower.leads_out && main.contains([3.0, 11.0]) && !main.contains([9.0, 11.0]));
    assert!(((lower.entrances[0][0][1] - lower.entrances[0][1][1]).abs() - 2.0).abs() < 1e-3);

    let file = file.with(|it| it.storey = Some("+1.0".into()));
    let upper = file.open().unwrap();
    assert!((upper.bounds().min[0] - 4.0).abs() < 0.01 && (area(&upper) - 127.0).abs() < 0.2);
    assert_refused(file.with(|it| it.storey = Some("2".into())).open(), "whose levels are [\"0\", \"1\"]");
}

#[test]
fn tags_are_found_wherever_exporters_put_them() {
    fn hstore(tags: &Value) -> String {
        let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let pairs = tags.as_object().unwrap().iter().map(|(key, value)| format!(r#""{key}"=>"{}""#, text(value)));
        pairs.fold(r#""note"=>"a \"b\",\"level\"=>\"7\" \\", "ref"=>NULL"#.to_owned(), |all, pair| all + "," + &pair)
    }
    let plain = school(&[]);
    let packed = |pack: fn(&Value) -> Value| {
        let mut map: Value = serde_json::from_slice(&std::fs::read(&plain.path).unwrap()).unwrap();
        for feature in map["features"].as_array_mut().unwrap() {
            feature["properties"] = pack(&feature["properties"]);
        }
        File::new("a.geojson", map.to_string())
    };
    for file in [
        packed(|tags| json!({ "level": null, "other_tags": hstore(tags) })),
        packed(|tags| json!({ "all_tags": hstore(tags), "tags": "free text" })),
        packed(|tags| json!({ "other_tags": tags.to_string() })),
        packed(|tags| json!({ "other_tags": tags })),
        packed(|tags| json!({ "type": "way", "tags": tags })),
    ] {
        assert_eq!(survey(&file), survey(&plain));
    }
    let cut_short = packed(|tags| json!({ "other_tags": hstore(tags)[..12] }));
    assert_refused(cut_short.open(), "features[0].properties.other_tags: the tags are broken");
}

#[test]
fn doors_that_are_not_for_everyone_are_shut_or_warned_of() {
    let with = |door: Value, at: Point| survey(&school(&[node(door, at)])).storeys.remove(0);
    for (tags, is_exit, warning) in [
        (json!({ "entrance": "main", "access": "no" }), false, "stay shut"),
        (json!({ "entrance": "service", "locked": "yes" }), false, "stay shut"),
        (json!({ "entrance": "yes", "access": "yes", "foot": "no" }), false, "stay shut"),
        (json!({ "entrance": "entrance" }), false, "are no exits"),
        (json!({ "entrance": "main", "exit": "no" }), false, "are no exits"),
        (json!({ "entrance": "emergency", "access": "no" }), true, "open to all"),
        (json!({ "entrance": "yes", "access": "private" }), true, "open to all"),
        (json!({ "entrance": "yes", "access": "no", "foot": "yes", "locked": "no" }), true, "1.5 m wide"),
    ] {
        let ground = with(tags.clone(), [20.0, 4.0]);
        assert_eq!(ground.entrances.len(), 1 + usize::from(is_exit), "{tags}");
        assert_warns(&ground.plan.warnings, &format!("{warning}, the first being $.features[8]"));
    }
    for (locked, is_open) in [("yes", false), ("no", true)] {
        let ground = with(json!({ "door": "yes", "locked": locked }), [9.0, 8.0]);
        assert_eq!(are_joined(&ground.plan, [1.0, 1.0], [9.0, 11.0]), is_open);
    }
}

#[test]
fn an_escalator_that_becomes_a_stair_gets_a_warning() {
    let tags = |conveying| json!({ "highway": "steps", "level": "0;1", "conveying": conveying });
    let line = |conveying| way(tags(conveying), &[[4.0, 2.0], [1.0, 2.0]]);
    for (steps, is_warned_of) in [
        (line("yes"), true),
        (line("reversible"), true),
        (space(tags("forward"), [8.0, 2.0, 15.0, 5.0]), true),
        (line("forward"), false),
        (line("no"), false),
    ] {
        let Survey { stairs, warnings, .. } = survey(&school(&[steps]));
        assert_eq!((stairs.len(), warnings.iter().any(|it| it.contains("as plain stairs"))), (1, is_warned_of));
    }
}

#[test]
fn steps_become_flights_that_meet_both_floors() {
    let straight = [[4.0, 2.0], [1.0, 2.0]];
    let bent = [[8.0, 2.0], [13.0, 2.0], [13.0, 6.0], [8.0, 6.0]];
    for (stairs, flights, foot_level) in [
        (way(json!({ "highway": "steps", "level": "0;1" }), &straight), 1, 0),
        (way(json!({ "highway": "steps", "level": "0;1", "conveying": "forward" }), &straight), 1, 1),
        (way(json!({ "highway": "steps", "level": "0;1", "incline": "down" }), &bent), 3, 0),
        (space(json!({ "indoor": "area", "stairs": "yes", "level": "0;1" }), [8.0, 2.0, 15.0, 5.0]), 1, 0),
    ] {
        let Survey { storeys, stairs, warnings, .. } = survey(&school(&[stairs]));
        assert_eq!((stairs.len(), storeys.len()), (flights, 1 + flights), "{warnings:?}");
        assert!(stairs[0].foot.0 == foot_level && storeys[1].leads_out, "{stairs:?}");
        for (end, other) in stairs.iter().flat_map(|it| [(it.foot, it.head), (it.head, it.foot)]) {
            let before = [0, 1]
                .map(|axis| (end.1[0][axis] + end.1[1][axis]) * 0.51 - (other.1[0][axis] + other.1[1][axis]) * 0.01);
            assert!(storeys[end.0].plan.contains(before), "{end:?}");
        }
    }
    let astray = way(json!({ "highway": "steps", "level": "0;1" }), &[[30.0, 0.0], [36.0, 0.0]]);
    assert_warns(&survey(&school(&[astray])).warnings, "miss a level's floor");
}

#[test]
fn imdf_is_read_from_a_folder_an_archive_or_one_of_its_files() {
    let typed = |kind: &str, mut features: Vec<Value>| {
        for (feature, number) in features.iter_mut().zip(0..) {
            (feature["feature_type"], feature["id"]) = (kind.into(), format!("{kind}{number}").into());
        }
        (format!("{kind}.geojson"), collection(&features))
    };
    let on = |level: &str, category: &str| json!({ "level_id": level, "category": category });
    let units = [
        ("walkway", [0.0, 0.0, 20.0, 4.0]),
        ("office", [0.0, 4.0, 10.0, 9.0]),
        ("office", [10.0, 4.0, 20.0, 9.0]),
        ("column", [15.0, 1.0, 16.0, 2.0]),
    ];
    let upstairs = space(on("level1", "walkway"), [0.0, 0.0, 9.0, 9.0]);
    let doors = [[[2.0, 4.0], [3.0, 4.0]], [[0.0, 1.0], [0.0, 3.0]]];
    let files = [
        typed("level", [0, 2].map(|ordinal| space(json!({ "ordinal": ordinal }), [-5.0, -5.0, 30.0, 30.0])).to_vec()),
        typed("unit", units.iter().map(|it| space(on("level0", it.0), it.1)).chain([upstairs]).collect()),
        typed("opening", doors.iter().map(|line| way(on("level0", "pedestrian"), line)).collect()),
    ];
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in &files {
        archive.start_file(format!("venue/{name}"), zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    let file = File::new("venue.zip", archive.finish().unwrap().into_inner());
    let Survey { storeys, .. } = survey(&file);
    let ground = &storeys[0].plan;
    assert!(are_joined(ground, [1.0, 1.0], [5.0, 7.0]) && !are_joined(ground, [1.0, 1.0], [15.0, 7.0]));
    assert!(!ground.contains([15.5, 1.5]) && storeys[0].entrances.len() == 1 && storeys[1].elevation == 6.0);

    let beside = |name: &str| file.path.with_file_name(name);
    std::fs::write(beside(&files[1].0), &files[1].1).unwrap();
    assert_refused(Plan::open(beside("unit.geojson")), "IMDF needs its level.geojson");
    files.iter().for_each(|(name, text)| std::fs::write(beside(name), text).unwrap());
    for name in ["", "unit.geojson"] {
        assert_eq!(Plan::open(beside(name)).unwrap().walkable, ground.walkable);
    }
}

#[test]
fn a_bad_ring_is_repaired_and_placed_in_degrees() {
    let bow = json!([[[7.0, 50.0], [7.0002, 50.0002], [7.0002, 50.0], [7.0, 50.0002]]]);
    let features = [feature(json!({}), "Polygon", bow), feature(json!({}), "Polygon", json!([]))];
    let plan = Plan::from_geojson(&collection(&features)).unwrap();
    assert!((area(&plan) - 14.339 * 22.246 / 2.0).abs() < 0.1);
    assert_warns(&plan.warnings, "itself at (7.0001, 50.0001), and it was repaired");
}
