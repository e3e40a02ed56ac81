//! Prints the flow across a line and the density and speed in an area: `steady_state FILE LINE AREA`, both as WKT.

use passerby_files::line_from_wkt;
use passerby_trajectory::{Error, Polygon, ReadOptions, Recording, measure};

fn main() -> Result<(), Error> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [file, line, area] = &arguments[..] else { return Err(Error::new("usage: steady_state FILE LINE AREA")) };
    let recording = Recording::open(file, &ReadOptions::default())?;
    let steady = measure::steady_state(&recording, line_from_wkt(line)?, &Polygon::from_wkt(area)?)?;
    println!("flow {}\ndensity {}\nspeed {}", steady.flow, steady.density, steady.speed);
    Ok(())
}
