//! A case that is ready to render on one device.

use std::sync::Arc;

use super::scene::World;
use crate::common::{Error, Result};
use crate::gpu::{
    BiasSource, ClipZ, DepthTest, DeviceInfo, Fragment, Needs, Pass, Program, Purpose, Spirv,
    Support, TargetSpec,
};
use crate::input::Case;
use crate::projection::{Compare, Stage};
use crate::results::{CaseColumns, Status};

/// Why a device cannot measure a case.
#[derive(Clone, Debug)]
pub struct Unusable {
    /// `Unsupported` or `Faulty`.
    pub status: Status,
    pub reason: String,
}

/// A case with its geometry, and with what the device can do for it.
#[derive(Clone)]
pub struct PreparedCase {
    pub world: World,
    /// The columns that all its rows share.
    pub columns: Arc<CaseColumns>,
    /// How the device meets its needs, or why it does not.
    pub support: std::result::Result<Support, Unusable>,
    /// Whether the device tests depth at more bits than the case's format stores.
    pub tests_more_bits: bool,
    /// Whether a frame with few stacks should clear only their patches. A GPU clears a whole frame
    /// at almost no cost.
    pub can_clear_patches: bool,
    /// Whether stacks are drawn under the case's own depth test. Otherwise the test is strict, so that a tie shows.
    pub uses_own_test: bool,
}

/// What `case` asks of a device.
pub fn needs(case: &Case) -> Needs {
    Needs {
        samples: case.depth.msaa,
        clip: case.camera.settings.clip,
        bias_clamp: case.depth.bias_clamp != 0.0,
        ..Needs::plain(case.rendered_format())
    }
}

impl PreparedCase {
    pub fn new(world: World, device: &DeviceInfo, trials: u32, seed: u64) -> Self {
        let unsupported = |reason| Unusable { status: Status::Unsupported, reason };
        let support = device.support(needs(&world.case)).map_err(unsupported);
        let vk_format = support.as_ref().map_or("", |support| support.vk_format);
        let columns = Arc::new(CaseColumns::new(&world.case, device, vk_format, trials, seed));
        let uses_own_test = world.case.scene.kind.is_at_infinity();
        Self {
            world,
            columns,
            support,
            tests_more_bits: false,
            can_clear_patches: false,
            uses_own_test,
        }
    }

    pub fn case(&self) -> &Case {
        &self.world.case
    }

    /// The user's own function from depth to distance, if their shader has one.
    pub fn inverse_shader(&self) -> Option<&Spirv> {
        self.case().camera.settings.shader.as_ref()?.program.inverse.as_ref()
    }

    /// The pass that draws the case under `compare`, into ids and depth that can be read.
    pub fn pass(&self, compare: Compare) -> Result<Pass> {
        let case = self.case();
        let camera = &self.case().camera;
        let support = self.support.clone().map_err(|unusable| Error::Device(unusable.reason))?;
        let main = Program {
            curve: self.world.curve_branch(),
            clip_z: match camera.projection.stage() {
                Stage::Matrix => ClipZ::Matrix,
                Stage::Vertex => ClipZ::VertexCurve,
                Stage::Fragment | Stage::Hybrid if case.depth.conservative => ClipZ::LowerBound,
                Stage::Fragment | Stage::Hybrid => ClipZ::UnderCurve,
            },
            fragment: match &camera.settings.shader {
                Some(shader) => Fragment::User(
                    shader.program.fragment[usize::from(case.depth.conservative)].clone(),
                ),
                None if case.depth.conservative => Fragment::Conservative,
                None if camera.projection.writes_depth() => Fragment::Depth,
                None => Fragment::Plain,
            },
            separate: case.camera.settings.transform.is_separate(),
            clip: case.camera.settings.clip,
            test: DepthTest::nearer_wins(camera.is_reversed(), compare),
            depth_bias: if case.depth.bias().is_on() { BiasSource::Pass } else { BiasSource::Off },
            depth_clamp: false,
            load: 0,
            snap_grid: camera.size.map(|side| case.depth.snap.map_or(0, |bits| side << (bits - 1))),
        };
        // In the order of the indices that `World::quad` gives.
        let mut programs = vec![main.clone()];
        if camera.projection.stage() == Stage::Hybrid {
            programs.push(Program {
                clip_z: ClipZ::VertexCurve,
                fragment: Fragment::Plain,
                ..main
            });
        }
        let target = case.target(Purpose::Measure(support.read));
        Ok(Pass {
            target: TargetSpec { format: support.format, ..target },
            clear_depth: camera.clear_depth(),
            programs,
            constants: self.world.constants(),
            bias: case.depth.bias(),
        })
    }
}
