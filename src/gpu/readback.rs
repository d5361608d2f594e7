//! Renders a frame and brings back what is wanted of it.

use ash::vk::{self, AccessFlags as Access, ImageLayout as Layout, PipelineStageFlags as Stage};
use bytemuck::Pod;

use super::commands::{Commands, ImageUse, Recorder};
use super::device::Owned;
use super::drawing::ReadyPass;
use super::errors::failed;
use super::glsl::spirv;
use super::memory::{Buffer, region};
use super::pipeline::BINDINGS;
use super::target::{COLOUR_WRITTEN, DEPTH_WRITTEN};
use super::{DepthRead, Gpu, PATCH, Patch, Purpose, Rect, Spirv, Winners};
use crate::common::{Error, Result};

const COPIED: ImageUse = (Layout::TRANSFER_SRC_OPTIMAL, Stage::TRANSFER, Access::TRANSFER_READ);
const FETCHED: ImageUse =
    (Layout::SHADER_READ_ONLY_OPTIMAL, Stage::COMPUTE_SHADER, Access::SHADER_READ);
const PIXELS: usize = (PATCH * PATCH) as usize;
/// `local_size_x` of the compute shaders. Every device allows 128.
const GROUP: usize = 64;
/// The most items in a dispatch: every device allows 65535 groups and buffers of 128 MiB.
const MAX_ITEMS: usize = 1 << 20;

/// What to bring back from a frame.
#[derive(Clone, Copy, Debug)]
pub struct ReadRequest<'a> {
    /// The patches whose winners are wanted.
    pub patches: &'a [Patch],
    /// Whether to read their depth as well.
    pub depth: bool,
    /// Whether to clear the patches, and leave the rest of the frame undefined.
    pub clears_only_patches: bool,
}

impl<'a> ReadRequest<'a> {
    /// The winners and the depth of `patches`, from a frame that is cleared whole.
    pub fn with_depth(patches: &'a [Patch]) -> Self {
        Self { patches, depth: true, clears_only_patches: false }
    }
}

/// What came back, patch by patch.
#[derive(Debug, Default)]
pub struct Frame {
    /// Which layer won each pixel.
    pub winners: Vec<Winners>,
    /// Sixteen stored depths for each patch, if they were asked for.
    pub depths: Vec<f64>,
}

/// A compute shader's output, and the descriptor set that binds it.
struct ComputeOutput {
    set: vk::DescriptorSet,
    output: Buffer,
}

/// The buffers and descriptors for reading back.
pub(super) struct Readback {
    input: Buffer,
    /// For ids, for depth, and for evaluating a function.
    outputs: [ComputeOutput; 3],
    sampler: Owned<vk::Sampler>,
    _pool: Owned<vk::DescriptorPool>,
}

/// A dispatch that is ready to record.
struct Dispatch {
    pipeline: vk::Pipeline,
    layout: vk::PipelineLayout,
    set: vk::DescriptorSet,
    /// The number of items, then the near and far planes as bits.
    constants: [u32; 3],
}

impl Dispatch {
    fn record(&self, Recorder { device, buffer }: Recorder) {
        let (point, stage) = (vk::PipelineBindPoint::COMPUTE, vk::ShaderStageFlags::COMPUTE);
        // SAFETY: `Readback::dispatch` wrote the set and sized its buffers for this many items.
        unsafe {
            device.cmd_bind_pipeline(buffer, point, self.pipeline);
            device.cmd_bind_descriptor_sets(buffer, point, self.layout, 0, &[self.set], &[]);
            device.cmd_push_constants(
                buffer,
                self.layout,
                stage,
                0,
                bytemuck::bytes_of(&self.constants),
            );
            device.cmd_dispatch(buffer, self.constants[0].div_ceil(GROUP as u32), 1, 1);
        }
    }
}

impl Readback {
    pub fn new(gpu: &Gpu) -> Result<Self> {
        let (device, raw) = (&gpu.device, &gpu.device.raw);
        let sizes = BINDINGS.map(|ty| vk::DescriptorPoolSize { ty, descriptor_count: 3 });
        let create = vk::DescriptorPoolCreateInfo::default().max_sets(3).pool_sizes(&sizes);
        // SAFETY: no preconditions.
        let pool = device
            .own("vkCreateDescriptorPool", unsafe { raw.create_descriptor_pool(&create, None) })?;
        let layouts = [1, 1, 0].map(|with_image| *gpu.pipelines.set_layouts[with_image]);
        let allocate =
            vk::DescriptorSetAllocateInfo::default().descriptor_pool(*pool).set_layouts(&layouts);
        // SAFETY: the pool was sized for three such sets, and frees them when it goes.
        let sets = unsafe { raw.allocate_descriptor_sets(&allocate) };
        let sets = sets.map_err(failed("vkAllocateDescriptorSets"))?;
        // SAFETY: the default sampler is a valid one, and does not filter.
        let sampler = device
            .own("vkCreateSampler", unsafe { raw.create_sampler(&Default::default(), None) })?;
        let storage = vk::BufferUsageFlags::STORAGE_BUFFER;
        let job = |set| -> Result<ComputeOutput> {
            Ok(ComputeOutput {
                set,
                output: Buffer::download(device, storage | vk::BufferUsageFlags::TRANSFER_DST)?,
            })
        };
        let outputs = [job(sets[0])?, job(sets[1])?, job(sets[2])?];
        Ok(Self { input: Buffer::upload(device, storage)?, outputs, sampler, _pool: pool })
    }

    /// Sets `shader` to turn the `count` items of the input into `bytes` each, in `job`'s output.
    fn dispatch(
        &mut self,
        gpu: &Gpu,
        job: usize,
        shader: &Spirv,
        image: Option<vk::ImageView>,
        (count, bytes): (usize, usize),
    ) -> Result<Dispatch> {
        if count > MAX_ITEMS {
            return Err(Error::Device(format!("{count} items are too many for one dispatch")));
        }
        let ComputeOutput { set, output } = &mut self.outputs[job];
        output.reserve(count * bytes)?;
        let buffers =
            [(*self.input.raw, vk::WHOLE_SIZE), (*output.raw, (count * bytes).max(4) as u64)]
                .map(|(buffer, range)| [vk::DescriptorBufferInfo { buffer, offset: 0, range }]);
        let images = image.map(|image_view| {
            [vk::DescriptorImageInfo {
                sampler: *self.sampler,
                image_view,
                image_layout: FETCHED.0,
            }]
        });
        let write = |binding: usize| {
            vk::WriteDescriptorSet::default()
                .dst_set(*set)
                .dst_binding(binding as u32)
                .descriptor_type(BINDINGS[binding])
        };
        let mut writes = vec![write(0).buffer_info(&buffers[0]), write(1).buffer_info(&buffers[1])];
        writes.extend(images.as_ref().map(|images| write(2).image_info(images)));
        // SAFETY: no submission is using the set.
        unsafe { gpu.device.raw.update_descriptor_sets(&writes, &[]) };
        let layout = *gpu.pipelines.compute_layouts[usize::from(image.is_some())];
        let pipeline = gpu.pipelines.compute(shader, layout)?;
        Ok(Dispatch { pipeline, layout, set: *set, constants: [count as u32, 0, 0] })
    }

    fn read<T: Pod>(&self, job: usize, count: usize) -> Result<Vec<T>> {
        self.outputs[job].output.read(0, count)
    }
}

const IDS: usize = 0;
const DEPTH: usize = 1;
const VALUES: usize = 2;

fn copy(
    Recorder { device, buffer }: Recorder,
    image: vk::Image,
    to: &Buffer,
    regions: &[vk::BufferImageCopy],
) {
    // SAFETY: the image is in this layout, the regions lie within it, and `to` has room for them.
    unsafe { device.cmd_copy_image_to_buffer(buffer, image, COPIED.0, *to.raw, regions) }
}

/// How depth may be read from a target whose `patches` are about to be read.
fn readable(prepared: &ReadyPass, patches: &[Patch]) -> Result<Option<DepthRead>> {
    let spec = prepared.target.spec;
    let inside = |patch: &Patch| (0..2).all(|i| patch.corner()[i] + PATCH <= spec.size[i]);
    match spec.purpose {
        Purpose::Measure(read) if patches.iter().all(inside) => Ok(read),
        _ => Err(Error::Device("this target cannot be read there".to_owned())),
    }
}

impl Readback {
    /// Draws, and reduces the patches on the device. Depth is left empty if the target's
    /// cannot be read.
    pub fn render(
        &mut self,
        commands: &mut Commands,
        prepared: &ReadyPass,
        read: ReadRequest,
    ) -> Result<Frame> {
        let gpu = prepared.gpu;
        let target = prepared.target;
        let count = read.patches.len();
        let possible_read = readable(prepared, read.patches)?;
        let depth_read = if read.depth && count > 0 { possible_read } else { None };
        let [winners, gather] = match prepared.target.spec.samples {
            1 => [spirv!("winners"), spirv!("gather")],
            _ => [spirv!("winners-multisample"), spirv!("gather-multisample")],
        };
        self.input.write(read.patches)?;
        let winners = self.dispatch(
            gpu,
            IDS,
            &winners,
            Some(*target.colour_view),
            (count, size_of::<Winners>()),
        )?;
        let gather = (depth_read == Some(DepthRead::Sample))
            .then(|| {
                self.dispatch(
                    gpu,
                    DEPTH,
                    &gather,
                    Some(*target.depth_only_view),
                    (count, 4 * PIXELS),
                )
            })
            .transpose()?;
        // A copy of the depth aspect leaves stencil out, and widens 24 bits to 32.
        let texel = if prepared.target.spec.format.unorm_bits() == Some(16) { 2 } else { 4 };
        let mut regions = Vec::new();
        if depth_read == Some(DepthRead::Copy) {
            self.outputs[DEPTH].output.reserve(count * PIXELS * texel)?;
            regions.extend(read.patches.iter().enumerate().map(|(index, patch)| {
                region(
                    index * PIXELS * texel,
                    vk::ImageAspectFlags::DEPTH,
                    patch.corner(),
                    [PATCH; 2],
                )
            }));
        }

        let mut cleared = Vec::new();
        if read.clears_only_patches {
            cleared.extend(
                read.patches.iter().map(|patch| Rect { corner: patch.corner(), size: [PATCH; 2] }),
            );
            // Each sample of a patch has a request of its own.
            cleared.dedup();
        }
        let (colour, depth) = (&target.colour, &target.depth);
        commands.run(|recorder| {
            prepared.record_clearing(recorder, prepared.everything(), &cleared);
            recorder.transition(*colour.raw, colour.aspects, COLOUR_WRITTEN, FETCHED);
            winners.record(recorder);
            if let Some(gather) = &gather {
                recorder.transition(*depth.raw, depth.aspects, DEPTH_WRITTEN, FETCHED);
                gather.record(recorder);
            } else if !regions.is_empty() {
                recorder.transition(*depth.raw, depth.aspects, DEPTH_WRITTEN, COPIED);
                copy(recorder, *depth.raw, &self.outputs[DEPTH].output, &regions);
            }
        })?;

        let format = prepared.target.spec.format;
        let texels = count * PIXELS;
        let depths = match depth_read {
            None => Vec::new(),
            Some(DepthRead::Sample) => {
                self.read::<f32>(DEPTH, texels)?.into_iter().map(f64::from).collect()
            }
            Some(DepthRead::Copy) if texel == 2 => self
                .read::<u16>(DEPTH, texels)?
                .into_iter()
                .map(|t| format.decode(t.into()))
                .collect(),
            Some(DepthRead::Copy) => {
                self.read(DEPTH, texels)?.into_iter().map(|t| format.decode(t)).collect()
            }
        };
        Ok(Frame { winners: self.read(IDS, count)?, depths })
    }

    /// Draws `area` of a single-sampled target, and brings back the id of each of its pixels. `T` is
    /// as large as an id of that target.
    pub fn render_ids<T: Pod>(
        &mut self,
        commands: &mut Commands,
        prepared: &ReadyPass,
        area: Rect,
    ) -> Result<Vec<T>> {
        let (colour, spec) = (&prepared.target.colour, prepared.target.spec);
        let has_such_ids = match spec.purpose {
            Purpose::Measure(_) => size_of::<T>() == 1,
            Purpose::TriangleIds => size_of::<T>() == 4,
            Purpose::Time { .. } => false,
        };
        let is_inside =
            (0..2).all(|i| area.size[i] > 0 && area.corner[i] + area.size[i] <= spec.size[i]);
        if !has_such_ids || !is_inside || spec.samples != 1 {
            return Err(Error::Device("the ids of this target cannot be copied".to_owned()));
        }
        let pixels = area.size[0] as usize * area.size[1] as usize;
        let output = &mut self.outputs[IDS].output;
        output.reserve(pixels * size_of::<T>())?;
        commands.run(|recorder| {
            prepared.record(recorder, area);
            recorder.transition(*colour.raw, colour.aspects, COLOUR_WRITTEN, COPIED);
            copy(
                recorder,
                *colour.raw,
                output,
                &[region(0, colour.aspects, area.corner, area.size)],
            );
        })?;
        output.read(0, pixels)
    }

    /// Runs a compute shader made from `shaders/evaluate.comp` over `inputs`.
    pub fn evaluate(
        &mut self,
        commands: &mut Commands,
        gpu: &Gpu,
        shader: &Spirv,
        inputs: &[f32],
        planes: [f64; 2],
    ) -> Result<Vec<f32>> {
        let mut results = Vec::with_capacity(inputs.len());
        for chunk in inputs.chunks(MAX_ITEMS / 4) {
            self.input.write(chunk)?;
            let mut dispatch = self.dispatch(gpu, VALUES, shader, None, (chunk.len(), 4))?;
            dispatch.constants[1..].copy_from_slice(&planes.map(|plane| (plane as f32).to_bits()));
            commands.run(|recorder| dispatch.record(recorder))?;
            results.extend(self.read::<f32>(VALUES, chunk.len())?);
        }
        Ok(results)
    }
}
