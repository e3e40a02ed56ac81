//! Takes the place of `render` in a build without the feature `pictures`.

use crate::{Animation, Error, Figure};

fn refuse<T>() -> Result<T, Error> {
    Err(Error::new("this program cannot draw pictures: it was built without the Cargo feature `pictures`"))
}

pub(crate) fn check_available() -> Result<(), Error> {
    refuse()
}

pub(crate) fn encode_svg(_: &Figure) -> Result<String, Error> {
    refuse()
}

pub(crate) fn encode_png(_: &Figure) -> Result<Vec<u8>, Error> {
    refuse()
}

pub(crate) fn encode_gif(_: &Animation) -> Result<Vec<u8>, Error> {
    refuse()
}

pub(crate) fn encode_rgb(_width: u32, _height: u32, _: &[u8]) -> Result<Vec<u8>, Error> {
    refuse()
}
