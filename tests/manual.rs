//! The Rust in the manual, as doctests.

#[doc = include_str!("../docs/guides/first-game.md")]
#[cfg(doctest)]
pub mod first_game {}

#[doc = include_str!("../docs/guides/first-model.md")]
#[cfg(doctest)]
pub mod first_model {}

#[doc = include_str!("../docs/guides/own-system.md")]
#[cfg(doctest)]
pub mod own_system {}
