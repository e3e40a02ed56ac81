//! Architects' DXF.

use std::f64::consts::PI;

use passerby_files::{Plan, PlanUnit, Point, Survey};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::assert_refused;
use crate::support::{File, are_joined, area, assert_warns};

/// Each argument is codes and values, split by spaces.
fn drawing(unit: u8, layers: &str, blocks: &str, entities: &str) -> String {
    let sections = [
        ("HEADER", &*format!("9 $INSUNITS 70 {unit}")),
        ("TABLES", layers),
        ("BLOCKS", blocks),
        ("ENTITIES", entities),
    ]
    .map(|(name, content)| format!("0 SECTION 2 {name} {content} 0 ENDSEC "));
    sections.concat().split_whitespace().chain(["0", "EOF"]).collect::<Vec<_>>().join("\n")
}

fn corners(points: &[Point]) -> String {
    points.iter().map(|[x, y]| format!("10 {x} 20 {y} ")).collect()
}

fn ring(layer: &str, [left, low, right, high]: [f64; 4]) -> String {
    format!("0 LWPOLYLINE 8 {layer} 70 1 {} ", corners(&[[left, low], [right, low], [right, high], [left, high]]))
}

fn lines(layer: &str, lines: &[[Point; 2]]) -> String {
    lines.iter().map(|[[ax, ay], [bx, by]]| format!("0 LINE 8 {layer} 10 {ax} 20 {ay} 11 {bx} 21 {by} ")).collect()
}

/// A floor of 20 by 10 m.
fn hall(layers: &str, blocks: &str, entities: &str) -> Result<Plan, passerby_files::Error> {
    Plan::from_dxf(&drawing(6, layers, blocks, &(ring("jps-walkablearea", [0.0, 0.0, 20.0, 10.0]) + entities)))
}

fn by_walls(entities: &str) -> Plan {
    File::new("a.dxf", drawing(6, "", "", entities)).with(|it| it.walls = vec!["a-wall".into()]).open().unwrap()
}

#[test]
fn the_inside_of_a_wall_that_joins_the_floor_gets_a_warning() {
    let face = |inset: f64| {
        let [left, right, high] = [inset, 20.0 - inset, 10.0 - inset];
        let points = [[left, 4.0], [left, inset], [right, inset], [right, high], [left, high], [left, 5.2]];
        format!("0 LWPOLYLINE 8 a-wall {}", corners(&points))
    };
    let caps = lines("a-wall", &[4.0, 5.2].map(|y| [[0.0, y], [0.45, y]]));
    let partition = |gap: f64, end: f64| lines("a-wall", &[10.0, 10.0 + gap].map(|x| [[x, 0.0], [x, end]]));
    for (inner, is_warned_of) in [
        (face(0.45), true),
        (face(0.65), true),
        (partition(0.5, 8.0), true),
        (face(0.3), false),
        (face(0.45) + &caps, false),
        (partition(0.9, 8.0), false),
        (partition(0.5, 2.0), false),
    ] {
        let warnings = by_walls(&(face(0.0) + &inner)).warnings;
        assert_eq!(warnings.iter().any(|it| it.contains("inside of a wall")), is_warned_of, "{inner}");
    }
    assert_warns(&by_walls(&(face(0.0) + &partition(0.5, 8.0))).warnings, ", 4.0); if that is");
}

#[test]
fn a_clipped_block_gets_a_warning_if_anything_in_it_is_used() {
    let post = ring("0", [5.0, 5.0, 6.0, 6.0]);
    let insert = |name: &str, layer: &str| format!("0 INSERT 102 {{ACAD_XDICTIONARY 360 A1 102 }} 8 {layer} 2 {name} ");
    let blocks = format!(
        "0 BLOCK 2 post {post} 0 ENDBLK 0 BLOCK 2 whole 0 INSERT 2 post 0 ENDBLK 0 BLOCK 2 part {} 0 ENDBLK",
        insert("post", "0")
    );
    for (entity, filter, is_warned_of) in [
        (insert("post", "obstacles"), "SPATIAL_FILTER 71 1", true),
        (insert("whole", "obstacles"), "SPATIAL_FILTER 71 1", true),
        ("0 INSERT 8 obstacles 2 part".to_owned(), "SPATIAL_FILTER 71 1", true),
        (insert("post", "obstacles"), "SPATIAL_FILTER 71 0", false),
        (insert("post", "obstacles"), "XRECORD", false),
        (insert("post", "furniture"), "SPATIAL_FILTER 71 1", false),
    ] {
        let objects = "0 DICTIONARY 5 A1 3 ACAD_FILTER 360 A2 0 DICTIONARY 5 A2 3 SPATIAL 350 A3";
        let plan = hall("", &blocks, &format!("{entity} 0 ENDSEC 0 SECTION 2 OBJECTS {objects} 0 {filter} 5 A3"));
        let is_said = plan.unwrap().warnings.iter().any(|it| it.contains("(XCLIP) of 1 block(s)"));
        assert_eq!(is_said, is_warned_of, "{entity} {filter}");
    }
}

#[test]
fn every_kind_of_entity_covers_its_ground() {
    let square = corners(&[[8.0, 2.0], [12.0, 2.0], [12.0, 8.0], [8.0, 8.0]]);
    let vertices = |flags: u8, points: &str| points.replace("10 ", &format!("0 VERTEX 70 {flags} 10 "));
    let frame = vertices(16, &corners(&[[1.0, 1.0], [19.0, 1.0], [19.0, 9.0]]));
    let circle = "40 0 40 0 40 0 40 1 40 1 40 2 40 2 40 2 41 1 41 0.70710678 41 1 41 0.70710678 41 1";
    for (entity, covered) in [
        (format!("LWPOLYLINE 8 jps-obstacles-1 70 1 {square}"), 24.0),
        (
            format!(
                "HATCH 8 obstacles 10 0 20 0 92 2 72 0 {square} 92 2 72 0 10 9 20 4 10 11 20 4 10 11 20 6 75 0 10 5 20 5"
            ),
            22.0,
        ),
        // Clockwise from the east to the west, and so through the south.
        (
            "HATCH 8 obstacles 92 1 72 2 10 10 20 7 40 4 50 0 51 180 73 0 72 1 10 6 20 7 11 14 21 7 75 0".into(),
            8.0 * PI,
        ),
        ("SOLID 8 obstacles 10 8 20 2 11 12 21 2 12 8 22 8 13 12 23 8".into(), 24.0),
        ("LWPOLYLINE 8 obstacles 43 0.5 10 10.1 20 1 10 10.1 20 9 10 15.1 20 9".into(), 6.5),
        (format!("POLYLINE 8 obstacles 70 5 {frame} {} 0 SEQEND", vertices(8, &square)), 24.0),
        (format!("POLYLINE 8 obstacles 70 9 230 -1 {} 0 SEQEND", vertices(32, &square)), 24.0),
        ("SPLINE 8 obstacles 70 1 11 8 21 5 11 10 21 3 11 12 21 5 11 10 21 7".into(), 164.0 / 15.0),
        ("ELLIPSE 8 obstacles 10 10 20 5 11 0 21 4 40 0.5 41 0 42 6.283185307179586".into(), 8.0 * PI),
        (
            format!("SPLINE 8 obstacles 70 1 71 2 {circle} 10 6 20 4 10 6 20 8 10 10 20 8 10 14 20 8 10 14 20 4"),
            8.0 * PI,
        ),
    ] {
        let plan = hall("", "", &format!("0 {entity}")).unwrap();
        assert!((200.0 - area(&plan) - covered).abs() < 0.02 * covered, "{entity}: {}", area(&plan));
        assert!(!plan.contains([10.0, 6.5]) && plan.warnings.is_empty(), "{entity}: {:?}", plan.warnings);
    }
}

#[test]
fn what_is_not_used_is_named() {
    let pillar = |layer| ring(layer, [8.0, 2.0, 12.0, 8.0]);
    let block = format!("0 BLOCK 2 b {} 0 ENDBLK 0 BLOCK 2 site 70 4 0 ENDBLK", pillar("jps-obstacles"));
    for (layers, entities, expected) in [
        ("", pillar("jps-obstacle"), "\"jps-obstacle\""),
        ("", pillar("furniture"), "\"furniture\""),
        ("0 LAYER 2 jps-obstacles 70 1", pillar("jps-obstacles"), "frozen"),
        ("0 LAYER 2 jps-obstacles 62 -7", pillar("jps-obstacles"), "switched off"),
        ("0 LAYER 2 gates 70 1", pillar("gates"), "frozen"),
        ("0 LAYER 2 old 70 1", "0 INSERT 8 old 2 b".into(), "block on a frozen layer"),
        ("", pillar("jps-walkablearea"), "inside another"),
        ("", pillar("jps-obstacles") + "220 -1 230 0", "do not lie flat"),
        ("", pillar("jps-exits") + "38 3", "heights from 0.0 to 3.0"),
        ("", "0 REGION 8 jps-obstacles".into(), "1 REGION"),
        ("", "0 INSERT 2 site".into(), "external reference \"site\""),
        ("", "0 INSERT 2 lost".into(), "does not define"),
    ] {
        let plan = hall(layers, &block, &entities).unwrap();
        assert_eq!(area(&plan), 200.0, "{expected}");
        assert_warns(&plan.warnings, expected);
    }
}

#[test]
fn blocks_nest_turn_mirror_and_repeat() {
    let blocks = format!(
        "0 BLOCK 2 post 10 1 20 1 {} 0 ENDBLK 0 BLOCK 2 pair 0 INSERT 8 0 2 post 10 1 20 0 70 2 44 3 0 ENDBLK",
        ring("0", [1.0, 1.0, 2.0, 2.0])
    );
    let plan = hall("", &blocks, "0 INSERT 8 jps-obstacles 2 PAIR 10 10 20 9 41 -1 42 2 50 90").unwrap();
    assert!((area(&plan) - 196.0).abs() < 1e-6 && !plan.contains([8.5, 7.5]) && !plan.contains([9.5, 4.5]));
}

#[test]
fn endless_blocks_are_refused_at_once() {
    let block = |number: u32, inner: u32, copies: usize| {
        format!("0 BLOCK 2 b{number} {} 0 ENDBLK ", format!("0 INSERT 2 b{inner} ").repeat(copies))
    };
    let chain = |length, copies| (0..length).map(|number| block(number, number + 1, copies)).collect::<String>();
    for (blocks, expected) in [
        (block(0, 1, 1) + &block(1, 0, 1), "inserts itself"),
        (chain(20, 10), "more than 50000000"),
        (chain(1000, 1), "nested more than 32"),
        (block(0, 1, 1).replace("b1", "b1 70 1e9 71 1e9") + &block(1, 2, 0), "more than 50000000"),
    ] {
        assert_refused(hall("", &blocks, "0 INSERT 2 b0"), expected);
    }
}

/// Two rooms of 6 by 5 m in walls of two lines, with a gap between them and a front door.
fn two_rooms(gap: f64) -> Vec<[Point; 2]> {
    let faces = |offset: f64| {
        let (low, right, high) = (-offset, 12.0 + offset, 5.0 + offset);
        [
            [[2.0, low], [low, low]],
            [[low, low], [low, high]],
            [[low, high], [right, high]],
            [[right, high], [right, low]],
            [[right, low], [3.0, low]],
        ]
    };
    let partition = [5.95, 6.05].into_iter().flat_map(|x| [[[x, 0.004], [x, 2.0]], [[x, 2.0 + gap], [x, 4.99]]]);
    faces(0.0).into_iter().chain(faces(0.25)).chain(partition).collect()
}

#[test]
fn layers_are_listed_and_guessed_with_the_unit() {
    let inches: Vec<_> = two_rooms(0.9).iter().map(|line| line.map(|end| end.map(|it| it / 0.0254))).collect();
    let swings = "0 ARC 8 A-DOOR 10 0 20 0 40 34 50 0 51 90 ".repeat(2);
    let entities = lines("x$0$A-WALL", &inches) + &lines("A-WALL-DIMS", &inches) + &swings;
    let file = File::new("a.dxf", drawing(4, "", "", &entities));
    assert_refused(file.open(), "perhaps [\"x$0$A-WALL\"]. The layers are \"x$0$A-WALL\" (14 LINE)");
    let survey = Survey::open(&file.path, &file.options).unwrap();
    assert_eq!((survey.options.unit, survey.storeys[0].openings.len()), (Some(PlanUnit::Inches), 1));
    let file = file.with(|it| it.walls = vec!["A-WALL".into()]);
    assert_refused(file.open(), "`unit` = \"in\" makes it 12.5 by 5.5 m");
    let file = file.with(|it| it.unit = Some(PlanUnit::Inches));
    assert_eq!(file.open().unwrap(), survey.storeys[0].plan);
    assert_refused(file.with(|it| it.walls = vec!["*wand*".into()]).open(), "is no layer");
}

#[test]
fn the_ground_between_wings_is_no_floor_and_a_hall_behind_a_gate_is() {
    let outline =
        [[3.0, 0.0], [0.0, 0.0], [0.0, 12.0], [20.0, 12.0], [20.0, 6.0], [12.0, 6.0], [12.0, 0.0], [8.0, 0.0]];
    let plan = by_walls(&format!("0 LWPOLYLINE 8 A-WALL {} 0 CIRCLE 8 A-WALL 10 5 20 8 40 0.4", corners(&outline)));
    assert!((area(&plan) - 191.0).abs() < 1.0 && plan.walkable.len() == 1 && !plan.contains([5.0, 8.0]));
    let open = by_walls(&lines("A-WALL", &[[[0.0, 0.0], [90.0, 0.0]], [[0.0, 30.0], [90.0, 30.0]]]));
    assert!(open.contains([45.0, 15.0]));
    assert_warns(&open.warnings, "enclose no building");
}

#[test]
fn names_are_read_in_the_code_page() {
    for (page, bytes, name) in [
        ("ANSI_1251", &b"\xd1\xf2\xe5\xed\xfb"[..], "стены"),
        ("ANSI_936", b"\xc7\xbd", "墙"),
        ("", b"W\\U+00E4nde", "Wände"),
    ] {
        let text = drawing(6, "", "", &ring("?", [0.0, 0.0, 9.0, 9.0]))
            .replace("HEADER", &format!("HEADER\n9\n$DWGCODEPAGE\n3\n{page}"));
        let (before, after) = text.split_once('?').unwrap();
        let file = File::new("a.dxf", [before.as_bytes(), bytes, after.as_bytes()].concat());
        assert!(file.with(|it| it.walls = vec![name.into()]).open().unwrap().contains([4.0, 4.0]));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn doorways_stay_open_and_hairlines_close_at_any_angle(angle in 0.0..6.3, gap in prop_oneof![0.0..0.2, 0.6..1.5]) {
        let (sin, cos) = f64::sin_cos(angle);
        let turned = |[x, y]: Point| [395_000.0 + cos * x - sin * y, 5_268_000.0 + sin * x + cos * y];
        let walls: Vec<_> = two_rooms(gap).iter().map(|line| line.map(turned)).collect();
        let plan = by_walls(&lines("A-WALL", &walls));
        prop_assert_eq!(are_joined(&plan, turned([1.0, 1.0]), turned([11.0, 1.0])), gap > 0.5);
        prop_assert!((area(&plan) - 59.3).abs() < 0.5, "{}", area(&plan));
        prop_assert!(plan.walkable.iter().all(|piece| piece.validate().is_ok()));
        for [a, b] in walls {
            prop_assert!((0..=20).all(|step| !plan.contains([0, 1].map(|it| a[it] + (b[it] - a[it]) * f64::from(step) / 20.0))));
        }
    }
}
