//! The passes, compiled once for a device. No eye is built into them.

use crate::wgsl::modules;

/// In the order in which they run.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Pass {
    IndexBodies,
    IndexWalls,
    Cull,
    SortWalls,
    FindPatches,
    SortObjects,
    CountPixels,
    WritePixels,
    Reduce,
    /// In place of those for pixels, in views with heights. They are compiled when first needed.
    CountSolids,
    WriteSolids,
}

pub(crate) const PASSES: usize = Pass::WriteSolids as usize + 1;

/// The passes that every eye needs, or else those for solids.
pub(crate) fn compile(device: &wgpu::Device, solids: bool) -> Vec<wgpu::ComputePipeline> {
    let mut pipelines = Vec::new();
    for (source, entry_points) in modules(solids) {
        let source = wgpu::ShaderSource::Wgsl(source.into());
        let module = device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(entry_points[0]), source });
        pipelines.extend(entry_points.iter().map(|&entry_point| {
            device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some(entry_point),
                layout: None,
                module: &module,
                entry_point: Some(entry_point),
                compilation_options: wgpu::PipelineCompilationOptions {
                    // The shaders clear their few counters themselves, and write all else before they read it.
                    zero_initialize_workgroup_memory: false,
                    ..Default::default()
                },
                cache: None,
            })
        }));
    }
    pipelines
}

/// Records passes, and keeps the bindings of each for as long as its buffers stay the same.
#[derive(Debug)]
pub(crate) struct Dispatcher {
    device: wgpu::Device,
    pipelines: Vec<wgpu::ComputePipeline>,
    bound: [Option<(Vec<wgpu::Buffer>, wgpu::BindGroup)>; PASSES],
}

impl Dispatcher {
    pub(crate) fn new(device: &wgpu::Device, pipelines: &[wgpu::ComputePipeline]) -> Self {
        Self { device: device.clone(), pipelines: pipelines.to_vec(), bound: Default::default() }
    }

    pub(crate) fn add_solids(&mut self, pipelines: &[wgpu::ComputePipeline]) {
        self.pipelines.splice(Pass::CountSolids as usize.., pipelines.iter().cloned());
    }

    /// `buffers` are in the order of the shader's bindings.
    pub(crate) fn dispatch(
        &mut self,
        recording: &mut wgpu::ComputePass,
        pass: Pass,
        buffers: &[&wgpu::Buffer],
        [x, y, z]: [u32; 3],
    ) {
        let (pipeline, bound) = (&self.pipelines[pass as usize], &mut self.bound[pass as usize]);
        bound.take_if(|(old, _)| !old.iter().eq(buffers.iter().copied()));
        let (_, bindings) = bound.get_or_insert_with(|| {
            let resources = (0..).zip(buffers.iter().map(|buffer| buffer.as_entire_binding()));
            let entries: Vec<_> =
                resources.map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
            let layout = &pipeline.get_bind_group_layout(0);
            let descriptor = wgpu::BindGroupDescriptor { label: None, layout, entries: &entries };
            (buffers.iter().copied().cloned().collect(), self.device.create_bind_group(&descriptor))
        });
        recording.set_pipeline(pipeline);
        recording.set_bind_group(0, &*bindings, &[]);
        recording.dispatch_workgroups(x, y, z);
    }
}
