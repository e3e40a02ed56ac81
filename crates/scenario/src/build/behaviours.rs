//! One behaviour for each distinct choice of model and parameters.

use passerby_core::{Behaviour, BehaviourId, World};
use passerby_eye::Eye;
use passerby_fastforward::MarkerEdits;

use crate::Registry;
use crate::format::{File, ModelEntry, Params, Traits};
use crate::plugins::Bodies;
use crate::problem::Problem;
use crate::registry::{Assembly, Settings};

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
    /// Of those who follow it and whose entry gives none.
    pub(super) radius: f32,
    choice: (Option<ModelEntry>, Option<Params>),
}

impl Assembled {
    fn new(assembly: Assembly, choice: (Option<ModelEntry>, Option<Params>)) -> Result<(Self, Behaviour), Problem> {
        let Assembly { behaviour, steering, perception, preset, eye, params } = assembly;
        let (id, radius) = (BehaviourId::default(), Settings::new(&params).get::<Bodies>("bodies")?.radius);
        Ok((Self { id, steering, perception, preset, eye, params, radius, choice }, behaviour))
    }

    pub(super) fn is_for(&self, traits: &Traits) -> bool {
        self.choice.0 == traits.model && self.choice.1 == traits.params
    }
}

pub(super) struct Behaviours<'a> {
    registry: &'a Registry,
    file: &'a File,
    /// The scenario's own comes first.
    pub(super) assembled: Vec<Assembled>,
    /// Shared by all that perceive markers.
    pub(super) marker_edits: MarkerEdits,
}

impl<'a> Behaviours<'a> {
    pub(super) fn new(registry: &'a Registry, file: &'a File) -> Result<(Self, Behaviour), Problem> {
        let marker_edits = MarkerEdits::default();
        let assembly = registry.assemble(&file.model.clone().unwrap_or_default(), &file.params, None, &marker_edits)?;
        let (first, behaviour) = Assembled::new(assembly, (None, None))?;
        Ok((Self { registry, file, assembled: vec![first], marker_edits }, behaviour))
    }

    pub(super) fn for_entry(&mut self, world: &mut World, traits: &Traits) -> Result<&Assembled, Problem> {
        if let Some(known) = self.assembled.iter().position(|known| known.is_for(traits)) {
            return Ok(&self.assembled[known]);
        }
        if self.assembled.len() >= MAX_BEHAVIOURS {
            let cause = format!("makes more than {MAX_BEHAVIOURS} different sets of parameters");
            return Err(Problem::at("params", cause));
        }
        traits.params.iter().try_for_each(|own| self.registry.check(own))?;
        let (own, usual) = (traits.model.clone().unwrap_or_default(), self.file.model.clone().unwrap_or_default());
        // Another model brings its own default perception.
        let perception = own.perception.or(usual.perception.filter(|_| own.steering.is_none()));
        let model =
            ModelEntry { steering: own.steering.or(usual.steering), perception, preset: own.preset.or(usual.preset) };
        let assembly = self.registry.assemble(&model, &self.file.params, traits.params.as_ref(), &self.marker_edits)?;
        let (assembled, behaviour) = Assembled::new(assembly, (traits.model.clone(), traits.params.clone()))?;
        self.assembled.push(Assembled { id: world.add_behaviour(behaviour), ..assembled });
        Ok(&self.assembled[self.assembled.len() - 1])
    }
}
