//! An open device, and cases set up on it.

use std::sync::{Arc, Mutex, PoisonError};

use super::describe;
use crate::config::{Case, Compare, Experiment, Plan};
use crate::error::{Error, Result};
use crate::gpu::{
    ClipZ, Fragment, Gpu, Needs, Pass, Program, Purpose, Renderer, Spirv, Support, TargetSpec,
    Test, UserProgram,
};
use crate::projection::{Curve, SampledCurve, Stage};
use crate::results::CaseColumns;
use crate::scene::{Constants, Trials, World};

/// A device, and what all the cases of a plan share on it.
pub struct Lab {
    /// The device.
    pub gpu: Gpu,
    user: Option<UserProgram>,
    /// The user's function as last sampled, with its near and far planes.
    sampled: Mutex<Option<([f64; 2], Arc<SampledCurve>)>>,
}

/// A case, ready to render.
#[derive(Clone)]
pub struct Rig {
    /// Its geometry.
    pub world: World,
    /// What each of its rows starts with.
    pub columns: Arc<CaseColumns>,
    /// How the device meets its needs, or why it does not.
    pub support: std::result::Result<Support, String>,
    /// The user's own way back from depth to distance.
    pub inverse: Option<Spirv>,
    fragment: Fragment,
    constants: Constants,
}

impl Lab {
    /// Finishes checking `plan`, and only then calls `open` for a device.
    pub fn new(plan: &Plan, open: impl FnOnce() -> Result<Gpu>) -> Result<Self> {
        for case in &plan.cases {
            Trials::check_possible(&World::new(case, None))?;
        }
        let shader = plan.cases.iter().find_map(|case| case.shader.as_deref());
        let user = shader.map(UserProgram::compile).transpose()?;
        let gpu = open()?;
        let purpose =
            if plan.runs(Experiment::Timing) { Purpose::Time } else { Purpose::Measure(None) };
        for case in &plan.cases {
            let spec =
                TargetSpec { format: case.format, size: case.size, samples: case.msaa, purpose };
            let supported = gpu.info().support(needs(case)).is_ok();
            gpu.info().check_size(case.size, if supported { spec.bytes() } else { 0 })?;
        }
        Ok(Self { gpu, user, sampled: Mutex::default() })
    }

    /// Sets up `case` for rows of `trials` trials from `seed`.
    pub fn rig(&self, case: &Case, trials: u32, seed: u64) -> Result<Rig> {
        let support = self.gpu.info().support(needs(case));
        let vk_format = support.as_ref().map_or("", |support| support.vk_format);
        let user = self.user.as_ref().filter(|_| case.shader.is_some());
        let world = World::new(case, user.map(|user| self.sample(user, case)).transpose()?);
        let fragment = match user {
            Some(user) => Fragment::User(user.fragment[usize::from(case.conservative)].clone()),
            None if case.conservative => Fragment::Conservative,
            None if case.projection.writes_depth() => Fragment::Depth,
            None => Fragment::Plain,
        };
        Ok(Rig {
            columns: Arc::new(describe::columns(case, self.gpu.info(), vk_format, trials, seed)),
            inverse: user.and_then(|user| user.inverse.clone()),
            constants: world.constants(),
            world,
            support,
            fragment,
        })
    }

    /// Has the device evaluate the user's function from near to far.
    fn sample(&self, user: &UserProgram, case: &Case) -> Result<Curve> {
        let planes = [case.lens.near, case.lens.far];
        let path = case.shader.as_ref().map_or("", |shader| &shader.path);
        let mut last = self.sampled.lock().unwrap_or_else(PoisonError::into_inner);
        let curve = match &*last {
            Some((sampled_for, curve)) if *sampled_for == planes => curve.clone(),
            _ => {
                let inputs = SampledCurve::inputs(planes[0], planes[1]);
                let outputs = Renderer::new(&self.gpu)?.evaluate(&user.forward, &inputs, planes)?;
                let curve = SampledCurve::new(&inputs, &outputs).map_err(|why| {
                    Error::Input(format!(
                        "`depth` in {path} must map near..far into 0..1, and {why}"
                    ))
                })?;
                last.insert((planes, Arc::new(curve))).1.clone()
            }
        };
        if case.conservative && (curve.is_reversed() || !curve.is_monotonic()) {
            return Err(Error::Input(format!(
                "--conservative needs depth that rises with distance, and that of {path} does \
                 not; drop --conservative"
            )));
        }
        Ok(Curve::Sampled(curve))
    }
}

fn needs(case: &Case) -> Needs {
    Needs {
        format: case.format,
        samples: case.msaa,
        clip: case.clip,
        bias_clamp: case.bias.clamp != 0.0,
    }
}

impl Rig {
    /// The case.
    pub fn case(&self) -> &Case {
        &self.world.case
    }

    /// The pass that draws the case with `compare` into ids, and depth that can be read.
    pub fn pass(&self, compare: Compare) -> Result<Pass> {
        let (case, camera) = (self.case(), &self.world.camera);
        let support = self.support.clone().map_err(Error::Device)?;
        let (near, far) = (camera.lens.near, camera.lens.far);
        let program = Program {
            curve: camera.curve.as_ref().map_or(0, |curve| curve.for_shader(near, far).0),
            clip_z: match case.projection.stage() {
                Stage::Matrix => ClipZ::Matrix,
                Stage::Vertex => ClipZ::VertexCurve,
                _ if case.conservative => ClipZ::LowerBound,
                Stage::Fragment | Stage::Hybrid => ClipZ::UnderCurve,
            },
            fragment: self.fragment.clone(),
            separate: case.transform.is_separate(),
            clip: case.clip,
            test: Test { reversed: camera.is_reversed(), or_equal: compare == Compare::OrEqual },
            depth_bias: case.bias.is_on(),
            load: 0,
        };
        let beyond = (case.projection.stage() == Stage::Hybrid).then(|| Program {
            clip_z: ClipZ::VertexCurve,
            fragment: Fragment::Plain,
            ..program.clone()
        });
        let purpose = Purpose::Measure(support.read);
        let target =
            TargetSpec { format: support.format, size: case.size, samples: case.msaa, purpose };
        Ok(Pass { target, program, beyond, constants: self.constants, bias: case.bias })
    }
}
