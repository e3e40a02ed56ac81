#![doc = include_str!("../README.md")]
// Without a renderer, nothing reads what a picture shows.
#![cfg_attr(not(feature = "pictures"), allow(dead_code))]

mod animation;
mod chart;
mod colour;
mod figure;
mod map;
#[cfg_attr(not(feature = "pictures"), path = "render_disabled.rs")]
mod render;
mod save;
mod symbol;

pub use animation::{Animation, Person};
pub use chart::Chart;
pub use colour::Colour;
pub use figure::{Figure, Panel};
pub use map::{Map, Tracks};
pub use passerby_files::{Bounds, Error, Plan, Point, Polygon};
pub use save::{check_available, save_png};
pub use symbol::Symbol;
