use std::fs::File;
use std::io::{self, ErrorKind};

/// `ENOTTY` and `ENOTSUP`, with which macOS declines a full sync on a network share. They have no [`ErrorKind`].
const APPLE_REFUSALS: [i32; 2] = [25, 45];

/// Waits until `file` is on the disk. On a file system that cannot do that, as some network shares cannot, it returns
/// `false` and no error.
pub fn sync_if_supported(file: &File) -> io::Result<bool> {
    match file.sync_all() {
        Err(error) if is_unsupported(&error) => Ok(false),
        synced => synced.map(|()| true),
    }
}

/// Whether the file system lacks an operation, as opposed to having failed in it.
pub(crate) fn is_unsupported(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput)
        || (cfg!(target_vendor = "apple") && error.raw_os_error().is_some_and(|code| APPLE_REFUSALS.contains(&code)))
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn only_a_missing_operation_is_forgiven() {
        assert!(sync_if_supported(&tempfile::tempfile().unwrap()).unwrap());
        assert!(!sync_if_supported(&File::open("/dev/null").unwrap()).unwrap());
        let [eio, enospc, enosys, enotsup, estale] = [5, 28, 38, 95, 116].map(io::Error::from_raw_os_error);
        assert!([enosys, enotsup].iter().all(is_unsupported) && ![eio, enospc, estale].iter().any(is_unsupported));
    }
}
