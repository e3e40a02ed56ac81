//! From what a picture shows to the bytes of its file. Only this module needs fonts and a rasteriser.

mod animation;
mod axis;
mod chart;
mod drawing;
mod figure;
mod font;
mod gif;
mod legend;
mod map;
mod raster;
mod svg;

pub(crate) use raster::encode_rgb;

use crate::{Animation, Error, Figure};

/// A PNG has this many pixels to each of the figure's, so that it is sharp on dense screens.
const PNG_SCALE: f32 = 2.0;

pub(crate) fn check_available() -> Result<(), Error> {
    Ok(())
}

pub(crate) fn encode_svg(figure: &Figure) -> Result<Vec<u8>, Error> {
    Ok(svg::encode(&figure.draw()).into_bytes())
}

pub(crate) fn encode_png(figure: &Figure) -> Result<Vec<u8>, Error> {
    raster::encode(&figure.draw(), PNG_SCALE)
}

pub(crate) fn encode_gif(animation: &Animation) -> Result<Vec<u8>, Error> {
    animation::Playback::new(animation).encode()
}
