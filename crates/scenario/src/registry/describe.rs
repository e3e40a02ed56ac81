//! What a registry holds, for people and for editors.

use passerby_core::Parameter;
use serde_json::{Map, Value as Json, json};
use toml::Value;

use super::{DEFAULT_PRESET, Plugin, Registry, Role};
use crate::format::File;

/// What a table of parameters belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A steering model.
    Steering,
    /// A perception.
    Perception,
    /// Something that acts under every model.
    Shared,
}

/// One plug-in of a [`Registry`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Description {
    /// Its name in `[model]` and `[params.NAME]`.
    pub name: &'static str,
    /// What it is, in a line.
    pub about: &'static str,
    /// Its role.
    pub kind: Kind,
    /// A model's default perception.
    pub perception: Option<&'static str>,
    /// A model's presets.
    pub presets: Vec<&'static str>,
    /// The defaults of other plug-ins that a model changes, each as `table.key = value`.
    pub changes: Vec<String>,
    /// Its parameters.
    pub settings: Vec<Setting>,
}

/// A parameter and its default.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Setting {
    /// Its key, meaning, unit and range.
    pub parameter: Parameter,
    /// Its default as it would be written in a scenario, unless it is optional.
    pub default: Option<String>,
}

impl Plugin {
    fn parameters(&self) -> impl Iterator<Item = (Parameter, Option<Value>)> {
        self.parts.iter().flat_map(|part| {
            let mut defaults = (part.defaults)();
            part.list.iter().map(move |&parameter| (parameter, defaults.remove(parameter.name).map(shortest)))
        })
    }

    fn describe(&self) -> Description {
        let setting = |(parameter, default): (_, Option<Value>)| Setting {
            parameter,
            default: default.map(|value| value.to_string()),
        };
        let is_in_use = |(key, _): &(Parameter, _)| !self.parts.iter().any(|part| part.retired.contains(&key.name));
        let (name, about, settings) =
            (self.name, self.about, self.parameters().filter(is_in_use).map(setting).collect());
        let (kind, perception, presets) = match &self.role {
            Role::Model { perception, presets, .. } => (Kind::Steering, Some(*perception), presets.as_slice()),
            Role::Perception(_) => (Kind::Perception, None, [].as_slice()),
            Role::Shared => (Kind::Shared, None, [].as_slice()),
        };
        let tables = presets.iter().filter(|preset| preset.0 == DEFAULT_PRESET).flat_map(|preset| &preset.1.0);
        let changes = tables.flat_map(|(name, table)| {
            table.iter().map(move |(key, value)| format!("{name}.{key} = {}", shortest(value.clone())))
        });
        let (changes, presets) = (changes.collect(), presets.iter().map(|preset| preset.0).collect());
        Description { name, about, kind, perception, presets, changes, settings }
    }

    fn schema(&self) -> Json {
        let property = |(parameter, default): (Parameter, Option<Value>)| {
            let unit = if parameter.unit.is_empty() { String::new() } else { format!(" In {}.", parameter.unit) };
            let mut schema = json!({ "description": format!("{}{unit}", parameter.about.trim()) });
            if let Some((low, high)) = parameter.range {
                schema["minimum"] = json!(shortest(f64::from(low).into()));
                schema["maximum"] = json!(shortest(f64::from(high).into()));
            }
            if let Some(default) = default {
                schema["type"] = json!(if default.is_float() { "number" } else { default.type_str() });
                schema["default"] = json!(default);
            }
            (parameter.name.to_owned(), schema)
        };
        closed_table(self.about, self.parameters().map(property).collect())
    }
}

impl Registry {
    /// Every model, perception and shared table, with each parameter's default and unit.
    pub fn describe(&self) -> Vec<Description> {
        self.plugins.iter().map(Plugin::describe).collect()
    }

    /// The JSON Schema of scenario files, for editors.
    pub fn json_schema(&self) -> String {
        let generator = schemars::generate::SchemaSettings::draft07().into_generator();
        let mut schema = generator.into_root_schema_for::<File>().to_value();
        let tables = self.plugins.iter().map(|plugin| (plugin.name.to_owned(), plugin.schema())).collect();
        schema["definitions"]["Params"] = closed_table("One table of parameters for each plug-in.", tables);
        let params = json!({ "$ref": "#/definitions/Params" });
        for entry in ["AgentEntry", "CrowdEntry", "SourceEntry"] {
            schema["definitions"][entry]["properties"]["params"] = params.clone();
        }
        schema["properties"]["params"] = params;
        for (key, kind) in [("steering", Kind::Steering), ("perception", Kind::Perception)] {
            let names = self.describe().into_iter().filter(|plugin| plugin.kind == kind).map(|plugin| plugin.name);
            schema["definitions"]["ModelEntry"]["properties"][key]["enum"] = names.collect();
        }
        format!("{schema:#}")
    }
}

fn closed_table(about: &str, properties: Map<String, Json>) -> Json {
    json!({ "description": about, "type": "object", "additionalProperties": false, "properties": properties })
}

/// Parameters are `f32`, and widening one adds digits that nobody wrote.
fn shortest(value: Value) -> Value {
    match value {
        Value::Float(number) => Value::Float((number as f32).to_string().parse().unwrap_or(number)),
        other => other,
    }
}
