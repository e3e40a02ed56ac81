//! Takes the place of `sqlite` in a build without the feature `sqlite`.

use std::path::Path;

use super::content::Content;
use crate::sink::Sink;
use crate::{Error, Header};

const REFUSAL: &str = "this program cannot read or write SQLite: it was built without the Cargo feature `sqlite`";

pub(crate) fn read(_: &Path) -> Result<Content, Error> {
    Err(Error::new(REFUSAL))
}

pub(crate) fn create(_: &Path, _: &Header) -> Result<Box<dyn Sink>, Error> {
    Err(Error::new(REFUSAL))
}
