//! Plans in every format, and what is refused.

mod drawings;
mod images;
mod indoor;
mod support;

use std::f64::consts::PI;

use passerby_files::{Error, MAX_VERTICES, Plan, PlanUnit, Polygon, line_from_wkt};

use crate::support::{File, area, assert_warns};

const DXF: &str = include_str!("../samples/hall.dxf");
const GEOJSON: &str = include_str!("../samples/square.geojson");
const MAP: &str = include_str!("../samples/rooms.map");

fn sample(name: &str) -> Plan {
    Plan::open(format!("{}/tests/samples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn areas(polygons: &[Polygon]) -> Vec<f64> {
    polygons.iter().map(Polygon::area).collect()
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(outcome: Result<T, Error>, expected: &str) {
    let message = outcome.unwrap_err().to_string();
    assert!(message.contains(expected), "{message:?} lacks {expected:?}");
}

#[test]
fn wkt_collections_load_and_merge() {
    let plan = sample("hall.wkt");
    assert_eq!(areas(&plan.walkable), [192.0, 9.0]);
    assert_eq!(Plan::from_wkt(&plan.to_wkt()).unwrap(), plan);
    assert_eq!(areas(&plan.merged().unwrap().walkable), [201.0]);
    assert!(plan.contains([1.0, 1.0]) && !plan.contains([10.0, 5.0]) && !plan.contains([0.0, 5.0]));
}

#[test]
fn map_coordinates_keep_their_precision() {
    let polygon = Polygon::rectangle([395_131.1, 5_268_347.1], [395_131.2, 5_268_347.2]);
    assert_eq!(Polygon::from_wkt(&polygon.to_wkt()).unwrap(), polygon);
    assert!((polygon.area() - 0.01).abs() < 1e-9);
    assert_eq!(Plan::new(vec![polygon.clone()]).merged().unwrap().bounds(), polygon.bounds());
}

#[test]
fn broken_wkt_is_refused_with_the_place() {
    let square = "(0 0, 9 0, 9 9, 0 9)";
    for (text, expected) in [
        ("POLYGON ((0 0, 2 2, 4 4, 4 0, 2 2, 0 4))".to_owned(), "touches itself at (2, 2)"),
        ("POLYGON ((0 0, 1 0, 2 0))".to_owned(), "encloses no area"),
        ("POLYGON ((0 0, 1 0, 0 0))".to_owned(), "three different points"),
        ("POLYGON ((0 0,\n NaN 0, 1 1))".to_owned(), "line 2, character 2: \"NaN\""),
        ("POLYGON ((0 0, 1e300 0, 1 1))".to_owned(), "further out"),
        ("POLYGON ((0 0, 9 0 9 9, 0 9))".to_owned(), "\"9\" stands where"),
        ("POLYGON ((0 0, 9,5 0, 9 9))".to_owned(), "decimal point"),
        (format!("POLYGON ({square}"), "the text ends"),
        (format!("POLYGON ({square}) x"), "\"x\" stands where"),
        (format!("POLYGON ({square}, (8 4, 10 4, 10 5, 8 5))"), "a hole crosses"),
        (format!("POLYGON ({square}, (18 4, 20 4, 20 5))"), "outside the outline at (18, 4)"),
        (format!("POLYGON ({square}, (1 1, 8 1, 8 8, 1 8), (3 3, 4 3, 4 4))"), "overlaps another"),
        ("POLYGON EMPTY".to_owned(), "no walkable area"),
        ("GEOMETRYCOLLECTION (".repeat(100_000), "nested more than 32"),
        (format!("POLYGON (({}", "0 0,".repeat(MAX_VERTICES + 1)), "more vertices"),
    ] {
        assert_refused(Plan::from_wkt(&text), expected);
    }
}

#[test]
fn wkt_is_read_as_other_programs_write_it() {
    let floor = "POLYGON ((0 0, 20 0, 20 10, 0 10))";
    for text in [
        format!("SRID=25832;{floor}"),
        format!("GEOMETRYCOLLECTION (POLYGON EMPTY, {floor}, LINESTRING EMPTY)"),
        "PolygonZ ((0 0 1, 20 0 1, 20 10 1, 0 10 1))".to_owned(),
        "POLYGON ((0 0 1 2, 20 0 1 2, 20 10 1 2, 0 10 1 2))".to_owned(),
    ] {
        assert_eq!(Plan::from_wkt(&text), Plan::from_wkt(floor), "{text}");
    }
    assert_warns(&Plan::from_wkt(&format!("{floor} LINESTRING (1 1, 2 2)")).unwrap().warnings, "a LINESTRING");
    assert!(area(&Plan::from_wkt("SRID=4326;POLYGON ((7 50, 7.001 50, 7 50.001))").unwrap()) > 3900.0);

    let with = |x: u8| format!("GEOMETRYCOLLECTION (POLYGON (({x} 1, {x}.5 1, {x} 2)))");
    let parts =
        |x| Plan::from_wkt(&format!("GEOMETRYCOLLECTION (GEOMETRYCOLLECTION ({floor}), {}, {})", with(x), with(x + 1)));
    let counts = |plan: Plan| [plan.walkable.len(), plan.exits.len(), plan.start_areas.len()];
    assert_eq!([5, 50].map(|x| counts(parts(x).unwrap())), [[1, 1, 1], [3, 0, 0]]);
}

#[test]
fn a_size_that_no_building_has_names_the_unit() {
    let hall = |side: f64| File::new("a.wkt", Polygon::rectangle([0.0; 2], [side, side / 2.0]).to_wkt());
    assert_warns(&hall(20_000.0).open().unwrap().warnings, "`unit` = \"mm\"");
    assert_warns(&hall(2000.0).open().unwrap().warnings, "`unit` = \"cm\"");
    assert_refused(hall(0.02).open(), "its unit is the likely cause");
    assert_eq!(hall(20_000.0).with(|it| it.unit = Some(PlanUnit::Millimetres)).open(), hall(20.0).open());
    assert!(hall(2000.0).with(|it| it.unit = Some(PlanUnit::Metres)).open().unwrap().warnings.is_empty());
}

#[test]
fn a_hole_may_touch_a_slanted_wall() {
    let polygon = Polygon::from_wkt("POLYGON ((0 0, 9 3, 0 9), (0.3 0.1, 2.1 0.7, 1 2))").unwrap();
    assert!((polygon.area() - 39.0).abs() < 1e-9);
}

#[test]
fn a_line_has_two_points() {
    assert_eq!(line_from_wkt("linestring(0 0, 1.8 0)").unwrap(), [[0.0, 0.0], [1.8, 0.0]]);
    assert_refused(line_from_wkt("LINESTRING (0 0, 1 0, 2 0)"), "exactly two");
}

#[test]
fn geojson_is_projected_to_metres() {
    let plan = sample("square.geojson");
    // The lengths of a degree at 50° north, from the usual tables.
    let [width, height] = plan.bounds().size();
    assert!((width - 71.696).abs() < 0.01 && (height - 111.229).abs() < 0.01, "{width} {height}");
    assert_eq!(plan.bounds().min, [0.0, 0.0]);
    assert!((plan.walkable[0].area() / (width * height) - 0.96).abs() < 1e-3);
    assert_eq!((plan.exits.len(), plan.warnings.len()), (1, 1));
}

#[test]
fn geojson_may_span_the_antimeridian() {
    let text = r#"{"type": "Polygon", "coordinates": [[[179.9995, 0], [-179.9995, 0], [-179.9995, 0.001]]]}"#;
    assert!((Plan::from_geojson(text).unwrap().bounds().size()[0] - 111.319).abs() < 0.01);
}

#[test]
fn geojson_in_metres_must_say_so() {
    let with = |crs: &str| format!(r#"{{"type": "Polygon", "coordinates": [[[0, 0], [20, 0], [20, 10]]]{crs}}}"#);
    let crs = |code| format!(r#", "crs": {{"properties": {{"name": "urn:ogc:def:crs:EPSG::{code}"}}}}"#);
    assert_refused(Plan::from_geojson(&with("")), "give its `unit`");
    assert_refused(Plan::from_geojson(&with(&crs(3857))), "$.crs");
    for code in [32632, 31982, 27700] {
        assert_eq!(areas(&Plan::from_geojson(&with(&crs(code))).unwrap().walkable), [100.0]);
    }
    assert_refused(Plan::from_geojson(&with(&crs(4979))), "as a longitude and latitude");
    assert_eq!(area(&File::new("a.json", with("")).with(|it| it.unit = Some(PlanUnit::Metres)).open().unwrap()), 100.0);
}

#[test]
fn broken_geojson_is_refused_with_the_key() {
    assert_refused(Plan::from_geojson(&GEOJSON.replace("obstacle", "obstacel")), "$.features[1].properties");
    assert_refused(Plan::from_geojson(&GEOJSON.replace("7.0001", "\"7\"")), "$.features[2].geometry.coordinates");
    assert_refused(Plan::from_geojson(&"[".repeat(100_000)), "recursion limit");
}

#[test]
fn dxf_has_units_arcs_mirrors_and_strays() {
    let plan = sample("hall.dxf");
    let expected = 200.0 + PI * 25.0 / 2.0 - PI;
    assert!((plan.walkable[0].area() - expected).abs() < 0.5);
    assert!(plan.contains([24.9, 5.0]) && !plan.contains([5.9, 5.0]));
    assert_eq!(plan.exits[0].bounds(), Polygon::rectangle([1.0, 0.0], [2.0, 1.0]).bounds());
    assert_eq!(areas(&plan.start_areas), [6.0]);
    assert!(plan.warnings[0].contains("the LINE on line"));
}

#[test]
fn doubtful_dxf_is_refused() {
    assert_refused(Plan::from_dxf(&DXF.replace("$INSUNITS", "$OTHER")), "names no unit");
    assert_refused(Plan::from_dxf(&DXF.replace("furniture", "jps-obstacles")), "crosses itself at (0.045, 0.045)");
    assert_refused(Plan::from_dxf(&DXF.replace("jps-walkablearea", "floor")), "no closed polyline");
    assert_refused(Plan::from_dxf(&DXF[..DXF.find("SEQEND").unwrap() + 7]), "cut short");
}

#[test]
fn grid_maps_have_their_first_row_in_the_north() {
    let plan = sample("rooms.map");
    assert_eq!(areas(&plan.walkable), [12.0, 1.0]);
    assert!(plan.contains([5.5, 3.5]) && !plan.contains([1.5, 2.5]) && !plan.contains([0.5, 0.5]));
}

#[test]
fn broken_grid_maps_are_refused_with_the_line() {
    assert_refused(Plan::from_moving_ai(&MAP.replace('G', "?")), "line 6, character 4");
    assert_refused(Plan::from_moving_ai(&MAP.replace('G', "")), "line 6: the row has 5 cells");
    assert_refused(Plan::from_moving_ai(&MAP.replace("height 4", "height 5")), "ends after 4");
    assert_refused(Plan::from_moving_ai(&MAP.replace("height 4", "height 3")), "more rows");
    assert_refused(Plan::from_moving_ai(&MAP.replace("height 4", "height 4000000000")), "from 1 to 8192");
}

#[test]
fn errors_name_the_file() {
    assert_refused(Plan::open("missing.WKT"), "missing.WKT: there is no such file");
    assert_refused(Plan::open("plan.dwg"), "plan.dwg: a plan's name must end in");
}
