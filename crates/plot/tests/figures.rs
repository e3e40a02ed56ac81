//! Figures, checked in their pixels and their text.

use std::fs::{self, File};
use std::io::BufReader;
use std::path::Path;

use passerby_plot::{Animation, Chart, Colour, Figure, Map, Person, Plan, Polygon, Symbol, save_png};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn pixels(path: &Path) -> (usize, Vec<u8>) {
    let mut reader = png::Decoder::new(BufReader::new(File::open(path).unwrap())).read_info().unwrap();
    let mut rgb = vec![0; reader.output_buffer_size().unwrap()];
    (reader.next_frame(&mut rgb).unwrap().width as usize, rgb)
}

fn svg(figure: &Figure) -> String {
    let folder = tempfile::tempdir().unwrap();
    figure.save(folder.path().join("figure.svg")).unwrap();
    fs::read_to_string(folder.path().join("figure.svg")).unwrap()
}

#[test]
fn small_maps_among_large_ones_take_little_room_and_keep_their_scale() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("levels.png");
    let draw = |landing: f64| {
        let level = |side: f64, colour| {
            let map = Map::new("level").plan(&Plan::new(vec![Polygon::rectangle([0.0; 2], [side; 2])]));
            map.disc([2.0, 2.0], 1.5, Colour::hex(colour)).view([-1.0; 2], [41.0; 2]).grid()
        };
        let maps = [0; 2].into_iter().flat_map(|_| [level(40.0, 0xff0000), level(landing, 0x0000ff)]);
        maps.fold(Figure::new(""), Figure::panel).save(&path).unwrap();
        let rgb = pixels(&path).1;
        let count = |colour: [u8; 3]| rgb.chunks(3).filter(|pixel| *pixel == colour).count() as f64;
        (rgb.len(), count([0, 0, 255]) / count([255, 0, 0]))
    };
    let ((full, _), (cut, ratio)) = (draw(40.0), draw(4.0));
    assert!(cut < full * 2 / 3 && (ratio - 1.0).abs() < 0.1, "{cut} of {full}, {ratio}");
}

#[test]
fn a_map_has_north_up_and_east_right() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("map.png");
    let plan = Plan::from_wkt("POLYGON ((0 0, 10 0, 10 10, 0 10))").unwrap();
    Map::new("").plan(&plan).disc([8.0, 8.0], 1.0, Colour::hex(0xff0000)).save(&path).unwrap();
    let (width, rgb) = pixels(&path);
    let red: Vec<usize> = (0..rgb.len() / 3).filter(|pixel| rgb[3 * pixel..][..3] == [255, 0, 0]).collect();
    assert!(!red.is_empty() && red.iter().all(|pixel| pixel % width > width / 2 && pixel / width < width / 2));
}

#[test]
fn a_chart_shows_its_words_and_round_ticks() {
    let chart = Chart::new("Flow").axes("width", "people").categories(["narrow", "wide"]).bars("ours", [1.2, 3.9]);
    let text = svg(&Figure::new("Doors").panel(chart).note("Five seeds"));
    for word in ["Doors", "Flow", "width", "people", "narrow", "wide", "ours", "Five seeds", "0", "4"] {
        assert!(text.contains(&format!(">{word}</text>")), "{word}");
    }
}

#[test]
fn raw_pixels_are_saved_as_they_are_or_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("eye.png");
    save_png(&path, 2, 1, &[1, 2, 3, 4, 5, 6]).unwrap();
    assert!(save_png(&path, 2, 2, &[0; 6]).is_err());
    assert!(save_png(&path, 100_000, 100_000, &[]).unwrap_err().cause().contains("16384"));
    assert_eq!(pixels(&path), (2, vec![1, 2, 3, 4, 5, 6]));
}

#[test]
fn an_animation_takes_keyframes_in_any_order_or_none() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("walk.gif");
    let gif = |frames: &[u64]| {
        let walker = |frame| [Person::new(1, [frame as f64, 0.0], Colour::RED)];
        let add = |animation: Animation, &frame| animation.keyframe(frame, walker(frame));
        frames.iter().fold(Animation::new("", 10.0), add).save(&path).unwrap();
        fs::read(&path).unwrap()
    };
    assert!(gif(&[]).starts_with(b"GIF89a"));
    assert!(gif(&[0, 1, 2]) == gif(&[2, 0, 1, 1]) && gif(&[0, 1, 2]) != gif(&[0, 1]));
    for frame_rate in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(Animation::new("", frame_rate).save(&path).unwrap_err().cause().contains("frame rate"));
    }
}

#[test]
fn a_grid_is_numbered_in_the_plans_own_coordinates() {
    let plan = Plan::new(vec![Polygon::rectangle([395_000.0, 5_268_000.0], [395_100.0, 5_268_040.0])]);
    let text = svg(&Figure::new("").panel(Map::new("").plan(&plan).grid()));
    assert!(["395000", "395040", "5268040", "m"].iter().all(|word| text.contains(&format!(">{word}</text>"))));
}

#[test]
fn names_that_find_no_room_are_counted() {
    let add = |map: Map, at: u8| map.symbol(Symbol::Bar([[0.0; 2], [0.0, 0.1]]), format!("gate {at}"), Colour::INK);
    let text = svg(&Figure::new("").panel((0..99).fold(Map::new("").view([-9.0; 2], [9.0; 2]), add)));
    let shown = text.matches(">gate ").count();
    assert!(shown >= 8 && text.contains(&format!(">{} more names do not fit<", 99 - shown)), "{shown}");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn any_numbers_give_a_well_formed_figure(
        points in prop::collection::vec([prop::num::f64::ANY, prop::num::f64::ANY], 0..4),
    ) {
        let line = Chart::new("a").dashed_line("b", points.clone()).intervals(points.clone());
        let bars = Chart::new("").bars("", points.iter().map(|point| point[1])).log_y();
        let map = Map::new("c").track(points.clone(), Colour::INK).outline(points.clone(), Colour::RED);
        let area = Polygon { exterior: points.clone(), holes: Vec::new() };
        let corner = |at: usize| points.get(at).copied().unwrap_or_default();
        let edges = [[corner(0), corner(1)], [corner(2), corner(3)]];
        let symbols = [Symbol::Shaft(area.clone()), Symbol::Squares(points.clone()), Symbol::Stair(edges)];
        let map = symbols.into_iter().fold(map.grid(), |map, symbol| map.symbol(symbol, "d", Colour::RED));
        let map = map.shade([area.bounds()], Colour::RED);
        let figure = Figure::new("").panel_size(120, 120).panel(line).panel(bars).panel(map);
        let text = svg(&figure);
        prop_assert!(!text.contains("NaN") && !text.contains("inf"));
        let folder = tempfile::tempdir().unwrap();
        prop_assert!(figure.save(folder.path().join("figure.png")).is_ok());
    }
}
