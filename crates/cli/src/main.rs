//! The `passerby` command.

fn main() {}
