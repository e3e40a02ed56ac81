//! Properties of the readers, and files that every later release must open.

mod readers;
mod sweeps;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(cases) }
}

/// Pieces that readers trip on.
const AWKWARD: [&str; 24] = [
    "",
    "0",
    "-1",
    "nan",
    "inf",
    "1e308",
    "-1e-320",
    "99999999999999999999",
    "\"",
    "'''",
    "[",
    "]",
    "{",
    "}",
    ",",
    ";",
    ".",
    "=",
    "\n",
    "[[agent]]\n",
    "true",
    "1979-05-27",
    "é",
    "\u{feff}",
];

/// `text` with up to three of its words and signs replaced by something awkward.
fn damaged(text: &'static str) -> impl Strategy<Value = String> {
    let change = (any::<prop::sample::Index>(), prop::sample::select(&AWKWARD[..]));
    prop::collection::vec(change, 0..=3).prop_map(move |changes| {
        let in_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"._".contains(byte);
        let mut words: Vec<&[u8]> = text.as_bytes().chunk_by(|a, b| in_word(a) && in_word(b)).collect();
        for (place, awkward) in changes {
            *place.get_mut(&mut words) = awkward.as_bytes();
        }
        String::from_utf8_lossy(&words.concat()).into_owned()
    })
}
