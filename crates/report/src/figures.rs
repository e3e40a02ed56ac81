//! The figures of a report, and the things that they are about.

use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::Spread;

/// One kind of figure. Its key is in the JSON and the CSV, so add to them and change none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Quantity {
    pub(crate) key: &'static str,
    pub(crate) label: &'static str,
    pub(crate) unit: &'static str,
    pub(crate) decimals: usize,
}

impl Quantity {
    const fn new(key: &'static str, label: &'static str, unit: &'static str, decimals: usize) -> Self {
        Self { key, label, unit, decimals }
    }

    pub(crate) fn heading(self) -> String {
        if self.unit.is_empty() { self.label.to_owned() } else { format!("{}, {}", self.label, self.unit) }
    }

    /// A count is whole in each run, but its mean need not be.
    pub(crate) fn show(self, value: f64) -> String {
        let is_fraction = self.decimals == 0 && value.fract() != 0.0 && value < 100.0;
        format!("{value:.0$}", if is_fraction { 1 } else { self.decimals })
    }
}

pub(crate) const TIME_TO_EMPTY: Quantity = Quantity::new("time_to_empty", "Time to empty", "s", 1);
pub(crate) const TIME_TO_95: Quantity = Quantity::new("time_to_95", "Time until 95% have left", "s", 1);
pub(crate) const LAST_DEPARTURE: Quantity = Quantity::new("last_departure", "Last departure", "s", 1);
pub(crate) const TRAVEL_TIME: Quantity = Quantity::new("mean_travel_time", "Mean travel time", "s", 1);
pub(crate) const DURATION: Quantity = Quantity::new("duration", "Length of the run", "s", 1);
pub(crate) const PEOPLE: Quantity = Quantity::new("people", "People", "", 0);
pub(crate) const NOT_LEFT: Quantity = Quantity::new("not_left", "Not left by the end", "", 0);
pub(crate) const EVACUATED: Quantity = Quantity::new("evacuated", "Passed an exit", "", 0);
pub(crate) const ELSEWHERE: Quantity = Quantity::new("arrived_elsewhere", "Arrived elsewhere", "", 0);
pub(crate) const WAITING: Quantity = Quantity::new("waiting", "Waiting at the end", "", 0);
pub(crate) const WALKING: Quantity = Quantity::new("walking", "Still walking", "", 0);
pub(crate) const STUCK: Quantity = Quantity::new("stuck", "Stuck or trapped", "", 0);
pub(crate) const TRAPPED: Quantity = Quantity::new("trapped", "Of those, trapped", "", 0);
pub(crate) const MOST_PRESENT: Quantity = Quantity::new("most_present", "Most people at once", "", 0);

pub(crate) const COUNT: Quantity = Quantity::new("count", "People", "", 0);
pub(crate) const UP: Quantity = Quantity::new("up", "Up", "", 0);
pub(crate) const DOWN: Quantity = Quantity::new("down", "Down", "", 0);
pub(crate) const FIRST: Quantity = Quantity::new("first", "First", "s", 1);
pub(crate) const LAST: Quantity = Quantity::new("last", "Last", "s", 1);
pub(crate) const FLOW: Quantity = Quantity::new("flow", "Flow", "1/s", 2);
pub(crate) const PEAK_FLOW: Quantity = Quantity::new("peak_flow", "Peak flow", "1/s", 2);
pub(crate) const PEAK_SPECIFIC_FLOW: Quantity = Quantity::new("peak_specific_flow", "Peak per metre", "1/(m s)", 2);

pub(crate) const SERVED: Quantity = Quantity::new("served", "Served", "", 0);
pub(crate) const MEAN_WAIT: Quantity = Quantity::new("mean_wait", "Mean wait", "s", 1);
pub(crate) const WAIT_95: Quantity = Quantity::new("wait_95", "95% wait at most", "s", 1);
pub(crate) const LONGEST_WAIT: Quantity = Quantity::new("longest_wait", "Longest wait", "s", 1);
pub(crate) const SERVICE_TIME: Quantity = Quantity::new("mean_service_time", "Time at a desk", "s", 1);
pub(crate) const MEAN_QUEUE: Quantity = Quantity::new("mean_queue", "Mean queue", "", 1);
pub(crate) const LONGEST_QUEUE: Quantity = Quantity::new("longest_queue", "Longest queue", "", 0);
pub(crate) const FINAL_QUEUE: Quantity = Quantity::new("final_queue", "Queue at the end", "", 0);

pub(crate) const CLEARED: Quantity = Quantity::new("cleared", "Clear after", "s", 1);
pub(crate) const PEAK_DENSITY: Quantity = Quantity::new("peak_density", "Peak density", "1/m²", 2);
pub(crate) const TIME_ABOVE: Quantity = Quantity::new("time_above_4", "Time above 4 /m²", "s", 1);
pub(crate) const SUSTAINED_DENSITY: Quantity = Quantity::new("sustained_density", "Sustained density", "1/m²", 2);

pub(crate) const SEEN_EMPTY: Quantity = Quantity::new("visible_area", "Seen from, empty", "m²", 0);
pub(crate) const SEEN_CROWDED: Quantity = Quantity::new("visible_area_with_crowd", "With the crowd", "m²", 0);
pub(crate) const LEARNT_FROM: Quantity = Quantity::new("learnt_from", "People who learnt from it", "", 0);
pub(crate) const KNOWN_AT_START: Quantity = Quantity::new("known_at_start", "Knew it", "", 0);
pub(crate) const BY_SIGN: Quantity = Quantity::new("learnt_by_sign", "By a sign", "", 0);
pub(crate) const BY_SIGHT: Quantity = Quantity::new("learnt_by_sight", "By sight", "", 0);
pub(crate) const BY_GROUP: Quantity = Quantity::new("learnt_by_group", "From their group", "", 0);
pub(crate) const BY_TELLING: Quantity = Quantity::new("learnt_by_telling", "Told", "", 0);
pub(crate) const LEARNING_TIME: Quantity = Quantity::new("mean_learning_time", "Mean time of learning", "s", 1);

pub(crate) const PRESENT: Quantity = Quantity::new("present", "People present", "", 0);
pub(crate) const QUEUE: Quantity = Quantity::new("queue", "People in the queue", "", 0);

/// The figures of one run.
pub(crate) type Values = Vec<(Quantity, Option<f64>)>;

/// The whole scene, a level, an exit, a door, a flight, a service or a sign, with its figures in one run or in all.
#[derive(Clone, Debug)]
pub(crate) struct Subject<T> {
    pub(crate) kind: &'static str,
    pub(crate) name: String,
    pub(crate) level: Option<String>,
    /// The level at the other end of a flight.
    pub(crate) head_level: Option<String>,
    /// In metres.
    pub(crate) width: Option<f64>,
    pub(crate) figures: Vec<(Quantity, T)>,
}

impl Subject<Option<f64>> {
    /// This subject over the runs, in each of which it has the same figures.
    pub(crate) fn over<'a>(&self, runs: impl Iterator<Item = &'a Self> + Clone) -> Subject<Spread> {
        let spread = |at: usize| (self.figures[at].0, Spread::of(runs.clone().map(|run| run.figures[at].1)));
        let Self { kind, name, level, head_level, width, .. } = self.clone();
        Subject { kind, name, level, head_level, width, figures: (0..self.figures.len()).map(spread).collect() }
    }
}

impl<T> Subject<T> {
    pub(crate) fn new(kind: &'static str, name: &str, level: Option<String>, figures: Vec<(Quantity, T)>) -> Self {
        Self { kind, name: name.to_owned(), level, head_level: None, width: None, figures }
    }

    pub(crate) fn figure(&self, key: &str) -> Option<&T> {
        self.figures.iter().find(|figure| figure.0.key == key).map(|figure| &figure.1)
    }
}

impl Serialize for Subject<Spread> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("kind", self.kind)?;
        map.serialize_entry("name", &self.name)?;
        self.level.iter().try_for_each(|level| map.serialize_entry("level", level))?;
        self.head_level.iter().try_for_each(|level| map.serialize_entry("head_level", level))?;
        self.width.iter().try_for_each(|width| map.serialize_entry("width", width))?;
        self.figures.iter().try_for_each(|(quantity, spread)| map.serialize_entry(quantity.key, spread))?;
        map.end()
    }
}
