use std::collections::BTreeMap;

use crate::{Colour, Map, Plan, Point};

/// People who walk over a plan, as a looping GIF of at most 25 s. A longer run is sped up.
///
/// They are interpolated between keyframes, and leave short trails.
#[derive(Clone, Debug)]
#[must_use]
pub struct Animation {
    pub(crate) title: String,
    pub(crate) frame_rate: f64,
    pub(crate) keyframes: BTreeMap<u64, Keyframe>,
    pub(crate) panels: Vec<Map>,
    /// By panel, and then by the frame from which they hold.
    pub(crate) plans: BTreeMap<(usize, u64), Plan>,
    pub(crate) legend: Vec<(String, Colour)>,
    pub(crate) note: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Keyframe {
    pub(crate) after_jump: bool,
    /// In order of id.
    pub(crate) people: Vec<Person>,
}

/// Somebody in a keyframe of an [`Animation`]. Start from [`Person::new`] and set the fields that you know.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Person {
    /// The same in every keyframe.
    pub id: u64,
    /// In metres.
    pub position: Point,
    /// Where the body faces, in radians anticlockwise from the x axis.
    pub heading: f32,
    /// Where the eyes point, likewise.
    pub gaze: f32,
    /// Of the body, in metres. It is never drawn too small to see.
    pub radius: f32,
    /// A GIF shows the colours of [`Colour::nth`] exactly, and the nearest of those for any other.
    pub colour: Colour,
    /// Whether the person is drawn faintly, as under the fog of war.
    pub hidden: bool,
    /// Which of the [panels](Animation::panel) the person is in, from 0.
    pub panel: usize,
}

impl Person {
    /// A dot.
    pub fn new(id: u64, position: Point, colour: Colour) -> Self {
        Self { id, position, heading: 0.0, gaze: 0.0, radius: 0.0, colour, hidden: false, panel: 0 }
    }
}

impl Animation {
    /// Empty, open ground. Frame `n` is at time `n / frame_rate`. The title may be empty.
    pub fn new(title: impl Into<String>, frame_rate: f64) -> Self {
        let (keyframes, panels, plans, legend, note) = Default::default();
        Self { title: title.into(), frame_rate, keyframes, panels, plans, legend, note }
    }

    /// Sets who is there in a frame. Those whose position is not finite are left out.
    pub fn keyframe(mut self, frame: u64, people: impl IntoIterator<Item = Person>) -> Self {
        let is_finite = |person: &Person| person.position.iter().all(|value| value.is_finite());
        let mut people: Vec<Person> = people.into_iter().filter(is_finite).collect();
        people.sort_by_key(|person| person.id);
        self.keyframes.entry(frame).or_default().people = people;
        self
    }

    /// Reaches a keyframe by a short pause and a cut, because nobody's path from the one before is known.
    pub fn jump_to(mut self, frame: u64) -> Self {
        self.keyframes.entry(frame).or_default().after_jump = true;
        self
    }

    /// Sets the plan from a frame on.
    pub fn plan(self, frame: u64, plan: &Plan) -> Self {
        self.panel_plan(0, frame, plan)
    }

    /// Adds a panel, such as a storey, with this map under its people. All panels show the same ground.
    pub fn panel(mut self, map: Map) -> Self {
        self.panels.push(map);
        self
    }

    /// Sets the plan of one panel from a frame on.
    pub fn panel_plan(mut self, panel: usize, frame: u64, plan: &Plan) -> Self {
        self.plans.insert((panel, frame), plan.clone());
        self
    }

    /// Adds an entry to the legend.
    pub fn legend(mut self, name: impl Into<String>, colour: Colour) -> Self {
        self.legend.push((name.into(), colour));
        self
    }

    /// Sets a line of small print at the foot.
    pub fn note(self, note: impl Into<String>) -> Self {
        Self { note: Some(note.into()), ..self }
    }

    pub(crate) fn time_of(&self, frame: u64) -> f64 {
        frame as f64 / self.frame_rate
    }
}

impl Keyframe {
    pub(crate) fn person(&self, id: u64) -> Option<&Person> {
        self.people.binary_search_by_key(&id, |person| person.id).ok().map(|index| &self.people[index])
    }
}
