//! Takes the place of `workbook` in a build without the feature `archives`.

use super::Header;
use crate::Error;

pub(super) fn sheets(bytes: &[u8]) -> Result<Vec<(String, String)>, Error> {
    crate::bytes::unzip(bytes).map(|_| Vec::new())
}

pub(super) fn table(bytes: &[u8], _: &str, _: &Header) -> Result<String, Error> {
    crate::bytes::unzip(bytes).map(|_| String::new())
}
