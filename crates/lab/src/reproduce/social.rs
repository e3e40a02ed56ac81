use super::Report;
use crate::Error;

pub(super) fn run(_: &mut Report) -> Result<(), Error> {
    Err(Error::new("this study is not written yet"))
}
