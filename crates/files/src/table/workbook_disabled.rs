//! Takes the place of `workbook` in a build without the feature `archives`.

use crate::Error;

pub(super) fn sheets(bytes: &[u8]) -> Result<Vec<(String, String)>, Error> {
    crate::bytes::unzip(bytes).map(|_| Vec::new())
}
