//! Text in any encoding, read as a spreadsheet.
#![no_main]

use passerby_files::{Table, decode_text};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(table) = decode_text(bytes.to_vec()).and_then(|text| Table::parse(text, &["x", "y"])) else { return };
    for row in table.rows().flatten() {
        assert!(table.columns().filter_map(|column| row.number(column).ok()).all(f64::is_finite));
    }
});
