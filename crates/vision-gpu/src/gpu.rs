use std::sync::{Arc, OnceLock};

use pollster::block_on;

use crate::{GpuError, shaders};

/// A device to render on. Clones share it, so one serves any number of eyes.
#[derive(Clone, Debug)]
pub struct Gpu {
    pub(crate) device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
    pipelines: Arc<[OnceLock<Vec<wgpu::ComputePipeline>>; 2]>,
}

impl Gpu {
    /// Uses a device that the host already owns. It needs compute shaders and no optional feature. Its error handler
    /// and its device-lost callback are left as they are.
    pub fn new(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        Self { device, queue, pipelines: Arc::default() }
    }

    /// Opens the best adapter there is, even a software one. `WGPU_BACKEND` narrows the search to one graphics API.
    pub fn find() -> Result<Self, GpuError> {
        Self::open(&best_adapter()?)
    }

    /// As [`Self::find`], but refuses a software adapter, which is much slower than the CPU back end.
    pub fn find_hardware() -> Result<Self, GpuError> {
        let adapter = best_adapter()?;
        let info = adapter.get_info();
        if info.device_type == wgpu::DeviceType::Cpu {
            return Err(GpuError::OnlySoftware(info.name));
        }
        Self::open(&adapter)
    }

    fn open(adapter: &wgpu::Adapter) -> Result<Self, GpuError> {
        let descriptor = wgpu::DeviceDescriptor {
            label: Some("passerby"),
            required_features: adapter.features() & wgpu::Features::TIMESTAMP_QUERY,
            required_limits: wgpu::Limits::default().or_worse_values_from(&adapter.limits()),
            ..Default::default()
        };
        let (device, queue) =
            block_on(adapter.request_device(&descriptor)).map_err(|error| GpuError::Refused(error.to_string()))?;
        Ok(Self::new(device, queue))
    }

    /// Whether the adapter is a program on the CPU, whose times say nothing about a graphics card.
    pub fn is_software(&self) -> bool {
        self.device.adapter_info().device_type == wgpu::DeviceType::Cpu
    }

    /// See [`shaders::compile`].
    pub(crate) fn pipelines(&self, solids: bool) -> Result<&[wgpu::ComputePipeline], GpuError> {
        if let Some(pipelines) = self.pipelines[usize::from(solids)].get() {
            return Ok(pipelines);
        }
        let compiled = self.checked(|| Ok(shaders::compile(&self.device, solids)))?;
        Ok(self.pipelines[usize::from(solids)].get_or_init(|| compiled))
    }

    /// Runs `work` and returns what wgpu complains of, which would otherwise be a panic or reach the host's handler.
    pub(crate) fn checked<T>(&self, work: impl FnOnce() -> Result<T, GpuError>) -> Result<T, GpuError> {
        match self.with_error_scopes(work) {
            (_, Some(_)) if self.is_lost() => Err(GpuError::DeviceLost),
            (_, Some(error)) => Err(GpuError::Refused(error.to_string())),
            (result, None) => result,
        }
    }

    /// wgpu announces a loss only to the callback, which is the host's. But only a lost device refuses to do nothing.
    pub(crate) fn is_lost(&self) -> bool {
        self.with_error_scopes(|| self.queue.submit([])).0.is_none()
    }

    fn with_error_scopes<T>(&self, work: impl FnOnce() -> T) -> (T, Option<wgpu::Error>) {
        use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};
        let scopes = [Validation, Internal, OutOfMemory].map(|filter| self.device.push_error_scope(filter));
        let result = work();
        // Every scope must be popped, innermost first.
        (result, scopes.into_iter().rev().map(|scope| block_on(scope.pop())).fold(None, Option::or))
    }
}

/// The adapter's name, its graphics API, and whether it is software.
impl std::fmt::Display for Gpu {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let info = self.device.adapter_info();
        let kind = if self.is_software() { "a software adapter" } else { "hardware" };
        write!(formatter, "{} on {:?}, {kind}", info.name, info.backend)
    }
}

fn best_adapter() -> Result<wgpu::Adapter, GpuError> {
    // wgpu panics on a platform for which it has no back end.
    if wgpu::Instance::enabled_backend_features().is_empty() {
        return Err(GpuError::NoAdapter);
    }
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let options =
        wgpu::RequestAdapterOptions { power_preference: wgpu::PowerPreference::HighPerformance, ..Default::default() };
    block_on(instance.request_adapter(&options)).map_err(|_| GpuError::NoAdapter)
}
