use crate::{Error, Recording};

/// One level of a recording, on which a line or an area lies. Those above and below are not counted at either.
#[derive(Clone, Copy, Debug)]
pub struct Storey<'a> {
    pub(super) recording: &'a Recording,
    pub(super) level: u32,
}

impl<'a> Storey<'a> {
    /// The level of this name. The name may be left out only if there is no choice.
    pub fn named(recording: &'a Recording, name: Option<&str>) -> Result<Self, Error> {
        let levels = &recording.header().levels;
        let names = || levels.iter().map(|level| format!("{:?}", level.name)).collect::<Vec<_>>().join(", ");
        let cause = match (name, levels.iter().position(|level| Some(level.name.as_str()) == name)) {
            (_, Some(level)) => return Ok(Self { recording, level: level as u32 }),
            (None, _) if levels.len() < 2 => return Ok(Self::first(recording)),
            (None, _) => format!("a line or an area lies on one level; give the level, which is one of {}", names()),
            (Some(name), _) if levels.is_empty() => format!("there is no level {name:?}, since there are no levels"),
            (Some(name), _) => format!("there is no level {name:?}; the levels are {}", names()),
        };
        Err(Error::new(cause))
    }

    /// The first level, or the only floor.
    pub fn first(recording: &'a Recording) -> Self {
        Self { recording, level: 0 }
    }

    /// The whole recording.
    pub fn recording(self) -> &'a Recording {
        self.recording
    }

    /// Its index in [`Header::levels`](crate::Header::levels).
    pub fn level(self) -> u32 {
        self.level
    }
}
