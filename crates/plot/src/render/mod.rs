//! From what a picture shows to the bytes of its file. Only this module needs fonts and a rasteriser.

mod animation;
mod axis;
mod chart;
mod drawing;
mod figure;
mod font;
mod gif;
mod grid;
mod legend;
mod map;
mod names;
mod projection;
mod raster;
mod svg;
mod symbol;
mod system_fonts;

pub(crate) use raster::encode_rgb;

use crate::{Animation, Error, Figure};

/// A PNG has this many pixels to each of the figure's, so that it is sharp on dense screens.
const PNG_SCALE: f32 = 2.0;

const MISSING_LETTERS: &str = "Boxes stand for letters that no font on this machine has. An .svg keeps them.";

pub(crate) fn check_available() -> Result<(), Error> {
    Ok(())
}

pub(crate) fn encode_svg(figure: &Figure) -> Result<String, Error> {
    Ok(svg::encode(&figure.draw()))
}

pub(crate) fn encode_png(figure: &Figure) -> Result<Vec<u8>, Error> {
    let mut drawing = figure.draw();
    if !drawing.can_be_lettered() {
        drawing = figure.clone().note(MISSING_LETTERS).draw();
    }
    // A tower's many panels are better less sharp than refused.
    raster::encode(&drawing, if raster::fits(&drawing, PNG_SCALE) { PNG_SCALE } else { 1.0 })
}

pub(crate) fn encode_gif(animation: &Animation) -> Result<Vec<u8>, Error> {
    animation::Playback::new(animation).encode()
}
