//! One behaviour for each distinct choice of model and parameters.

use passerby_core::{Behaviour, BehaviourId, World};
use passerby_eye::Eye;

use crate::Registry;
use crate::format::{File, ModelEntry, Params, Traits};
use crate::problem::Problem;
use crate::registry::Assembly;

/// Each one costs a pass over the crowd in every step.
const MAX_BEHAVIOURS: usize = 1000;

/// What there is to tell about a behaviour that is in the world.
#[derive(Debug)]
pub(crate) struct Assembled {
    pub(crate) id: BehaviourId,
    pub(crate) steering: &'static str,
    pub(crate) perception: &'static str,
    pub(crate) preset: &'static str,
    pub(crate) eye: Option<Eye>,
    pub(crate) params: Params,
    choice: (Option<ModelEntry>, Option<Params>),
}

pub(super) struct Behaviours<'a> {
    registry: &'a Registry,
    file: &'a File,
    /// The scenario's own comes first.
    pub(super) assembled: Vec<Assembled>,
}

impl<'a> Behaviours<'a> {
    pub(super) fn new(registry: &'a Registry, file: &'a File) -> Result<(Self, Behaviour), Problem> {
        let Assembly { behaviour, steering, perception, preset, eye, params } =
            registry.assemble(&file.model.clone().unwrap_or_default(), &file.params, None)?;
        let first =
            Assembled { id: BehaviourId::default(), steering, perception, preset, eye, params, choice: (None, None) };
        Ok((Self { registry, file, assembled: vec![first] }, behaviour))
    }

    pub(super) fn id_for(&mut self, world: &mut World, traits: &Traits) -> Result<BehaviourId, Problem> {
        let choice = (traits.model.clone(), traits.params.clone());
        if let Some(known) = self.assembled.iter().find(|known| known.choice == choice) {
            return Ok(known.id);
        }
        if self.assembled.len() >= MAX_BEHAVIOURS {
            return Err(Problem::at(
                "params",
                format!("makes more than {MAX_BEHAVIOURS} different sets of parameters"),
            ));
        }
        traits.params.iter().try_for_each(|own| self.registry.check(own))?;
        let (own, usual) = (traits.model.clone().unwrap_or_default(), self.file.model.clone().unwrap_or_default());
        // Another model brings its own default perception.
        let perception = own.perception.or(usual.perception.filter(|_| own.steering.is_none()));
        let model =
            ModelEntry { steering: own.steering.or(usual.steering), perception, preset: own.preset.or(usual.preset) };
        let Assembly { behaviour, steering, perception, preset, eye, params } =
            self.registry.assemble(&model, &self.file.params, traits.params.as_ref())?;
        let id = world.add_behaviour(behaviour);
        self.assembled.push(Assembled { id, steering, perception, preset, eye, params, choice });
        Ok(id)
    }
}
