use serde::{Deserialize, Serialize};

macro_rules! ids {
    ($($(#[$about:meta])* $name:ident;)+) => {$(
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub struct $name(pub(crate) usize);

        impl $name {
            /// How many of its kind were added before it.
            pub fn index(self) -> usize {
                self.0
            }
        }
    )+};
}

ids! {
    /// Names a journey.
    JourneyId;
    /// Names a [`Service`](crate::Service).
    ServiceId;
    /// Names a [`Signal`](crate::Signal).
    SignalId;
    /// Names a [`WaitingArea`](crate::WaitingArea).
    WaitingAreaId;
}
