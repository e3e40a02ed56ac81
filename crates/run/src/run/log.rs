use passerby_core::{Agent, Error, Event, World};

/// Hands on each of the world's events once. Edits between steps add to them, and may reorder them.
#[derive(Default)]
pub(super) struct Log {
    new: (Vec<Event>, Vec<Agent>),
    /// The world's events that have been copied, and how many of its departed.
    copied: (Vec<Event>, usize),
}

impl Log {
    pub(super) fn take(&mut self, world: &World) -> (Vec<Event>, Vec<Agent>) {
        self.copy(world);
        std::mem::take(&mut self.new)
    }

    /// Leaves the world with no events.
    pub(super) fn drain(&mut self, world: &mut World) -> Result<(), Error> {
        self.copy(world);
        self.copied = Default::default();
        world.step(0.0)
    }

    fn copy(&mut self, world: &World) {
        if world.events().len() != self.copied.0.len() {
            self.new.0.extend(world.events().iter().filter(|event| !self.copied.0.contains(event)));
            self.new.1.extend(world.departed().iter().skip(self.copied.1).cloned());
            self.copied = (world.events().to_vec(), world.departed().len());
        }
    }
}
