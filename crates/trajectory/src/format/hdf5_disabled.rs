//! Takes the place of `hdf5` in a build without the feature `hdf5`.

use super::content::Content;
use crate::Error;

pub(crate) fn read(_: Vec<u8>) -> Result<Content, Error> {
    Err(Error::new("this program cannot read HDF5: it was built without the Cargo feature `hdf5`"))
}
