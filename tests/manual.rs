//! The Rust in the manual, as doctests.

#[doc = include_str!("../docs/first-game.md")]
#[cfg(doctest)]
pub mod first_game {}

#[doc = include_str!("../docs/first-model.md")]
#[cfg(doctest)]
pub mod first_model {}
