use std::fmt;
use std::sync::Arc;

use passerby_core::Random;

/// A number of seconds or of times, fixed or drawn anew for each use. A number converts to one.
#[derive(Clone)]
pub struct Quantity(Arc<dyn Fn(&mut Random) -> f64 + Send + Sync>);

impl Quantity {
    /// Whatever `draw` makes of the random numbers that it is given. Less than 0 counts as 0.
    pub fn drawn(draw: impl Fn(&mut Random) -> f64 + Send + Sync + 'static) -> Self {
        Self(Arc::new(draw))
    }

    pub(crate) fn draw(&self, mut random: Random) -> f64 {
        let value = self.0(&mut random);
        if value > 0.0 { value.min(1e9) } else { 0.0 }
    }
}

impl From<f64> for Quantity {
    fn from(value: f64) -> Self {
        Self::drawn(move |_| value)
    }
}

impl fmt::Debug for Quantity {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Quantity").finish_non_exhaustive()
    }
}
