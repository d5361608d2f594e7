//! Pipelines, each built once and kept.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use ash::vk;

use super::depth_test::DepthTest;
use super::device::{LogicalDevice, Owned};
use super::glsl::{Spirv, spirv};
use super::lock::lock;
use super::mesh::{Constants, Vertex};
use super::target::{Purpose, Target};
use crate::common::Result;
use crate::projection::{Clip, Compare, Format};

/// What the vertex shader makes clip z from. The order is that of `shaders/layer.vert`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ClipZ {
    /// The matrix.
    Matrix,
    /// The matrix, which only clips, because the fragment shader writes depth.
    UnderCurve,
    /// The curve at the vertex.
    VertexCurve,
    /// A lower bound of the quad's depth.
    LowerBound,
}

/// The fragment shader.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Fragment {
    /// Leaves depth alone.
    Plain,
    /// Writes the curve's depth.
    Depth,
    /// Writes it, declared as `depth_greater`.
    Conservative,
    /// Writes a user's function.
    User(Spirv),
}

/// Where the depth bias of a pipeline comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BiasSource {
    /// There is none, whatever the pass has.
    Off,
    /// The pass, for the draws that ask for it.
    Pass,
    /// The pipeline itself, with these factors. The clamp is in hundredths.
    Fixed { constant: i32, slope: i32, clamp: i8 },
}

/// The shaders and fixed state of a pipeline.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub struct Program {
    /// The branch of `shaders/curve.glsl`.
    pub curve: u32,
    pub clip_z: ClipZ,
    pub fragment: Fragment,
    /// Whether view and projection are applied one after the other.
    pub separate: bool,
    pub clip: Clip,
    pub test: DepthTest,
    pub depth_bias: BiasSource,
    /// Whether depth is clamped to the viewport's range, in place of clipping at the near and far planes.
    pub depth_clamp: bool,
    /// Iterations of extra fragment work.
    pub load: u32,
    /// The subpixel positions in one unit of NDC x and y that vertices are rounded to; 0 for none.
    pub snap_grid: [u32; 2],
}

impl Program {
    /// Depth from one matrix, under a strict test.
    pub fn plain(reversed: bool) -> Self {
        Self {
            curve: 0,
            clip_z: ClipZ::Matrix,
            fragment: Fragment::Plain,
            separate: false,
            clip: Clip::ZeroToOne,
            test: DepthTest::nearer_wins(reversed, Compare::Strict),
            depth_bias: BiasSource::Off,
            depth_clamp: false,
            load: 0,
            snap_grid: [0; 2],
        }
    }
}

/// The last part is whether ids have four bytes.
type GraphicsKey = (Program, Format, vk::Format, u32, bool);

/// The layouts, and every pipeline made so far.
pub struct Pipelines {
    graphics: Mutex<HashMap<GraphicsKey, Owned<vk::Pipeline>>>,
    compute: Mutex<HashMap<Spirv, Owned<vk::Pipeline>>>,
    pub graphics_layout: Owned<vk::PipelineLayout>,
    /// Without an image and with one: lavapipe 22 crashes on a binding that is left unwritten.
    pub compute_layouts: [Owned<vk::PipelineLayout>; 2],
    /// Also without an image and with one. Binding 0 is a compute shader's input, 1 its output, and
    /// 2 the image.
    pub set_layouts: [Owned<vk::DescriptorSetLayout>; 2],
    device: Arc<LogicalDevice>,
}

/// The stages that read [`Constants`].
pub const GRAPHICS_STAGES: vk::ShaderStageFlags = vk::ShaderStageFlags::from_raw(
    vk::ShaderStageFlags::VERTEX.as_raw() | vk::ShaderStageFlags::FRAGMENT.as_raw(),
);

/// The type of each binding of [`Pipelines::set_layouts`].
pub const BINDINGS: [vk::DescriptorType; 3] = [
    vk::DescriptorType::STORAGE_BUFFER,
    vk::DescriptorType::STORAGE_BUFFER,
    vk::DescriptorType::COMBINED_IMAGE_SAMPLER,
];

impl Pipelines {
    pub fn new(device: &Arc<LogicalDevice>) -> Result<Self> {
        let bindings = [0, 1, 2].map(|binding| {
            vk::DescriptorSetLayoutBinding::default()
                .binding(binding)
                .descriptor_type(BINDINGS[binding as usize])
                .descriptor_count(1)
                .stage_flags(vk::ShaderStageFlags::COMPUTE)
        });
        let set_layout = |bindings| {
            let create = vk::DescriptorSetLayoutCreateInfo::default().bindings(bindings);
            // SAFETY: three bindings are within every device's limits.
            let layout = unsafe { device.raw.create_descriptor_set_layout(&create, None) };
            device.own("vkCreateDescriptorSetLayout", layout)
        };
        let set_layouts = [set_layout(&bindings[..2])?, set_layout(&bindings[..])?];
        let layout = |sets: &[vk::DescriptorSetLayout], stage_flags, size: usize| {
            let ranges = [vk::PushConstantRange { stage_flags, offset: 0, size: size as u32 }];
            let create = vk::PipelineLayoutCreateInfo::default()
                .set_layouts(sets)
                .push_constant_ranges(&ranges);
            // SAFETY: every device has 128 bytes of push constants.
            let layout = unsafe { device.raw.create_pipeline_layout(&create, None) };
            device.own("vkCreatePipelineLayout", layout)
        };
        let compute_layout =
            |set: usize| layout(&[*set_layouts[set]], vk::ShaderStageFlags::COMPUTE, 12);
        Ok(Self {
            graphics: Mutex::default(),
            compute: Mutex::default(),
            graphics_layout: layout(&[], GRAPHICS_STAGES, size_of::<Constants>())?,
            compute_layouts: [compute_layout(0)?, compute_layout(1)?],
            set_layouts,
            device: device.clone(),
        })
    }

    /// The pipeline that runs `program` on targets like `target`. It lives as long as `self`.
    pub fn graphics(&self, program: &Program, target: &Target) -> Result<vk::Pipeline> {
        let spec = &target.spec;
        let key = (
            program.clone(),
            spec.format,
            spec.colour_format(),
            spec.samples,
            spec.purpose == Purpose::TriangleIds,
        );
        cached(&self.graphics, key, || self.build_graphics(program, target))
    }

    /// The pipeline of a compute shader. It lives as long as `self`.
    pub fn compute(&self, shader: &Spirv, layout: vk::PipelineLayout) -> Result<vk::Pipeline> {
        cached(&self.compute, shader.clone(), || {
            let module = self.module(shader)?;
            let create = vk::ComputePipelineCreateInfo::default()
                .stage(stage(vk::ShaderStageFlags::COMPUTE, &module))
                .layout(layout);
            let cache = vk::PipelineCache::null();
            // SAFETY: the shader's bindings are those of the layout.
            let made = unsafe { self.device.raw.create_compute_pipelines(cache, &[create], None) };
            self.device.own("vkCreateComputePipelines", made.map(|p| p[0]).map_err(|e| e.1))
        })
    }

    fn module(&self, shader: &Spirv) -> Result<Owned<vk::ShaderModule>> {
        let words = shader.words();
        let create = vk::ShaderModuleCreateInfo::default().code(&words);
        // SAFETY: a `Spirv` is always the output of shaderc.
        let module = unsafe { self.device.raw.create_shader_module(&create, None) };
        self.device.own("vkCreateShaderModule", module)
    }

    fn build_graphics(&self, program: &Program, target: &Target) -> Result<Owned<vk::Pipeline>> {
        let negative_one = program.clip == Clip::NegativeOneToOne;
        let vertex = self.module(&spirv!("vertex"))?;
        let fragment = self.module(&match &program.fragment {
            Fragment::Plain => spirv!("fragment"),
            Fragment::Depth => spirv!("fragment-depth"),
            Fragment::Conservative => spirv!("fragment-conservative"),
            Fragment::User(shader) => shader.clone(),
        })?;
        // By constant_id. A shader ignores those that it does not declare.
        let constants = [
            program.curve,
            program.clip_z as u32,
            program.separate.into(),
            negative_one.into(),
            program.load,
            program.snap_grid[0],
            program.snap_grid[1],
            (target.spec.purpose == Purpose::TriangleIds).into(),
        ];
        let entries = [0, 1, 2, 3, 4, 5, 6, 7].map(|id| vk::SpecializationMapEntry {
            constant_id: id,
            offset: 4 * id,
            size: 4,
        });
        let special = vk::SpecializationInfo::default()
            .map_entries(&entries)
            .data(bytemuck::cast_slice(&constants));
        let stages = [
            stage(vk::ShaderStageFlags::VERTEX, &vertex).specialization_info(&special),
            stage(vk::ShaderStageFlags::FRAGMENT, &fragment).specialization_info(&special),
        ];

        let bindings =
            [vk::VertexInputBindingDescription::default().stride(size_of::<Vertex>() as u32)];
        let attributes = [
            vk::VertexInputAttributeDescription::default().format(vk::Format::R32G32B32A32_SFLOAT),
            vk::VertexInputAttributeDescription::default()
                .location(1)
                .format(vk::Format::R32_UINT)
                .offset(std::mem::offset_of!(Vertex, tag) as u32),
        ];
        let input = vk::PipelineVertexInputStateCreateInfo::default()
            .vertex_binding_descriptions(&bindings)
            .vertex_attribute_descriptions(&attributes);
        let assembly = vk::PipelineInputAssemblyStateCreateInfo::default()
            .topology(vk::PrimitiveTopology::TRIANGLE_LIST);
        let mut clip_control =
            vk::PipelineViewportDepthClipControlCreateInfoEXT::default().negative_one_to_one(true);
        let mut viewport =
            vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        if negative_one {
            viewport = viewport.push_next(&mut clip_control);
        }
        let mut raster = vk::PipelineRasterizationStateCreateInfo::default()
            .depth_bias_enable(program.depth_bias != BiasSource::Off)
            .depth_clamp_enable(program.depth_clamp)
            .line_width(1.0);
        let mut dynamic = vec![vk::DynamicState::VIEWPORT, vk::DynamicState::SCISSOR];
        if let BiasSource::Fixed { constant, slope, clamp } = program.depth_bias {
            raster.depth_bias_constant_factor = constant as f32;
            raster.depth_bias_slope_factor = slope as f32;
            raster.depth_bias_clamp = f32::from(clamp) / 100.0;
        } else {
            dynamic.push(vk::DynamicState::DEPTH_BIAS);
        }
        let multisample = vk::PipelineMultisampleStateCreateInfo::default()
            .rasterization_samples(vk::SampleCountFlags::from_raw(target.spec.samples));
        let depth = program.test.state();
        let writes = [vk::PipelineColorBlendAttachmentState::default()
            .color_write_mask(vk::ColorComponentFlags::RGBA)];
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&writes);
        let dynamic = vk::PipelineDynamicStateCreateInfo::default().dynamic_states(&dynamic);

        let create = vk::GraphicsPipelineCreateInfo::default()
            .stages(&stages)
            .vertex_input_state(&input)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .rasterization_state(&raster)
            .multisample_state(&multisample)
            .depth_stencil_state(&depth)
            .color_blend_state(&blend)
            .dynamic_state(&dynamic)
            .layout(*self.graphics_layout)
            .render_pass(*target.render_pass);
        let cache = vk::PipelineCache::null();
        // SAFETY: `Renderer::prepare` has checked that the device has what `program` needs.
        let made = unsafe { self.device.raw.create_graphics_pipelines(cache, &[create], None) };
        self.device.own("vkCreateGraphicsPipelines", made.map(|p| p[0]).map_err(|e| e.1))
    }
}

fn cached<K: Eq + std::hash::Hash>(
    cache: &Mutex<HashMap<K, Owned<vk::Pipeline>>>,
    key: K,
    build: impl FnOnce() -> Result<Owned<vk::Pipeline>>,
) -> Result<vk::Pipeline> {
    use std::collections::hash_map::Entry;
    Ok(match lock(cache).entry(key) {
        Entry::Occupied(entry) => **entry.get(),
        Entry::Vacant(entry) => **entry.insert(build()?),
    })
}

fn stage(
    stage: vk::ShaderStageFlags,
    module: &Owned<vk::ShaderModule>,
) -> vk::PipelineShaderStageCreateInfo<'static> {
    vk::PipelineShaderStageCreateInfo::default().stage(stage).module(**module).name(c"main")
}
