//! Social behaviour, groups and pairings of perception and model, in whole runs.

mod groups;
mod meetings;
mod phone;
mod scenarios;
mod support;
