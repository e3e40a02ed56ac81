//! Ranges and round ticks for charts.

use crate::chart::AxisOptions;

pub(super) struct Axis {
    ends: [f64; 2],
    logarithmic: bool,
    pub(super) ticks: Vec<(f64, String)>,
}

impl Axis {
    /// An axis with round ends that holds all `values`, unless the options fix its range.
    pub(super) fn fit(options: &AxisOptions, values: impl Iterator<Item = f64>) -> Self {
        let logarithmic = options.logarithmic;
        let scaled = |value: f64| if logarithmic { value.log10() } else { value };
        let usable = |value: &f64| value.abs() < 1e100;
        let fixed =
            options.range.map(|range| range.map(scaled)).filter(|ends| ends.iter().all(usable) && ends[0] < ends[1]);
        let [low, high] = fixed.unwrap_or_else(|| span(values.map(scaled).filter(usable)));
        let step = round_length((high - low) / 3.5).max(if logarithmic { 1.0 } else { 0.0 });
        let [first, last] = match fixed {
            Some(_) => [(low / step - 1e-9).ceil(), (high / step + 1e-9).floor()],
            None => [(low / step + 1e-9).floor(), (high / step - 1e-9).ceil()],
        };
        let tick = |index: u8| {
            let place = (first + f64::from(index)) * step;
            if logarithmic {
                (10f64.powf(place), number(10f64.powf(place), 10f64.powf(place)))
            } else {
                (place, number(place, step))
            }
        };
        let ticks = (0..=(last - first).min(20.0) as u8).map(tick).collect();
        Self { ends: fixed.unwrap_or([first * step, last * step]), logarithmic, ticks }
    }

    /// An axis with a named slot round each of 0, 1, 2 and so on.
    pub(super) fn categories(names: &[String], count: usize) -> Self {
        let ticks = (0..).map(f64::from).zip(names.iter().cloned()).collect();
        Self { ends: [-0.5, count as f64 - 0.5], logarithmic: false, ticks }
    }

    /// Where a value lies, from 0 at the start to 1 at the end.
    pub(super) fn share(&self, value: f64) -> f32 {
        let value = if self.logarithmic { value.log10() } else { value };
        ((value - self.ends[0]) / (self.ends[1] - self.ends[0])) as f32
    }
}

fn span(values: impl Iterator<Item = f64>) -> [f64; 2] {
    match values.map(|value| [value; 2]).reduce(|[low, high], [value, _]| [low.min(value), high.max(value)]) {
        None => [0.0, 1.0],
        Some([low, high]) if high - low <= 1e-9 * high.abs() => {
            let margin = if high == 0.0 { 1.0 } else { high.abs() / 10.0 };
            [low - margin, high + margin]
        }
        Some(ends) => ends,
    }
}

/// The largest of 1, 2 or 5 times a power of ten that is at most `length`.
pub(super) fn round_length(length: f64) -> f64 {
    let power = 10f64.powf(length.log10().floor());
    [5.0, 2.0].into_iter().find(|factor| factor * power <= length).unwrap_or(1.0) * power
}

/// A number with as many decimals as `step` has.
pub(super) fn number(value: f64, step: f64) -> String {
    let decimals = (-step.log10() - 1e-9).ceil().max(0.0) as usize;
    let is_extreme = value != 0.0 && (step >= 1e6 || decimals > 5);
    let text = if is_extreme { format!("{value:.1e}") } else { format!("{:.*}", decimals.min(5), value + 0.0) };
    text.replace('-', "\u{2212}")
}
