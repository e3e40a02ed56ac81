use crate::Error;

/// The part of a steering model that decides for the whole crowd at once, as a neural network or a script does. See
/// [`SteeringModel::batch`](crate::SteeringModel::batch).
///
/// Each step is then tried before it is taken, so `steer` gets every situation twice: first to note it, and after
/// [`Self::decide`] to answer it. If several behaviours share a batch, each call is repeated for each of them.
pub trait Batch: Send + Sync {
    /// Situations are to be noted from now on. What `steer` returns and remembers meanwhile is dropped.
    fn begin(&self);

    /// All have been noted. An error ends the step before anybody has moved.
    fn decide(&self) -> Result<(), Error>;
}
