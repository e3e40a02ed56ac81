#![doc = include_str!("../README.md")]

mod reproduce;
mod table;

pub use passerby_files::Error;
pub use reproduce::{Reproduction, Study};
