//! The parts of Vulkan's depth state, and which of them a case uses.

use crate::gpu::{CompareOp, DepthTest};
use crate::input::Case;
use crate::projection::{Clip, Compare};
use crate::text::names::named;

named! {
    /// A part of the depth state whose behaviour the specification fixes. Each comes after those that
    /// its probe relies on, so the first that fails is the likeliest cause.
    pub enum Feature as "probe" {
        Less = "compare_less",
        Precision = "least_precision",
        ClearValue = "clear_value",
        Interpolation = "depth_from_vertices",
        Readback = "readback",
        LessOrEqual = "compare_less_or_equal",
        Greater = "compare_greater",
        GreaterOrEqual = "compare_greater_or_equal",
        Equal = "compare_equal",
        NotEqual = "compare_not_equal",
        Always = "compare_always",
        Never = "compare_never",
        TestOff = "depth_test_off",
        WriteOff = "depth_write_off",
        Prepass = "depth_prepass",
        ClipNear = "clip_near",
        ClipFar = "clip_far",
        ClipControl = "clip_control",
        ViewportRange = "viewport_depth_range",
        DepthClamp = "depth_clamp",
        DepthBounds = "depth_bounds",
        BiasConstant = "bias_constant",
        BiasSlope = "bias_slope",
        BiasClamp = "bias_clamp",
        BiasOff = "bias_off",
        BiasInPipeline = "bias_in_pipeline",
        FragmentDepth = "fragment_depth",
        ConservativeDepth = "conservative_depth",
        ReversedClip = "clip_reversed_z",
        ReversedClipControl = "clip_control_reversed_z",
        ReversedBias = "bias_reversed_z",
        ReversedBiasClamp = "bias_clamp_reversed_z",
        BiasOrEqual = "bias_or_equal",
        ReversedFragmentDepth = "fragment_depth_reversed_z",
        ClearInPass = "clear_in_pass",
        Load = "load_depth",
        Stencil = "stencil",
        SampleDepth = "msaa_sample_depth",
    }
}

impl Feature {
    /// What every measurement relies on.
    pub const USED_BY_ALL: [Self; 7] = [
        Self::Less,
        Self::Precision,
        Self::ClearValue,
        Self::Interpolation,
        Self::Readback,
        Self::ClipNear,
        Self::ClipFar,
    ];

    /// The feature of an application's depth test.
    pub fn of_test(reversed: bool, compare: Compare) -> Self {
        match DepthTest::nearer_wins(reversed, compare).op {
            CompareOp::Never => Self::Never,
            CompareOp::Less => Self::Less,
            CompareOp::Equal => Self::Equal,
            CompareOp::LessOrEqual => Self::LessOrEqual,
            CompareOp::Greater => Self::Greater,
            CompareOp::NotEqual => Self::NotEqual,
            CompareOp::GreaterOrEqual => Self::GreaterOrEqual,
            CompareOp::Always => Self::Always,
        }
    }

    /// What the figures of `case` rely on.
    pub fn used_by(case: &Case) -> Vec<Self> {
        let (camera, depth) = (&case.camera, &case.depth);
        let is_from_minus_one = camera.settings.clip == Clip::NegativeOneToOne;
        let has_clamp = depth.bias_clamp != 0.0 && depth.bias().is_on();
        let optional = [
            (true, Self::of_test(camera.is_reversed(), Compare::Strict)),
            (true, Self::of_test(camera.is_reversed(), depth.compare)),
            (is_from_minus_one, Self::ClipControl),
            (depth.bias_constant != 0.0, Self::BiasConstant),
            (depth.bias_slope != 0.0, Self::BiasSlope),
            (has_clamp, Self::BiasClamp),
            (camera.projection.writes_depth(), Self::FragmentDepth),
            (depth.conservative, Self::ConservativeDepth),
            (camera.is_reversed(), Self::ReversedClip),
            (camera.is_reversed() && depth.bias().is_on(), Self::ReversedBias),
            (camera.is_reversed() && is_from_minus_one, Self::ReversedClipControl),
            (camera.is_reversed() && has_clamp, Self::ReversedBiasClamp),
            (depth.compare == Compare::OrEqual && depth.bias().is_on(), Self::BiasOrEqual),
            (camera.is_reversed() && camera.projection.writes_depth(), Self::ReversedFragmentDepth),
            (depth.msaa > 1, Self::SampleDepth),
            (camera.is_split(), Self::ClearInPass),
        ];
        let used = optional.into_iter().filter_map(|(is_used, feature)| is_used.then_some(feature));
        Self::USED_BY_ALL.into_iter().chain(used).collect()
    }

    /// The section of the Vulkan specification that fixes its behaviour.
    pub fn clause(self) -> &'static str {
        match self {
            Self::ClearValue | Self::Load => "Render Pass Load Operations",
            Self::Less
            | Self::LessOrEqual
            | Self::Greater
            | Self::GreaterOrEqual
            | Self::Equal
            | Self::NotEqual
            | Self::Always
            | Self::Never
            | Self::Prepass => "Depth Comparison",
            Self::TestOff => "Depth Test",
            Self::WriteOff => "Depth Attachment Writes",
            Self::Interpolation => "Basic Polygon Rasterization",
            Self::SampleDepth => "Multisampling",
            Self::Readback => "Render Pass Store Operations",
            Self::Precision => "Format Definition",
            Self::ClipNear
            | Self::ClipFar
            | Self::ClipControl
            | Self::ReversedClip
            | Self::ReversedClipControl => "Primitive Clipping",
            Self::ViewportRange => "Controlling the Viewport",
            Self::DepthClamp => "Depth Clamping and Range Adjustment",
            Self::DepthBounds => "Depth Bounds Test",
            Self::BiasConstant
            | Self::BiasSlope
            | Self::BiasClamp
            | Self::BiasInPipeline
            | Self::ReversedBias
            | Self::ReversedBiasClamp
            | Self::BiasOrEqual => "Depth Bias Computation",
            Self::BiasOff => "Depth Bias Enable",
            Self::FragmentDepth | Self::ConservativeDepth | Self::ReversedFragmentDepth => {
                "Depth Replacement"
            }
            Self::ClearInPass => "Clearing Images Inside a Render Pass Instance",
            Self::Stencil => "Stencil Test",
        }
    }
}
