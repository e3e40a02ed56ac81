#![doc = include_str!("../README.md")]

pub mod figure;
pub mod measure;

mod format;
mod frame_sampler;
mod gltf;
mod header;
mod options;
mod overlay;
mod picture;
mod read;
mod recording;
mod replay;
mod sample;
mod side_by_side;
mod sink;
mod site;
mod solids;
mod steps_out;
mod writer;

pub use header::Header;
pub use options::{Columns, Layout, ReadOptions, Unit};
/// Another name for [`KnowledgeNote`].
pub use overlay::KnowledgeNote as Lesson;
pub use overlay::{Fog, Insight, KnowledgeNote, Panorama, PerceptionRecord, Pixel, VisibilityMap};
pub use passerby_files::{Bounds, Error, Plan, Point, Polygon};
pub use recording::{Frame, MAX_SAMPLES, Recording, Track};
pub use sample::{Activity, Events, GazeTarget, Sample, Status};
pub use side_by_side::{save_side_by_side, save_side_by_side_in_3d};
pub use site::{Feature, FeatureKind, Flight, Level, Obstacle, Sign, Smoke};
pub use steps_out::StepsOut;
pub use writer::Writer;
