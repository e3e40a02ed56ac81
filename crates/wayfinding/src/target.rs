/// Something that people look for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// The sign with this index.
    Sign(usize),
    /// The exit with this index.
    Exit(usize),
}

/// What may hide a [`Target`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum HiddenBy {
    /// Walls and obstacles: the empty floor, in clear air.
    Building,
    /// Those, and smoke.
    BuildingAndSmoke,
    /// Those, and people.
    Everything,
}
