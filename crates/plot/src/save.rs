//! The choice of format, and the writing of files.

use std::path::Path;

use passerby_files::{extension_of, write_atomically};

use crate::{Animation, Error, Figure, Map, render};

/// Fails as saving would in a build without the feature `pictures`, so that a long job can find out at its start.
pub fn check_available() -> Result<(), Error> {
    render::check_available()
}

/// Saves pixels as a PNG: three bytes each, red first, row by row from the top left.
pub fn save_png(path: impl AsRef<Path>, width: u32, height: u32, rgb: &[u8]) -> Result<(), Error> {
    write(path.as_ref(), render::encode_rgb(width, height, rgb))
}

impl Figure {
    /// The figure as an `<svg>` element, which can stand in a page beside others.
    pub fn to_svg(&self) -> Result<String, Error> {
        render::encode_svg(self)
    }

    /// Saves the figure as `.svg` or `.png`.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let bytes = match extension_of(path.as_ref()).as_str() {
            "svg" => self.to_svg().map(String::into_bytes),
            "png" => render::encode_png(self),
            _ => Err(Error::new("a picture's name must end in .svg or .png")),
        };
        write(path.as_ref(), bytes)
    }
}

impl Map {
    /// Saves the map alone as `.svg` or `.png`.
    pub fn save(self, path: impl AsRef<Path>) -> Result<(), Error> {
        Figure::new("").panel(self).save(path)
    }
}

impl Animation {
    /// Saves the animation as a GIF. Fails unless the frame rate is from 0.001 to 100,000 a second.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let bytes = match self.frame_rate {
            1e-3..=1e5 => render::encode_gif(self),
            rate => Err(Error::new(format!("the frame rate must be from 0.001 to 100000 a second, not {rate:?}"))),
        };
        write(path.as_ref(), bytes)
    }
}

fn write(path: &Path, bytes: Result<Vec<u8>, Error>) -> Result<(), Error> {
    write_atomically(path, bytes.map_err(|error| error.in_file(path))?)
}
