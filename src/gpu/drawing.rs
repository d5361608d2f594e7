//! Records the render pass that draws a mesh into a target.

use ash::vk;

use super::commands::Recorder;
use super::memory::Buffer;
use super::mesh::{Break, Constants, Mesh, Rect};
use super::pipeline::GRAPHICS_STAGES;
use super::target::Target;
use super::{BiasSource, Gpu, Needs, Program, TargetSpec};
use crate::common::{Error, Result};
use crate::projection::Format;

/// Targets are kept for reuse up to this many bytes, or half of the device's memory.
const CACHE_BYTES: u64 = 768 << 20;
/// And up to this many, to stay far below the 4096 allocations that a device may allow.
const CACHE_TARGETS: usize = 32;

/// Depth bias, as `vkCmdSetDepthBias` takes it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bias {
    /// In units that the format and the driver choose.
    pub constant: f64,
    /// Times the depth slope per pixel.
    pub slope: f64,
    /// The limit, or 0 for none.
    pub clamp: f64,
}

impl Needs {
    /// What drawing with `program` asks of a device.
    pub fn of_program(program: &Program, format: Format, samples: u32, bias: Bias) -> Self {
        Self {
            format,
            samples,
            clip: program.clip,
            bias_clamp: bias.clamp != 0.0
                || matches!(program.depth_bias, BiasSource::Fixed { clamp, .. } if clamp != 0),
            depth_clamp: program.depth_clamp,
            depth_bounds: program.test.bounds.is_some(),
        }
    }
}

impl Bias {
    /// Whether it moves anything.
    pub fn is_on(&self) -> bool {
        self.constant != 0.0 || self.slope != 0.0
    }
}

/// The state of one render pass.
#[derive(Clone, Debug)]
pub struct Pass {
    /// What is drawn into.
    pub target: TargetSpec,
    pub clear_depth: f32,
    /// The ways to draw quads. Each draw names one by its index.
    pub programs: Vec<Program>,
    /// The matrices and the curve's constants, for each part of the frustum.
    pub constants: Vec<Constants>,
    /// The bias of the draws that ask for it.
    pub bias: Bias,
}

/// The resources that a pass draws with.
pub(super) struct Drawing {
    /// The most recently used is last.
    targets: Vec<Target>,
    vertices: Buffer,
    indices: Buffer,
    indexed_quads: usize,
    pub gpu: Gpu,
}

/// A pass whose resources are all in place.
pub(super) struct ReadyPass<'a> {
    pub target: &'a Target,
    pub gpu: &'a Gpu,
    pass: &'a Pass,
    mesh: &'a Mesh,
    pipelines: Vec<vk::Pipeline>,
    buffers: [vk::Buffer; 2],
}

impl Drawing {
    pub fn new(gpu: &Gpu) -> Result<Self> {
        Ok(Self {
            targets: Vec::new(),
            vertices: Buffer::upload(&gpu.device, vk::BufferUsageFlags::VERTEX_BUFFER)?,
            indices: Buffer::upload(&gpu.device, vk::BufferUsageFlags::INDEX_BUFFER)?,
            indexed_quads: 0,
            gpu: gpu.clone(),
        })
    }

    pub fn has_target(&self, spec: &TargetSpec) -> bool {
        self.targets.iter().any(|target| target.spec == *spec)
    }

    /// Uploads the mesh, and makes the target and the pipelines if they are new.
    pub fn prepare<'a>(&'a mut self, pass: &'a Pass, mesh: &'a Mesh) -> Result<ReadyPass<'a>> {
        if mesh.triangles.is_empty() {
            self.vertices.write(&mesh.quads)?;
        } else {
            self.vertices.write(&mesh.triangles)?;
        }
        if mesh.quads.len() > self.indexed_quads {
            let quads = mesh.quads.len().next_power_of_two();
            let indices = (0..quads as u32).flat_map(|q| [0, 1, 2, 0, 2, 3].map(|i| 4 * q + i));
            self.indices.write(&indices.collect::<Vec<u32>>())?;
            self.indexed_quads = quads;
        }
        self.prepare_again(pass, mesh)
    }

    /// The same for another pass over the mesh that [`Self::prepare`] was last given.
    pub fn prepare_again<'a>(
        &'a mut self,
        pass: &'a Pass,
        mesh: &'a Mesh,
    ) -> Result<ReadyPass<'a>> {
        let TargetSpec { format, samples, .. } = pass.target;
        for program in &pass.programs {
            let needs = Needs::of_program(program, format, samples, pass.bias);
            self.gpu.info().support(needs).map_err(Error::Device)?;
        }
        let target = self.take_target(pass.target)?;
        let target = &*self.targets.push_mut(target);
        let pipeline = |program| self.gpu.pipelines.graphics(program, target);
        let pipelines = pass.programs.iter().map(pipeline).collect::<Result<_>>()?;
        let buffers = [*self.vertices.raw, *self.indices.raw];
        Ok(ReadyPass { target, gpu: &self.gpu, pass, mesh, pipelines, buffers })
    }

    fn take_target(&mut self, spec: TargetSpec) -> Result<Target> {
        if let Some(index) = self.targets.iter().position(|target| target.spec == spec) {
            return Ok(self.targets.remove(index));
        }
        // Timing uses all its targets in every round, so it gets the whole cache. Other work
        // finishes with one target before it takes the next.
        let share = if matches!(spec.purpose, super::Purpose::Time { .. }) { 1 } else { 12 };
        let budget = CACHE_BYTES.min(self.gpu.info().memory_bytes / 2) / share;
        let held = |targets: &[Target]| targets.iter().map(|t| t.spec.bytes()).sum::<u64>();
        while !self.targets.is_empty()
            && (held(&self.targets) + spec.bytes() > budget || self.targets.len() >= CACHE_TARGETS)
        {
            self.targets.remove(0);
        }
        Target::new(&self.gpu.device, spec)
    }
}

impl ReadyPass<'_> {
    /// The whole target.
    pub fn everything(&self) -> Rect {
        Rect { corner: [0, 0], size: self.pass.target.size }
    }

    /// Records the render pass over `area`, which must contain every draw's scissor.
    pub fn record(&self, recorder: Recorder, area: Rect) {
        self.record_clearing(recorder, area, &[]);
    }

    /// The same, but only `cleared` is cleared, unless that is empty. All other pixels are undefined.
    pub fn record_clearing(
        &self,
        Recorder { device, buffer }: Recorder,
        area: Rect,
        cleared: &[Rect],
    ) {
        let Self { target, pass, mesh, .. } = *self;
        let depth = pass.clear_depth;
        let clears = [
            vk::ClearValue::default(),
            vk::ClearValue { depth_stencil: vk::ClearDepthStencilValue { depth, stencil: 0 } },
        ];
        let begin = vk::RenderPassBeginInfo::default()
            .render_pass(if cleared.is_empty() {
                *target.render_pass
            } else {
                *target.uncleared_pass
            })
            .framebuffer(*target.framebuffer)
            .render_area(rect(area))
            .clear_values(&clears);
        let [width, height] = pass.target.size.map(|side| side as f32);
        let viewport = |[min_depth, max_depth]: [f32; 2]| vk::Viewport {
            x: 0.0,
            y: 0.0,
            width,
            height,
            min_depth,
            max_depth,
        };
        let depth_clear = vk::ClearAttachment::default()
            .aspect_mask(vk::ImageAspectFlags::DEPTH)
            .clear_value(clears[1]);
        let colour_clear = vk::ClearAttachment::default().aspect_mask(vk::ImageAspectFlags::COLOR);
        let clear_rect = |area: &Rect| vk::ClearRect::default().rect(rect(*area)).layer_count(1);
        let cleared: Vec<_> = cleared.iter().map(clear_rect).collect();
        let layout = *self.gpu.pipelines.graphics_layout;
        let whole_area = [clear_rect(&area)];
        let defined = if cleared.is_empty() { &whole_area[..] } else { &cleared };

        // SAFETY: `prepare` made every handle, the buffers hold the mesh and its indices, and
        // `self` borrows them all until the work is over.
        unsafe {
            device.cmd_begin_render_pass(buffer, &begin, vk::SubpassContents::INLINE);
            if !cleared.is_empty() {
                device.cmd_clear_attachments(buffer, &[colour_clear, depth_clear], &cleared);
            }
            device.cmd_bind_vertex_buffers(buffer, 0, &self.buffers[..1], &[0]);
            device.cmd_bind_index_buffer(buffer, self.buffers[1], 0, vk::IndexType::UINT32);
            let (mut bound, mut biased, mut scissor, mut depth_range) = (None, None, None, None);
            let mut part = None;
            for draw in &mesh.draws {
                let earlier_part = part.replace(draw.state.part);
                if earlier_part != part {
                    let constants = bytemuck::bytes_of(&pass.constants[draw.state.part]);
                    device.cmd_push_constants(buffer, layout, GRAPHICS_STAGES, 0, constants);
                    if earlier_part.is_some() {
                        device.cmd_clear_attachments(buffer, &[depth_clear], defined);
                    }
                }
                let pipeline = self.pipelines[draw.state.program];
                if bound.replace(pipeline) != Some(pipeline) {
                    device.cmd_bind_pipeline(buffer, vk::PipelineBindPoint::GRAPHICS, pipeline);
                }
                let range = draw.state.depth_range.unwrap_or([0.0, 1.0]);
                if depth_range.replace(range) != Some(range) {
                    device.cmd_set_viewport(buffer, 0, &[viewport(range)]);
                }
                if let BiasSource::Fixed { .. } = pass.programs[draw.state.program].depth_bias {
                    // Binding such a pipeline has replaced the dynamic bias.
                    biased = None;
                } else if biased.replace(draw.state.biased) != Some(draw.state.biased) {
                    let bias = if draw.state.biased { pass.bias } else { Bias::default() };
                    let [constant, clamp, slope] =
                        [bias.constant, bias.clamp, bias.slope].map(|v| v as f32);
                    device.cmd_set_depth_bias(buffer, constant, clamp, slope);
                }
                let wanted = draw.state.scissor.unwrap_or(area);
                if scissor.replace(wanted) != Some(wanted) {
                    device.cmd_set_scissor(buffer, 0, &[rect(wanted)]);
                }
                let count = draw.faces.len() as u32;
                let first = draw.faces.start;
                if mesh.triangles.is_empty() {
                    device.cmd_draw_indexed(buffer, 6 * count, 1, 6 * first, 0, 0);
                } else {
                    device.cmd_draw(buffer, 3 * count, 1, 3 * first, 0);
                }
                match draw.then {
                    None => {}
                    Some(Break::ClearDepth) => {
                        device.cmd_clear_attachments(buffer, &[depth_clear], defined);
                    }
                    Some(Break::NewRenderPass) => {
                        device.cmd_end_render_pass(buffer);
                        let begin = begin.render_pass(*target.loading_pass);
                        device.cmd_begin_render_pass(buffer, &begin, vk::SubpassContents::INLINE);
                    }
                }
            }
            device.cmd_end_render_pass(buffer);
        }
    }
}

fn rect(Rect { corner: [x, y], size: [width, height] }: Rect) -> vk::Rect2D {
    vk::Rect2D {
        offset: vk::Offset2D { x: x as i32, y: y as i32 },
        extent: vk::Extent2D { width, height },
    }
}
