#![doc = include_str!("../README.md")]

mod atomic;
mod bytes;
mod cell;
mod error;
mod plan;
mod polygon;
mod sync;
mod table;
mod text;
mod text_table;

pub use atomic::{AtomicFile, write_atomically};
pub use bytes::read_bytes_up_to;
pub use cell::{escape_cell, unescape_cell};
pub use error::Error;
pub use plan::{Layer, Plan, PlanOptions, PlanUnit, Stair, Storey, Survey};
pub use polygon::wkt::line_from_wkt;
pub use polygon::{Bounds, MAX_COORDINATE, MAX_VERTICES, Point, Polygon};
pub use sync::sync_if_supported;
pub use table::{Row, Table};
pub use text::{MAX_TEXT_BYTES, decode_text, extension_of, read_text, read_text_up_to};
pub use text_table::TextTable;
