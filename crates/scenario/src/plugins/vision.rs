//! The eye, on the back end that a scenario asks for.

use passerby_core::{Perception, parameters};
use passerby_eye::Eye;
use passerby_vision_cpu::CpuVision;
use serde::{Deserialize, Serialize};

use super::auto_vision::{AutoVision, OnGpu};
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
        /// "cpu", "gpu", or "auto" to time both on the scene and take the faster.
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
        Backend::Cpu => Ok(Box::new(CpuVision::new(eye)?)),
        Backend::Gpu => Ok(on_gpu(eye).map_err(|why| Problem::at("backend", why))?.vision),
        Backend::Auto => Ok(Box::new(AutoVision::new(CpuVision::new(eye.clone())?, on_gpu(eye)))),
    }
}

/// All eyes in a process share one device, which is opened again if it is lost.
#[cfg(feature = "gpu")]
fn on_gpu(eye: Eye) -> Result<OnGpu, String> {
    use std::sync::{Mutex, PoisonError};

    use passerby_vision_gpu::{Gpu, GpuError, GpuVision};

    static SHARED: Mutex<Option<Gpu>> = Mutex::new(None);
    let on = |gpu: &Gpu| -> Result<OnGpu, GpuError> {
        let vision = Box::new(GpuVision::new(gpu, eye.clone())?);
        Ok(OnGpu { vision, adapter: gpu.to_string(), is_software: gpu.is_software() })
    };
    let mut shared = SHARED.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(Ok(vision)) = shared.as_ref().map(on) {
        return Ok(vision);
    }
    Gpu::find().and_then(|gpu| on(shared.insert(gpu))).map_err(|error| error.to_string())
}

#[cfg(not(feature = "gpu"))]
fn on_gpu(_: Eye) -> Result<OnGpu, String> {
    Err("there is no GPU back end: this program was built without the `gpu` feature".to_owned())
}
