//! Steering models and perceptions by name.

mod describe;
mod settings;

use std::panic::RefUnwindSafe;
use std::sync::Arc;

use passerby_core::{Behaviour, Error as CoreError, Parameters, Perception, SteeringModel};
use passerby_eye::Eye;
use passerby_fastforward::MarkerEdits;
use passerby_steering::Walker;

pub use self::describe::{Description, Kind, Setting};
use self::settings::Part;
pub(crate) use self::settings::{Preset, Settings};
use crate::format::{ModelEntry, Params};
use crate::problem::{Problem, Under};

pub(crate) const DEFAULT_MODEL: &str = "gbm";
pub(crate) const DEFAULT_PRESET: &str = "default";
pub(crate) const PLAIN_PRESET: &str = "plain";

type MakeModel = dyn Fn(&Settings, &str) -> Result<Box<dyn SteeringModel>, Problem> + Send + Sync + RefUnwindSafe;
type MakePerception = fn(&Settings, &str) -> Result<Box<dyn Perception>, Problem>;

/// Makes a model, wrapped in a [`Walker`].
#[derive(Clone)]
struct Maker(Arc<MakeModel>);

impl std::fmt::Debug for Maker {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Maker").finish_non_exhaustive()
    }
}

fn walker(model: impl SteeringModel + 'static, settings: &Settings) -> Result<Box<dyn SteeringModel>, Problem> {
    let walker = Walker::new(model)
        .with_manners(settings.get("manners")?)
        .with_groups(settings.get("groups")?)
        .with_attention(settings.get("attention")?);
    Ok(Box::new(walker))
}

#[derive(Clone, Debug)]
enum Role {
    Model { make: Maker, perception: &'static str, presets: Vec<(&'static str, Preset)> },
    Perception(MakePerception),
    Shared,
}

/// A name, and the table of parameters that goes by it.
#[derive(Clone, Debug)]
pub(crate) struct Plugin {
    name: &'static str,
    about: &'static str,
    role: Role,
    parts: Vec<Part>,
}

impl Plugin {
    /// A model that is its own parameters. It is wrapped in a [`Walker`].
    pub(crate) fn model<M>(name: &'static str, perception: &'static str) -> Self
    where
        M: SteeringModel + Parameters + 'static,
    {
        let make = |settings: &Settings, name: &str| {
            let model: M = settings.get(name)?;
            model.validate().under(name).under("params")?;
            walker(model, settings)
        };
        Self { parts: vec![Part::of::<M>()], ..Self::made_by(Arc::new(make), name, perception) }
    }

    fn made_by(make: Arc<MakeModel>, name: &'static str, perception: &'static str) -> Self {
        let presets =
            vec![(DEFAULT_PRESET, Preset::default()), (PLAIN_PRESET, Preset::plain()), ("paper", Preset::paper())];
        Self { name, about: "", role: Role::Model { make: Maker(make), perception, presets }, parts: Vec::new() }
    }

    /// A perception that `make` builds from the parameters `P`.
    pub(crate) fn perception<P: Parameters>(name: &'static str, make: MakePerception) -> Self {
        Self { role: Role::Perception(make), ..Self::shared::<P>(name) }
    }

    /// A perception that is its own parameters.
    pub(crate) fn plain_perception<P: Perception + Parameters + 'static>(name: &'static str) -> Self {
        Self::perception::<P>(name, |settings, name| Ok(Box::new(settings.get::<P>(name)?)))
    }

    /// Parameters that act under every model.
    pub(crate) fn shared<P: Parameters>(name: &'static str) -> Self {
        Self { name, about: "", role: Role::Shared, parts: vec![Part::of::<P>()] }
    }

    pub(crate) fn about(self, about: &'static str) -> Self {
        Self { about, ..self }
    }

    /// Adds the keys of `P` to the table.
    pub(crate) fn and<P: Parameters>(mut self) -> Self {
        self.parts.push(Part::of::<P>());
        self
    }

    /// Adds or replaces one of a model's presets.
    pub(crate) fn preset(mut self, name: &'static str, preset: Preset) -> Self {
        if let Role::Model { presets, .. } = &mut self.role {
            presets.retain(|other| other.0 != name);
            presets.push((name, preset));
        }
        self
    }
}

/// The steering models and perceptions that scenarios can name. The default has Passerby's own.
///
/// Use one to let scenarios name a model of your own, or to get a built-in model by its name.
///
/// ```
/// use passerby_scenario::passerby_core::World;
/// use passerby_scenario::Registry;
///
/// let world = World::builder(Registry::default().behaviour("social")?).build();
/// # Ok::<(), passerby_scenario::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Registry {
    plugins: Vec<Plugin>,
}

/// A behaviour, and what there is to tell about it.
pub(crate) struct Assembly {
    pub(crate) behaviour: Behaviour,
    pub(crate) steering: &'static str,
    pub(crate) perception: &'static str,
    pub(crate) preset: &'static str,
    pub(crate) eye: Option<Eye>,
    pub(crate) params: Params,
}

impl Registry {
    /// Adds a model, declared with [`parameters!`](passerby_core::parameters!), whose default perception has the name
    /// `perception`. Scenarios choose it by `name` and set it up in `[params.NAME]`. It replaces any of that name.
    #[must_use]
    pub fn with_model<M>(self, name: &'static str, perception: &'static str) -> Self
    where
        M: SteeringModel + Parameters + 'static,
    {
        self.with(Plugin::model::<M>(name, perception))
    }

    /// As [`Self::with_model`], for a model that has no table of parameters. Scenarios get copies of `model`.
    #[must_use]
    pub fn with_model_instance<M>(self, name: &'static str, perception: &'static str, model: M) -> Self
    where
        M: SteeringModel + Clone + RefUnwindSafe + 'static,
    {
        self.with(Plugin::made_by(Arc::new(move |settings, _| walker(model.clone(), settings)), name, perception))
    }

    /// Adds a perception, as [`Self::with_model`] adds a model.
    #[must_use]
    pub fn with_perception<P: Perception + Parameters + 'static>(self, name: &'static str) -> Self {
        self.with(Plugin::plain_perception::<P>(name))
    }

    /// The behaviour that `steering = NAME` gives in a scenario with no other settings.
    pub fn behaviour(&self, steering: &str) -> Result<Behaviour, crate::Error> {
        self.preset_behaviour(steering, DEFAULT_PRESET)
    }

    /// As [`Self::behaviour`], under a preset such as `plain` or `paper`.
    pub fn preset_behaviour(&self, steering: &str, preset: &str) -> Result<Behaviour, crate::Error> {
        let choice =
            ModelEntry { steering: Some(steering.to_owned()), perception: None, preset: Some(preset.to_owned()) };
        Ok(self.assemble(&choice, &Params::new(), None, &MarkerEdits::default())?.behaviour)
    }

    pub(crate) fn of(plugins: Vec<Plugin>) -> Self {
        Self { plugins }
    }

    fn with(mut self, plugin: Plugin) -> Self {
        self.plugins.retain(|other| other.name != plugin.name);
        self.plugins.push(plugin);
        self
    }

    /// Refuses unknown tables and keys and bad values, also of plug-ins that are not in use.
    pub(crate) fn check(&self, params: &Params) -> Result<(), Problem> {
        let settings = Settings::new(params);
        for (name, table) in params {
            let plugin = self.find("plug-in", name, Some).under(name.escape_debug()).under("params")?;
            let known = || plugin.parts.iter().flat_map(|part| part.list).map(|parameter| parameter.name);
            if let Some(key) = table.keys().find(|key| !known().any(|known| known == *key)) {
                return Err(Problem::unknown("key", key, known()).under(format!("params.{name}.{key}")));
            }
            plugin.parts.iter().try_for_each(|part| (part.check)(&settings, name))?;
        }
        Ok(())
    }

    /// A warning for each key in `params` that is accepted and no longer does anything.
    pub(crate) fn retired(&self, params: &Params) -> impl Iterator<Item = String> {
        self.plugins.iter().flat_map(move |Plugin { name, parts, .. }| {
            let is_set = move |key: &&&str| params.get(*name).is_some_and(|table| table.contains_key(**key));
            let keys = parts.iter().flat_map(|part| part.retired).filter(is_set);
            keys.map(move |key| format!("`params.{name}.{key}` no longer has any effect, and can be removed"))
        })
    }

    /// Builds what `choice` names, with an entry's `own` parameters on top of the scenario's.
    pub(crate) fn assemble(
        &self,
        choice: &ModelEntry,
        params: &Params,
        own: Option<&Params>,
        marker_edits: &MarkerEdits,
    ) -> Result<Assembly, Problem> {
        let name = choice.steering.as_deref().unwrap_or(DEFAULT_MODEL);
        let found = self.find("steering model", name, |plugin| match &plugin.role {
            Role::Model { make, perception, presets } => Some((plugin.name, make, perception, presets)),
            _ => None,
        });
        let (steering, make_model, usual_perception, presets) = found.under("model.steering")?;

        let name = choice.perception.as_deref().unwrap_or(usual_perception);
        let found = self.find("perception", name, |plugin| match plugin.role {
            Role::Perception(make) => Some((plugin.name, make)),
            _ => None,
        });
        let (perception, make_perception) = found.under("model.perception")?;

        let name = choice.preset.as_deref().unwrap_or(DEFAULT_PRESET);
        let unknown = || Problem::unknown(&format!("preset of {steering}"), name, presets.iter().map(|named| named.0));
        let preset = presets.iter().find(|named| named.0 == name).ok_or_else(unknown).under("model.preset")?;

        let settings = Settings { preset: Some(&preset.1.0), scenario: params, own, marker_edits: Some(marker_edits) };
        let paired = Behaviour::new(make_perception(&settings, perception)?, make_model.0(&settings, steering)?);
        let behaviour = paired.map_err(|error| match error {
            CoreError::Mismatch(reason) => {
                Problem::at("model.perception", format!("{steering} cannot run with {perception}: {reason}"))
            }
            error => Problem::from(error).under(perception).under("params"),
        })?;
        let eye = (perception == "vision").then(|| settings.get(perception)).transpose()?;
        Ok(Assembly { behaviour, steering, perception, preset: preset.0, eye, params: settings.merged() })
    }

    fn find<'a, T>(&'a self, what: &str, name: &str, pick: impl Fn(&'a Plugin) -> Option<T>) -> Result<T, Problem> {
        let candidates = || self.plugins.iter().filter(|plugin| pick(plugin).is_some());
        let found = candidates().find(|plugin| plugin.name == name).and_then(&pick);
        found.ok_or_else(|| Problem::unknown(what, name, candidates().map(|plugin| plugin.name)))
    }
}
