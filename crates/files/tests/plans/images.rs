//! Plans from pictures, ROS maps and SVG.

use passerby_files::{Plan, PlanUnit, Point};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::assert_refused;
use crate::support::{File, are_joined, area, assert_warns};

/// 12 by 8 m at 0.05 m a pixel: walls from (1, 1) to (11, 7), with a front door and a partition that has a doorway.
fn pixels(outdoors: u8) -> Vec<u8> {
    let value = |[x, y]: Point| {
        let is_within = |margin: f64| (margin..12.0 - margin).contains(&x) && (margin..8.0 - margin).contains(&y);
        let is_door = (x < 2.0 && (3.0..4.0).contains(&y)) || (is_within(1.2) && (5.5..6.5).contains(&y));
        let is_wall = !is_door && (!is_within(1.2) || (6.0..6.05).contains(&x));
        if !is_within(1.0) {
            outdoors
        } else if is_wall {
            0
        } else {
            254
        }
    };
    (0..160).rev().flat_map(|y| (0..240).map(move |x| value([x, y].map(|it| (f64::from(it) + 0.5) / 20.0)))).collect()
}

fn pgm(width: usize, values: &[u8]) -> Vec<u8> {
    [format!("P5\n# a remark\n{width} {}\n255\n", values.len() / width).as_bytes(), values].concat()
}

#[test]
fn dark_pixels_are_walls_and_the_margin_is_no_floor() {
    let mut png = Vec::new();
    let mut encoder = png::Encoder::new(&mut png, 240, 160);
    encoder.set_color(png::ColorType::GrayscaleAlpha);
    let ink: Vec<u8> = pixels(255).iter().flat_map(|value| [0, 255 - value]).collect();
    encoder.write_header().unwrap().write_image_data(&ink).unwrap();
    let text = pixels(255).iter().fold("P2 240 160 255".to_owned(), |text, value| text + &format!(" {value}"));
    for file in [File::new("a.png", png), File::new("a.pgm", pgm(240, &pixels(255))), File::new("a.pgm", text)] {
        assert_refused(file.open(), "needs a `scale`");
        let plan = file.with(|it| it.scale = Some(0.05)).open().unwrap();
        assert!(
            are_joined(&plan, [2.0, 2.0], [10.0, 2.0]) && plan.contains([6.02, 6.0]) && !plan.contains([6.02, 2.0])
        );
        assert!((area(&plan) - 53.3).abs() < 0.4 && plan.warnings.is_empty(), "{}", area(&plan));
    }
    assert_refused(File::new("a.pgm", "P5 99999 99999 255 ").open(), "the limit is");
}

#[test]
fn faint_lines_on_the_floor_get_a_warning() {
    let warnings = |ink: &dyn Fn(usize, usize) -> Option<u8>| {
        let inked = pixels(255).into_iter().enumerate().map(|(at, it)| it.min(ink(at % 240, at / 240).unwrap_or(255)));
        let file = File::new("a.pgm", pgm(240, &inked.collect::<Vec<u8>>()));
        file.with(|it| it.scale = Some(0.05)).open().unwrap().warnings
    };
    let is_inside = |y: usize| (24..136).contains(&y);
    for grey in [130, 180, 225] {
        assert_warns(&warnings(&|x, y| (x == 59 && is_inside(y)).then_some(grey)), "the longest at (3.0, ");
        assert_warns(&warnings(&|x, y| (x == 30 + y / 2 && is_inside(y)).then_some(grey)), "1 light grey or coloured");
    }
    assert_warns(&warnings(&|x, y| (x / 20 == 3 && y / 20 == 3).then_some(180)), "1 light grey or coloured");

    let blur = warnings(&|x, y| [140, 190, 225].get(x.checked_sub(121)?).copied().filter(|_| (50..136).contains(&y)));
    let short = warnings(&|x, y| (x == 59 && (60..70).contains(&y)).then_some(180));
    let outdoors = warnings(&|x, _| (x == 5).then_some(180));
    let tint = warnings(&|x, y| ((24..120).contains(&x) && is_inside(y)).then_some(225));
    assert_eq!([blur, short, outdoors, tint].concat(), [""; 0]);
}

#[test]
fn blocks_in_the_open_have_the_whole_picture_round_them() {
    let is_block = |x: u32, y: u32| (20..40).contains(&y) && ((10..30).contains(&x) || (34..50).contains(&x));
    let values: Vec<u8> = (0..3600).map(|at| if is_block(at % 60, at / 60) { 0 } else { 255 }).collect();
    let plan = File::new("a.pgm", pgm(60, &values)).with(|it| it.scale = Some(0.2)).open().unwrap();
    assert!(are_joined(&plan, [1.0, 1.0], [11.0, 11.0]) && !plan.contains([4.0, 6.0]));
}

#[test]
fn a_ros_map_has_its_origin_and_no_floor_where_nothing_was_seen() {
    let yaml = "image: map.pgm\nresolution: 0.05\norigin: [100, -2.0, 1.5707963]\nnegate: 0\nfree_thresh: 0.25\n";
    let file = File::new("map.yaml", yaml);
    assert_refused(file.open(), "map.pgm: there is no such file");
    std::fs::write(file.path.with_extension("pgm"), pgm(240, &pixels(205))).unwrap();
    let plan = file.open().unwrap();
    assert!((area(&plan) - 53.3).abs() < 0.4 && plan.contains([94.0, 4.02]) && !plan.contains([98.0, 4.02]));
    assert_refused(File::new("map.yaml", yaml.replace("0.05", "fine")).open(), "`resolution`");
    assert_refused(File::new("map.yaml", "a: &a [1]\nb: [*a, *a]").open(), "no aliases");
}

#[test]
fn the_transparent_cells_of_a_ros_map_are_unknown() {
    for (settings, free) in [("mode: scale", 255), ("", 255), ("mode: scale\nnegate: 1", 0), ("mode: raw", 0)] {
        let file = File::new("map.yaml", format!("image: map.png\nresolution: 1\norigin: [0, 0, 0]\n{settings}"));
        let mut encoder = png::Encoder::new(std::fs::File::create(file.path.with_extension("png")).unwrap(), 8, 4);
        encoder.set_color(png::ColorType::GrayscaleAlpha);
        let row = [255, 255, 255, 255, 200, 200, 0, 0].map(|alpha| [free, alpha]).concat();
        encoder.write_header().unwrap().write_image_data(&row.repeat(4)).unwrap();
        assert!((area(&file.open().unwrap()) - 16.0).abs() < 0.3, "{settings}");
    }
}

#[test]
fn svg_is_read_by_colour_or_by_layer() {
    let svg = r##"<svg xmlns="http://www.w3.org/2000/svg" xmlns:i="http://www.inkscape.org/namespaces/inkscape"
            width="120mm" height="80mm" viewBox="0 0 1200 800"><style>.w { stroke: #222; stroke-width: 20 }</style>
        <rect width="1200" height="800" fill="white"/>
        <g id="g1" i:label="Walls" class="w" transform="translate(100 100)">
            <rect width="500" height="600" fill="beige"/><rect x="500" width="500" height="600" fill="none"/></g>
        <rect x="580" y="150" width="40" height="100" fill="white"/>
        <g id="furniture"><circle cx="300" cy="600" r="50"/></g>
        <rect id="jps-exits" x="1000" y="600" width="50" height="50" fill="green"/></svg>"##;
    let file = File::new("a.svg", svg);
    assert_refused(file.open(), "each of its 1200 by 800 units");
    let file = file.with(|it| it.unit = Some(PlanUnit::Centimetres));
    let plan = file.open().unwrap();
    assert!(are_joined(&plan, [2.0, 5.0], [10.0, 5.0]) && plan.contains([6.0, 6.0]) && !plan.contains([3.0, 2.0]));
    assert!((area(&plan) - 55.0).abs() < 0.2 && plan.exits[0].contains([10.2, 1.7]), "{}", area(&plan));
    let plan = file.with(|it| it.walls = vec!["walls".into()]).open().unwrap();
    assert!(!are_joined(&plan, [3.0, 2.0], [10.0, 5.0]));
    assert_warns(&plan.warnings, "\"furniture\"");
}

/// Walls 0.2 m thick from (1, 1) to (21, 11), and then `content`, in metres.
fn svg_hall(content: &str) -> Plan {
    let hall = "<path d='M1 5V1H21V11H1V6.2' fill='none' stroke='#000' stroke-width='.2'/>";
    let svg = format!("<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 22 12'>{hall}{content}</svg>");
    File::new("a.svg", svg).with(|it| it.unit = Some(PlanUnit::Metres)).open().unwrap()
}

#[test]
fn an_svg_fill_is_wall_or_warned_of_unless_it_is_pale() {
    let block = |style: &str| format!("<rect x='10' y='3' width='2' height='2' {style}/>");
    let gradient = |kind: &str, stop: &str| {
        format!("<{kind} id='g'><stop {stop}/><stop offset='1' stop-color='#222'/></{kind}>") + &block("fill='url(#g)'")
    };
    for (content, is_wall, is_warned_of) in [
        (block("fill='#999'"), false, true),
        (block("fill='orange'"), false, true),
        (block("fill='#eee'"), false, false),
        (block("opacity='.1'"), false, true),
        (format!("<g opacity='.7'>{}</g>", block("")), true, false),
        (format!("<g opacity='.7'><g opacity='.7'>{}</g></g>", block("fill-opacity='.9'")), false, true),
        (gradient("linearGradient", ""), true, false),
        (gradient("radialGradient", ""), true, false),
        (gradient("linearGradient", "stop-opacity='0'"), false, true),
    ] {
        let plan = svg_hall(&content);
        assert_eq!((!plan.contains([11.0, 8.0]), plan.warnings.len()), (is_wall, is_warned_of.into()), "{content}");
        assert!(plan.warnings.iter().all(|it| it.contains("not read as walls, the first round (11.0, 8.0)")));
    }
}

#[test]
fn shading_leaves_the_walls_under_it() {
    for style in ["opacity='.1'", "fill='white' fill-opacity='.3'"] {
        let plan =
            svg_hall(&format!("<rect x='10' y='3' width='1' height='4'/><rect width='22' height='12' {style}/>"));
        assert!(plan.contains([5.0, 7.0]) && !plan.contains([10.5, 7.0]) && !plan.contains([0.5, 0.5]), "{style}");
    }
}

#[test]
fn a_non_scaling_stroke_is_a_thin_wall() {
    let line = |style: &str| format!("<path id='p' d='M10 1V9' stroke='black' {style}/>");
    for (content, is_thin) in [
        (line("vector-effect='non-scaling-stroke' shape-rendering='crispEdges'"), true),
        (line("style='vector-effect: non-scaling-stroke'"), true),
        (format!("<style>.a {{ vector-effect: non-scaling-stroke }}</style>{}", line("class='a'")), true),
        (format!("<defs>{}</defs><use href='#p'/>", line("vector-effect='non-scaling-stroke'")), true),
        (line("vector-effect='none' shape-rendering='optimizeSpeed'"), false),
        (format!("<g vector-effect='non-scaling-stroke'>{}</g>", line("")), false),
    ] {
        let plan = svg_hall(&content);
        assert!(!plan.contains([10.0, 7.0]) && plan.contains([10.1, 7.0]) == is_thin, "{content}");
        assert_eq!(plan.warnings.iter().any(|it| it.contains("non-scaling")), is_thin);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_wall_of_one_pixel_holds_at_any_slope(slope in -1.0..1.0, scale in 0.06..0.3) {
        let value = |at: i32| {
            let (x, y) = (at % 80, at / 80);
            let is_wall = [0, 79].contains(&x) || [0, 79].contains(&y) || x == 40 + (slope * f64::from(y - 40)) as i32;
            if is_wall { 0 } else { 255 }
        };
        let file = File::new("a.pgm", pgm(80, &(0..6400).map(value).collect::<Vec<u8>>()));
        let plan = file.with(|it| it.scale = Some(scale)).open().unwrap();
        prop_assert!(!are_joined(&plan, [10.0 * scale, 40.0 * scale], [70.0 * scale, 40.0 * scale]));
    }
}
