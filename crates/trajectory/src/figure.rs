//! Figures for reports, from the crate `passerby-plot`. [`Map::tracks`] takes a [`Recording`](crate::Recording), and
//! of one with levels it draws the first.

pub use passerby_plot::{Chart, Colour, Figure, Map, Panel, Symbol, save_png};

pub use crate::picture::{level_maps, track_maps};
