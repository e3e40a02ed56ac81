//! The parts of a scenario that act during a run.

mod entrances;
mod smoke;
mod sources;
mod timeline;
mod viewers;

use std::sync::Arc;

use passerby_run::Run;

pub(crate) use self::sources::Sources;
pub(crate) use self::timeline::Timeline;
pub(crate) use self::viewers::Viewers;
use crate::build::{Built, Setup};
use crate::problem::Problem;

/// A scenario's run, before its first update.
pub(crate) fn assemble(built: Built) -> Result<(Run, Arc<Setup>), Problem> {
    let setup = Arc::new(built.setup);
    let jumps = setup.fast_forward.jumps.iter().map(|jump| jump.start..jump.end.min(setup.last_frame()));
    let mut run = Run::new(built.world, setup.dt)?.with_jumps(built.jumper, jumps.collect());
    run = run.with_fog(setup.fast_forward.fresh_fog.clone());
    run.add_system(Sources::new(setup.clone()));
    run.add_system(Timeline::new(setup.clone()));
    run.add_system(smoke::Smoke(setup.clone()));
    run.add_system(entrances::Entrances(setup.clone()));
    run.add_system(built.journeys);
    run.add_system(built.wayfinding);
    run.add_system(Viewers::new(setup.clone()));
    Ok((run, setup))
}
