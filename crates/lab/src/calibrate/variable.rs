use passerby_scenario::Scenario;

use crate::Error;

/// A key that is being fitted.
pub(super) struct Variable {
    pub(super) key: String,
    pub(super) low: f64,
    pub(super) high: f64,
    /// Enough to tell a few hundred places in the range apart; none for a key that takes whole numbers.
    decimals: usize,
}

impl Variable {
    pub(super) fn new(key: &str, low: f64, high: f64, scenario: &Scenario) -> Result<Self, Error> {
        if !(low < high && (high - low).is_normal()) {
            return Err(Error::about(key, "needs a range from a lower to a higher number"));
        }
        let accepts = |variable: &Self| {
            let build = |(key, value): (String, String)| scenario.clone().set(&key, value)?.build().map(drop);
            [0.0, 1.0].into_iter().try_for_each(|end| build(variable.setting(end)))
        };
        let decimals = (2.3 - libm::log10(high - low)).ceil().clamp(1.0, 12.0) as usize;
        let [fine, whole] = [decimals, 0].map(|decimals| Self { key: key.to_owned(), low, high, decimals });
        match accepts(&fine) {
            Ok(()) => Ok(fine),
            Err(_) if low.fract() == 0.0 && high.fract() == 0.0 => accepts(&whole).map(|()| whole),
            Err(error) => Err(error),
        }
    }

    /// The key and its value, a `share` of the way through the range.
    pub(super) fn setting(&self, share: f64) -> (String, String) {
        (self.key.clone(), format!("{:.*}", self.decimals, self.low + share * (self.high - self.low)))
    }
}
