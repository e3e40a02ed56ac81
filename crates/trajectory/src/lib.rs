#![doc = include_str!("../README.md")]

pub mod figure;
pub mod measure;

mod format;
mod header;
mod insight;
mod picture;
mod read;
mod recording;
mod reel;
mod replay;
mod sample;
mod side_by_side;
mod writer;

pub use header::Header;
pub use insight::{Fog, Insight, Panorama, Pixel};
pub use passerby_files::{Bounds, Error, Plan, Point, Polygon};
pub use read::{Layout, ReadOptions, Unit};
pub use recording::{Frame, MAX_SAMPLES, Recording, Track};
pub use sample::{Activity, Events, GazeTarget, Sample, Status};
pub use side_by_side::save_side_by_side;
pub use writer::Writer;
