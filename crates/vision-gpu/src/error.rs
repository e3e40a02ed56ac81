/// Why the GPU could not be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum GpuError {
    /// The system offers no adapter, not even a software one.
    #[error("no GPU adapter was found: install a Vulkan, Metal or DX12 driver, or use the CPU back end")]
    NoAdapter,
    /// Hardware was asked for, and the best adapter is the software one named here.
    #[error("no hardware GPU was found, only the software adapter {0}")]
    OnlySoftware(String),
    /// The device was destroyed, was reset, or stopped answering. It cannot be used again.
    #[error("the GPU device was lost")]
    DeviceLost,
    /// The adapter or its device turned a request down, for the reason given: a lack of memory, say.
    #[error("the GPU refused the work: {0}")]
    Refused(String),
    /// What a single viewer sees, or the list of all bodies or walls, does not fit in the device's buffers.
    #[error("one view needs a buffer of {needed} bytes and the GPU allows {limit}: lower `width`, `height` or `range`")]
    #[non_exhaustive]
    ViewTooLarge {
        /// The size of the buffer, in bytes.
        needed: u64,
        /// The largest that the device allows, in bytes.
        limit: u64,
    },
    /// The eye cannot be rendered on any back end.
    #[error(transparent)]
    Eye(#[from] passerby_core::Error),
}
