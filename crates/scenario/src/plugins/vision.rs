//! The eye, on the back end that a scenario asks for.

use passerby_core::{Perception, parameters};
use passerby_eye::Eye;
use passerby_vision_cpu::CpuVision;
use serde::{Deserialize, Serialize};

use crate::problem::{Problem, Under};
use crate::registry::Plugin;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Backend {
    Cpu,
    Gpu,
    Auto,
}

parameters! {
    struct Rendering {
        /// "cpu", "gpu", or "auto" for the faster of them, which so far is always the CPU.
        backend: Backend = Backend::Cpu;
    }
}

pub(super) fn plugins() -> Vec<Plugin> {
    let vision = Plugin::perception::<Rendering>("vision", |settings, name| {
        let rendering: Rendering = settings.get(name)?;
        make(settings.get(name)?, rendering.backend).under(name).under("params")
    });
    vec![vision.and::<Eye>().about("A rendered panorama, with real occlusion")]
}

fn make(eye: Eye, backend: Backend) -> Result<Box<dyn Perception>, Problem> {
    eye.validate()?;
    match backend {
        // Preparing views for a GPU costs the host more than rendering them itself, however fast the card.
        Backend::Cpu | Backend::Auto => Ok(Box::new(CpuVision::new(eye)?)),
        Backend::Gpu => on_gpu(eye),
    }
}

/// All eyes in a process share one device, which is opened again if it is lost.
#[cfg(feature = "gpu")]
fn on_gpu(eye: Eye) -> Result<Box<dyn Perception>, Problem> {
    use std::sync::{Mutex, PoisonError};

    use passerby_vision_gpu::{Gpu, GpuVision};

    static SHARED: Mutex<Option<Gpu>> = Mutex::new(None);
    let mut shared = SHARED.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(Ok(vision)) = shared.as_ref().map(|gpu| GpuVision::new(gpu, eye.clone())) {
        return Ok(Box::new(vision));
    }
    let vision = Gpu::find().and_then(|gpu| GpuVision::new(shared.insert(gpu), eye));
    Ok(Box::new(vision.map_err(|error| Problem::at("backend", error))?))
}

#[cfg(not(feature = "gpu"))]
fn on_gpu(_: Eye) -> Result<Box<dyn Perception>, Problem> {
    Err(Problem::at("backend", "cannot be \"gpu\": this program was built without the `gpu` feature"))
}
