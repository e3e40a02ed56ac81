//! Figures for reports, from the crate `passerby-plot`. [`Map::tracks`] takes a [`Recording`](crate::Recording).

pub use passerby_plot::{Chart, Colour, Figure, Map, Panel, save_png};
