//! What holds for any input. The same readers are fuzzed for longer by `fuzz/run`.

use passerby_files::{Error, Plan, Polygon, Table, decode_text, escape_cell, unescape_cell};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

/// A sample with a few short stretches replaced.
fn damaged(sample: &'static str) -> impl Strategy<Value = String> {
    let patch = prop_oneof!["[-0-9.,;()\"\n eé]{0,3}", Just("1e999".to_owned()), Just("NaN".to_owned())];
    prop::collection::vec((any::<Index>(), 0..3usize, patch), 1..4).prop_map(move |edits| {
        let mut text: Vec<char> = sample.chars().collect();
        for (place, length, patch) in edits {
            let start = place.index(text.len());
            text.splice(start..text.len().min(start + length), patch.chars());
        }
        text.into_iter().collect()
    })
}

fn is_sound(plan: Result<Plan, Error>) -> bool {
    match plan {
        Ok(plan) => !plan.walkable.is_empty() && plan.walkable.iter().all(|polygon| polygon.validate().is_ok()),
        Err(error) => !error.cause().is_empty(),
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn damaged_wkt_is_sound_or_refused(text in damaged(include_str!("samples/hall.wkt"))) {
        prop_assert!(is_sound(Plan::from_wkt(&text)));
    }

    #[test]
    fn damaged_geojson_is_sound_or_refused(text in damaged(include_str!("samples/square.geojson"))) {
        prop_assert!(is_sound(Plan::from_geojson(&text)));
    }

    #[test]
    fn damaged_dxf_is_sound_or_refused(text in damaged(include_str!("samples/hall.dxf"))) {
        prop_assert!(is_sound(Plan::from_dxf(&text)));
    }

    #[test]
    fn a_damaged_map_is_sound_or_refused(text in damaged(include_str!("samples/rooms.map"))) {
        prop_assert!(is_sound(Plan::from_moving_ai(&text)));
    }

    #[test]
    fn a_damaged_table_gives_finite_numbers_or_a_line(text in damaged(include_str!("samples/agents.csv"))) {
        for row in Table::parse(text, &["x"]).iter().flat_map(Table::rows) {
            prop_assert!(row.and_then(|row| row.number("x")).map_or_else(|error| error.line().is_some(), f64::is_finite));
        }
    }

    #[test]
    fn a_grid_map_covers_exactly_its_free_cells(rows in prop::collection::vec("[..@]{7}", 7)) {
        prop_assume!(rows.concat().contains('.'));
        let plan = Plan::from_moving_ai(&format!("type octile\nheight 7\nwidth 7\nmap\n{}", rows.join("\n"))).unwrap();
        for (cell, terrain) in rows.concat().chars().enumerate() {
            prop_assert_eq!(plan.contains([(cell % 7) as f64 + 0.5, 6.5 - (cell / 7) as f64]), terrain == '.');
        }
        prop_assert_eq!(plan.walkable.iter().map(Polygon::area).sum::<f64>(), rows.concat().matches('.').count() as f64);
        prop_assert_eq!(Plan::from_wkt(&plan.to_wkt()).unwrap(), plan);
    }

    #[test]
    fn decoded_text_has_only_line_feeds(bytes in any::<Vec<u8>>()) {
        prop_assert!(!decode_text(bytes).unwrap_or_default().contains(['\r', '\0']));
    }

    #[test]
    fn an_escaped_cell_is_no_formula_and_reads_back(text in "[-=+@' \ta1]{0,5}") {
        let cell = escape_cell(&text);
        prop_assert!(!cell.trim_start().starts_with(['=', '+', '-', '@']));
        prop_assert_eq!(unescape_cell(&cell), &text);
    }
}
