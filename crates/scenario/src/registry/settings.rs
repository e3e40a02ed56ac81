//! Parameters in layers: a plug-in's defaults, the model's preset, the scenario's tables, and an entry's own.

use passerby_core::{Parameter, Parameters};
use passerby_fastforward::{JumpMethod, Jumping, MarkerEdits};
use passerby_steering::Manners;
use toml::Table;

use crate::document::read;
use crate::format::Params;
use crate::problem::{Problem, Under};

/// The keys that one type contributes to a plug-in's table.
#[derive(Clone, Copy, Debug)]
pub(super) struct Part {
    pub(super) list: &'static [Parameter],
    pub(super) retired: &'static [&'static str],
    pub(super) defaults: fn() -> Table,
    pub(super) check: fn(&Settings, &str) -> Result<(), Problem>,
}

impl Part {
    pub(super) fn of<P: Parameters>() -> Self {
        Self {
            list: P::LIST,
            retired: P::RETIRED,
            defaults: || Table::try_from(P::default()).unwrap_or_default(),
            check: |settings, name| settings.get::<P>(name).map(drop),
        }
    }
}

/// What a model changes in any plug-in's defaults.
#[derive(Clone, Debug, Default)]
pub(crate) struct Preset(pub(super) Params);

impl Preset {
    /// What every `paper` preset starts from.
    pub(crate) fn paper() -> Self {
        Self::default()
            .with("manners", &Manners::none())
            .changing("jump", |jump: &mut Jumping| jump.method = JumpMethod::Path)
    }

    /// The model decides, and manners only break deadlocks.
    pub(crate) fn plain() -> Self {
        Self::default().with("manners", &Manners::plain())
    }

    /// Sets the keys of the table `name` in which `values` differ from their defaults.
    pub(crate) fn with<P: Parameters>(mut self, name: &str, values: &P) -> Self {
        let (mut table, defaults) = (Table::try_from(values).unwrap_or_default(), (Part::of::<P>().defaults)());
        table.retain(|key, value| defaults.get(key) != Some(&*value));
        self.0.entry(name.to_owned()).or_default().extend(table);
        self
    }

    /// As [`Self::with`], for the defaults after `change`.
    pub(crate) fn changing<P: Parameters>(self, name: &str, change: impl FnOnce(&mut P)) -> Self {
        let mut values = P::default();
        change(&mut values);
        self.with(name, &values)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings<'a> {
    pub(super) preset: Option<&'a Params>,
    pub(super) scenario: &'a Params,
    pub(super) own: Option<&'a Params>,
    pub(super) marker_edits: Option<&'a MarkerEdits>,
}

impl<'a> Settings<'a> {
    pub(crate) fn new(scenario: &'a Params) -> Self {
        Self { preset: None, scenario, own: None, marker_edits: None }
    }

    /// Where the scenario and its host spray and erase markers.
    pub(crate) fn marker_edits(&self) -> MarkerEdits {
        self.marker_edits.cloned().unwrap_or_default()
    }

    /// The layers as one.
    pub(super) fn merged(&self) -> Params {
        let mut merged = Params::new();
        for (name, table) in [self.preset, Some(self.scenario), self.own].into_iter().flatten().flatten() {
            merged.entry(name.clone()).or_default().extend(table.clone());
        }
        merged
    }

    /// The keys of `P` from the table `name`, checked against their ranges.
    pub(crate) fn get<P: Parameters>(&self, name: &str) -> Result<P, Problem> {
        let tables = [self.preset, Some(self.scenario), self.own].into_iter().flatten().filter_map(|all| all.get(name));
        let ours = tables.flatten().filter(|(key, _)| P::LIST.iter().any(|parameter| parameter.name == *key));
        let merged: Table = ours.map(|(key, value)| (key.clone(), value.clone())).collect();
        let values: P = read(merged.into()).under(name).under("params")?;
        values.check_ranges().under(name).under("params")?;
        Ok(values)
    }
}
