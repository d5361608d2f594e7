//! The tests that decide whether a fragment is drawn: depth, depth bounds and stencil.

use ash::vk;

use crate::projection::Compare;
use crate::text::names::named;

named! {
    /// How a fragment's depth is compared with the stored one.
    pub enum CompareOp as "compare operation" {
        Never = "NEVER",
        Less = "LESS",
        Equal = "EQUAL",
        LessOrEqual = "LESS_OR_EQUAL",
        Greater = "GREATER",
        NotEqual = "NOT_EQUAL",
        GreaterOrEqual = "GREATER_OR_EQUAL",
        Always = "ALWAYS",
    }
}

/// What a pipeline does with the stencil aspect, which is cleared to 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StencilUse {
    Off,
    /// Every bit is set where the depth test fails.
    MarkWhereDepthFails,
    /// A fragment is drawn only where every bit is set.
    OnlyWhereMarked,
}

/// The state of those tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DepthTest {
    pub is_on: bool,
    pub op: CompareOp,
    pub writes: bool,
    /// The least and the greatest stored depth at which a fragment is drawn, in hundredths.
    pub bounds: Option<[u8; 2]>,
    pub stencil: StencilUse,
}

impl DepthTest {
    /// Depth is tested with `op` and written, and there is no other test.
    pub fn new(op: CompareOp) -> Self {
        Self { is_on: true, op, writes: true, bounds: None, stencil: StencilUse::Off }
    }

    /// The test of an application.
    pub fn nearer_wins(reversed: bool, compare: Compare) -> Self {
        Self::new(match (reversed, compare) {
            (false, Compare::Strict) => CompareOp::Less,
            (false, Compare::OrEqual) => CompareOp::LessOrEqual,
            (true, Compare::Strict) => CompareOp::Greater,
            (true, Compare::OrEqual) => CompareOp::GreaterOrEqual,
        })
    }

    pub(super) fn state(self) -> vk::PipelineDepthStencilStateCreateInfo<'static> {
        let op = match self.op {
            CompareOp::Never => vk::CompareOp::NEVER,
            CompareOp::Less => vk::CompareOp::LESS,
            CompareOp::Equal => vk::CompareOp::EQUAL,
            CompareOp::LessOrEqual => vk::CompareOp::LESS_OR_EQUAL,
            CompareOp::Greater => vk::CompareOp::GREATER,
            CompareOp::NotEqual => vk::CompareOp::NOT_EQUAL,
            CompareOp::GreaterOrEqual => vk::CompareOp::GREATER_OR_EQUAL,
            CompareOp::Always => vk::CompareOp::ALWAYS,
        };
        let all_bits =
            vk::StencilOpState::default().compare_mask(0xff).write_mask(0xff).reference(0xff);
        let stencil = match self.stencil {
            StencilUse::Off => vk::StencilOpState::default(),
            StencilUse::MarkWhereDepthFails => {
                all_bits.compare_op(vk::CompareOp::ALWAYS).depth_fail_op(vk::StencilOp::REPLACE)
            }
            StencilUse::OnlyWhereMarked => all_bits.compare_op(vk::CompareOp::EQUAL),
        };
        let [least, greatest] = self.bounds.unwrap_or([0, 100]).map(|end| f32::from(end) / 100.0);
        vk::PipelineDepthStencilStateCreateInfo::default()
            .depth_test_enable(self.is_on)
            .depth_write_enable(self.writes)
            .depth_compare_op(op)
            .depth_bounds_test_enable(self.bounds.is_some())
            .min_depth_bounds(least)
            .max_depth_bounds(greatest)
            .stencil_test_enable(self.stencil != StencilUse::Off)
            .front(stencil)
            .back(stencil)
    }
}
