//! A colour and a depth attachment, and the render pass that draws into them.

use std::sync::Arc;

use ash::vk::{self, AccessFlags as Access, ImageLayout as Layout, PipelineStageFlags as Stage};

use super::commands::ImageUse;
use super::describe::vk_format;
use super::device::{LogicalDevice, Owned};
use super::memory::Image;
use super::{DepthRead, Needs};
use crate::common::{Error, Result};
use crate::projection::Format;

/// What a target is for, which decides how its images may be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Purpose {
    /// Layer ids in one byte, to be read back, and depth too if a way is given.
    Measure(Option<DepthRead>),
    /// Triangle ids in the four bytes of RGBA8, to be read back.
    TriangleIds,
    /// RGBA8, and attachments only: allowing reads can turn off a GPU's compression.
    Time { stores_depth: bool },
}

/// Everything that tells one target from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub struct TargetSpec {
    pub format: Format,
    pub size: [u32; 2],
    pub samples: u32,
    /// False where `d24` is attached as `d24s8`, so that it does not pay for stencil.
    pub keeps_stencil: bool,
    pub purpose: Purpose,
}

impl TargetSpec {
    /// About how much memory the attachments take.
    pub fn bytes(&self) -> u64 {
        let depth = match self.format {
            Format::D16 => 2,
            Format::D32fs8 => 8,
            _ => 4,
        };
        let colour = if matches!(self.purpose, Purpose::Measure(_)) { 1 } else { 4 };
        u64::from(self.size[0])
            * u64::from(self.size[1])
            * u64::from(self.samples)
            * (depth + colour)
    }

    /// Ids are UNORM because an integer format need not support multisampling.
    pub(super) fn colour_format(&self) -> vk::Format {
        match self.purpose {
            Purpose::Measure(_) => vk::Format::R8_UNORM,
            Purpose::TriangleIds | Purpose::Time { .. } => vk::Format::R8G8B8A8_UNORM,
        }
    }
}

/// The colour attachment as a render pass leaves it.
pub const COLOUR_WRITTEN: ImageUse = (
    Layout::COLOR_ATTACHMENT_OPTIMAL,
    Stage::COLOR_ATTACHMENT_OUTPUT,
    Access::COLOR_ATTACHMENT_WRITE,
);
/// The depth attachment as a render pass leaves it.
pub const DEPTH_WRITTEN: ImageUse = (
    Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
    Stage::from_raw(Stage::EARLY_FRAGMENT_TESTS.as_raw() | Stage::LATE_FRAGMENT_TESTS.as_raw()),
    Access::DEPTH_STENCIL_ATTACHMENT_WRITE,
);

/// Attachments. Fields are dropped in order, so views go before their images.
pub struct Target {
    pub spec: TargetSpec,
    pub framebuffer: Owned<vk::Framebuffer>,
    pub render_pass: Owned<vk::RenderPass>,
    /// Goes on with what `render_pass` stored.
    pub loading_pass: Owned<vk::RenderPass>,
    /// Starts with undefined contents.
    pub uncleared_pass: Owned<vk::RenderPass>,
    pub colour_view: Owned<vk::ImageView>,
    /// Without the stencil aspect, for a shader to read.
    pub depth_only_view: Owned<vk::ImageView>,
    _depth_view: Owned<vk::ImageView>,
    pub colour: Image,
    pub depth: Image,
}

impl Target {
    pub fn new(device: &Arc<LogicalDevice>, spec: TargetSpec) -> Result<Self> {
        use vk::{ImageAspectFlags as Aspect, ImageUsageFlags as Usage};
        let TargetSpec { format, size, samples, purpose, .. } = spec;
        device.info.check_size(size, spec.bytes())?;
        let needs = Needs { samples, ..Needs::plain(format) };
        let support = device.info.support(needs).map_err(Error::Device)?;

        let (colour_usage, depth_usage) = match purpose {
            Purpose::Time { stores_depth: true } => (Usage::empty(), Usage::empty()),
            Purpose::Time { stores_depth: false } => (Usage::empty(), Usage::TRANSIENT_ATTACHMENT),
            Purpose::TriangleIds => (Usage::TRANSFER_SRC, Usage::empty()),
            Purpose::Measure(read) => (
                if samples == 1 { Usage::SAMPLED | Usage::TRANSFER_SRC } else { Usage::SAMPLED },
                match read {
                    Some(DepthRead::Copy) if support.read == read => Usage::TRANSFER_SRC,
                    Some(DepthRead::Sample) if support.sampled => Usage::SAMPLED,
                    Some(_) => return Err(Error::Device(format!("{format} cannot be read back"))),
                    None => Usage::empty(),
                },
            ),
        };
        let aspects =
            if format.has_stencil() { Aspect::DEPTH | Aspect::STENCIL } else { Aspect::DEPTH };
        let image = |format, usage| Image::new(device, format, size, samples, usage);
        let colour =
            image((spec.colour_format(), Aspect::COLOR), Usage::COLOR_ATTACHMENT | colour_usage)?;
        let depth =
            image((vk_format(format).0, aspects), Usage::DEPTH_STENCIL_ATTACHMENT | depth_usage)?;
        let colour_view = colour.view(Aspect::COLOR)?;
        let depth_view = depth.view(aspects)?;

        let uncleared_pass = render_pass(device, &spec, vk::AttachmentLoadOp::DONT_CARE)?;
        let loading_pass = render_pass(device, &spec, vk::AttachmentLoadOp::LOAD)?;
        let render_pass = render_pass(device, &spec, vk::AttachmentLoadOp::CLEAR)?;
        let views = [*colour_view, *depth_view];
        let create = vk::FramebufferCreateInfo::default()
            .render_pass(*render_pass)
            .attachments(&views)
            .width(size[0])
            .height(size[1])
            .layers(1);
        // SAFETY: the views match the render pass, and the size is within the device's limits.
        let framebuffer = unsafe { device.raw.create_framebuffer(&create, None) };
        Ok(Self {
            spec,
            framebuffer: device.own("vkCreateFramebuffer", framebuffer)?,
            render_pass,
            loading_pass,
            uncleared_pass,
            colour_view,
            depth_only_view: depth.view(Aspect::DEPTH)?,
            _depth_view: depth_view,
            colour,
            depth,
        })
    }
}

/// Starts both attachments with `load`, and stores what the target's purpose needs. All passes made
/// from one format, sample count and colour format are compatible, so they share pipelines.
fn render_pass(
    device: &Arc<LogicalDevice>,
    spec: &TargetSpec,
    load: vk::AttachmentLoadOp,
) -> Result<Owned<vk::RenderPass>> {
    let depth_store = match spec.purpose {
        Purpose::Time { stores_depth: false } => vk::AttachmentStoreOp::DONT_CARE,
        _ => vk::AttachmentStoreOp::STORE,
    };
    let (stencil_load, stencil_store) = if spec.keeps_stencil {
        (load, depth_store)
    } else {
        (vk::AttachmentLoadOp::DONT_CARE, vk::AttachmentStoreOp::DONT_CARE)
    };
    let attachment = |format, layout| {
        vk::AttachmentDescription::default()
            .format(format)
            .samples(vk::SampleCountFlags::from_raw(spec.samples))
            .load_op(load)
            .store_op(vk::AttachmentStoreOp::STORE)
            .stencil_load_op(stencil_load)
            .stencil_store_op(stencil_store)
            .initial_layout(if load == vk::AttachmentLoadOp::LOAD {
                layout
            } else {
                Layout::UNDEFINED
            })
            .final_layout(layout)
    };
    let attachments = [
        attachment(spec.colour_format(), COLOUR_WRITTEN.0),
        attachment(vk_format(spec.format).0, DEPTH_WRITTEN.0).store_op(depth_store),
    ];
    let colour = [vk::AttachmentReference { attachment: 0, layout: COLOUR_WRITTEN.0 }];
    let depth = vk::AttachmentReference { attachment: 1, layout: DEPTH_WRITTEN.0 };
    let subpasses = [vk::SubpassDescription::default()
        .pipeline_bind_point(vk::PipelineBindPoint::GRAPHICS)
        .color_attachments(&colour)
        .depth_stencil_attachment(&depth)];
    // The clear waits for the last pass, which may be in the same submission, and for its readers.
    let (stages, writes) = (COLOUR_WRITTEN.1 | DEPTH_WRITTEN.1, COLOUR_WRITTEN.2 | DEPTH_WRITTEN.2);
    let dependencies = [vk::SubpassDependency::default()
        .src_subpass(vk::SUBPASS_EXTERNAL)
        .src_stage_mask(stages | Stage::TRANSFER | Stage::COMPUTE_SHADER)
        .src_access_mask(writes)
        .dst_stage_mask(stages)
        .dst_access_mask(
            writes | Access::DEPTH_STENCIL_ATTACHMENT_READ | Access::COLOR_ATTACHMENT_READ,
        )];
    let create = vk::RenderPassCreateInfo::default()
        .attachments(&attachments)
        .subpasses(&subpasses)
        .dependencies(&dependencies);
    // SAFETY: the device attaches both formats at this sample count.
    device.own("vkCreateRenderPass", unsafe { device.raw.create_render_pass(&create, None) })
}
