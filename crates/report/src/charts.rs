//! The charts and maps of the page.

use passerby_trajectory::Bounds;
use passerby_trajectory::figure::{Chart, Colour, Map, level_maps};

use crate::Report;
use crate::density::{Cell, FRUIN, GRADES};
use crate::figures::{TIME_TO_95, TIME_TO_EMPTY};
use crate::result::Entry;

/// More lines than there are colours could not be told apart.
pub(crate) const MOST_LINES: usize = 10;

/// The mean of each entry's curve, in a band from the least to the greatest.
pub(crate) fn curves(title: &str, entries: &[Entry]) -> Chart {
    let mut chart = Chart::new(title).axes("time (s)", "people");
    for (name, curve) in entries.iter().filter_map(|entry| Some((&entry.subject.name, entry.curve.as_ref()?))) {
        let people = |count: Option<u32>| count.map_or(f64::NAN, f64::from);
        let band = curve.min.iter().zip(&curve.max).map(|(&min, &max)| [people(min), people(max)]);
        let mean = curve.time.iter().zip(&curve.mean).map(|(&time, mean)| [time, mean.unwrap_or(f64::NAN)]);
        chart = chart.line(name, mean).band(band);
    }
    let curves = entries.iter().flat_map(|entry| &entry.curve);
    let most = curves.flat_map(|curve| curve.max.iter().flatten().copied()).max().unwrap_or(0);
    chart.y_range(0.0, 1.05 * f64::from(most.max(4)))
}

/// The share of all runs that have reached each of the two times, if there are several.
pub(crate) fn times(report: &Report) -> Option<Chart> {
    let mut chart = Chart::new("Spread over the runs").axes("time (s)", "runs done by then (%)").y_range(0.0, 100.0);
    let mut is_worth_showing = false;
    for quantity in [TIME_TO_EMPTY, TIME_TO_95] {
        let mut times: Vec<f64> =
            report.overall.subject.figure(quantity.key)?.values.iter().flatten().copied().collect();
        times.sort_by(f64::total_cmp);
        is_worth_showing |= times.len() > 1;
        let percent = |runs: usize| 100.0 * runs as f64 / report.seeds.len() as f64;
        let steps = times.iter().enumerate().flat_map(|(at, &time)| [[time, percent(at)], [time, percent(at + 1)]]);
        chart = chart.line(if times.is_empty() { "" } else { quantity.label }, steps);
    }
    is_worth_showing.then_some(chart)
}

/// One kind of map: a figure of each cell, in classes that part at `limits`.
pub(crate) struct Shading {
    pub(crate) heading: &'static str,
    pub(crate) caption: String,
    pub(crate) unit: &'static str,
    pub(crate) value: fn(&Cell) -> f64,
    limits: Vec<f64>,
    pub(crate) classes: Vec<(String, Colour)>,
}

impl Shading {
    pub(crate) fn all(report: &Report) -> [Self; 3] {
        // Each is darker than the one before, so that a grey print can be read.
        let heat = [0xfff7cc, 0xfee08b, 0xfdae61, 0xf46d43, 0xd7302f, 0x8c1030];
        // Engineers know Fruin's levels by these hues.
        let fruin = [0xc6dcf5, 0x8fd6e0, 0x8fcf7a, 0xf5dc4a, 0xf59a38, 0xd7302f];
        let classes = |names: Vec<String>, colours: [u32; 6]| names.into_iter().zip(colours.map(Colour::hex)).collect();
        let densities = vec![1.0, 2.0, 3.0, 4.0, 5.0];
        let cells = report.levels.iter().flat_map(|level| level.map.iter().flatten());
        let seconds = match cells.map(|cell| cell.time_above_4.mean).fold(0.0, f64::max) {
            ..=60.0 => vec![1.0, 5.0, 10.0, 20.0, 40.0],
            ..=300.0 => vec![5.0, 15.0, 30.0, 60.0, 120.0],
            _ => vec![10.0, 60.0, 120.0, 300.0, 600.0],
        };
        let grades = GRADES.iter().zip(ranges(&FRUIN, "/m²")).map(|(grade, range)| format!("{grade}: {range}"));
        [
            Self {
                heading: "Peak density",
                caption:
                    "The highest density in any one frame, as a mean over the runs. White is where nobody went, or a corner \
                          too small to measure."
                        .to_owned(),
                unit: "/m²",
                value: |cell| cell.peak_density.mean,
                classes: classes(ranges(&densities, "/m²"), heat),
                limits: densities,
            },
            Self {
                heading: "Time above 4 people a square metre",
                caption: "The total time, as a mean over the runs. It is white where no run was ever so dense."
                    .to_owned(),
                unit: "s",
                value: |cell| cell.time_above_4.mean,
                classes: classes(ranges(&seconds, "s"), heat),
                limits: seconds,
            },
            Self {
                heading: "Level of service",
                caption: format!(
                    "Fruin's levels for walkways, from the sustained density: that of each place's busiest {} s, as a \
                     mean over the runs.",
                    report.window
                ),
                unit: "/m²",
                value: |cell| cell.sustained_density.mean,
                classes: classes(grades.collect(), fruin),
                limits: FRUIN.to_vec(),
            },
        ]
    }

    /// A map for each level. Names would cover the very doors at which crowds form.
    pub(crate) fn maps(&self, report: &Report) -> Vec<Map> {
        let shade = |(mut map, level): (Map, &Entry)| {
            for (class, (_, colour)) in self.classes.iter().enumerate() {
                let is_in = |value: f64| value > 0.0 && self.limits.partition_point(|&limit| limit < value) == class;
                let cells = level.map.iter().flatten().filter(|cell| is_in((self.value)(cell)));
                let tiles = cells.map(|cell| Bounds::from_iter([[cell.x, cell.y]]).grown(report.square / 4.0));
                map = map.shade(tiles, *colour);
            }
            map
        };
        let mut header = report.header.clone();
        header.features.iter_mut().for_each(|feature| feature.name.clear());
        level_maps(&header).into_iter().zip(&report.levels).map(shade).collect()
    }
}

fn ranges(limits: &[f64], unit: &str) -> Vec<String> {
    let between = limits.windows(2).map(|pair| format!("{}–{}", pair[0], pair[1]));
    let (first, last) = (format!("up to {}", limits[0]), format!("over {} {unit}", limits[limits.len() - 1]));
    [first].into_iter().chain(between).chain([last]).collect()
}
