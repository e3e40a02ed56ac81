//! Doors, services, waits and choices.

mod doors;
mod journeys;
mod services;
mod sources;

const HALL: &str = "[world]\nwalkable = 'POLYGON ((0 0, 20 0, 20 10, 0 10, 0 0))'\n[[exit]]\nname = 'out'\nline = [[20, 8], [20, 10]]\n";
