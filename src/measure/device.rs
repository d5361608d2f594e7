//! An open device, on which cases can be prepared for rendering.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::prepared::{Unusable, needs};
use super::probe::{Feature, Violations};
use super::resolve::{Abilities, Resolved};
use super::scene::{Trials, World};
use super::snapping::SteepQuads;
use super::tiles::Tiles;
use super::{PreparedCase, self_test};
use crate::common::{Error, Result, limits, refuse};
use crate::gpu::{DeviceOptions, Gpu, Needs, Purpose, Renderer, Support};
use crate::input::{Case, Experiment, Plan, UserShader};
use crate::projection::{Curve, CurveFault, Format, SampledCurve};
use crate::results::Status;

/// An open Vulkan device. Opening one takes time, so keep it for many questions.
#[non_exhaustive]
pub struct Device {
    pub(crate) gpu: Gpu,
    /// The latest is last.
    sampled: Mutex<Vec<SampledShader>>,
    snaps: OnceLock<bool>,
    /// For each format that has been measured, whether its test has more bits than it stores.
    more_bits: Mutex<Vec<(Format, bool)>>,
    /// The second logical device shares them.
    violations: Arc<Violations>,
    second: OnceLock<Box<Self>>,
}

/// A user's depth function, sampled between two planes.
struct SampledShader {
    shader: Arc<UserShader>,
    planes: [f64; 2],
    curve: Arc<SampledCurve>,
}

impl Device {
    /// Opens the best GPU, or else a software device.
    ///
    /// # Errors
    /// [`Error::Device`] if there is no Vulkan loader, driver or usable device, or if the
    /// device renders a simple scene wrongly.
    pub fn open() -> Result<Self> {
        Self::with_options(&DeviceOptions::default())
    }

    /// Opens the device with this index, UUID or name, as `--device` takes it.
    ///
    /// # Errors
    /// As [`Self::open`], and [`Error::Input`] if no device matches.
    pub fn open_named(name: &str) -> Result<Self> {
        let options = DeviceOptions { device: Some(name.to_owned()), ..DeviceOptions::default() };
        Self::with_options(&options)
    }

    /// The name that the driver gives the device.
    pub fn name(&self) -> &str {
        &self.gpu.info().name
    }

    pub(crate) fn with_options(options: &DeviceOptions) -> Result<Self> {
        Self::tested(Gpu::open(options)?)
    }

    /// `gpu`, once it has passed the self-test.
    pub(crate) fn tested(gpu: Gpu) -> Result<Self> {
        self_test::draws_correctly(&mut Renderer::new(&gpu)?)?;
        log::info!("the device is open, and has passed its self-test");
        Ok(Self::new(gpu))
    }

    fn new(gpu: Gpu) -> Self {
        Self {
            gpu,
            sampled: Mutex::default(),
            snaps: OnceLock::new(),
            more_bits: Mutex::default(),
            violations: Arc::default(),
            second: OnceLock::new(),
        }
    }

    /// Finishes checking `plan`, and only then calls `open` for a device.
    pub(crate) fn for_plan(plan: &Plan, open: impl FnOnce() -> Result<Self>) -> Result<Self> {
        for case in &plan.cases {
            Trials::check_possible(&World::new(case))?;
        }
        let device = open()?;
        for case in &plan.cases {
            let is_timed = plan.runs(Experiment::Timing);
            device.check_size(
                case,
                if is_timed { case.timed_purpose() } else { Purpose::Measure(None) },
            )?;
        }
        Ok(device)
    }

    /// Refuses an image that this device cannot hold.
    pub(crate) fn check_size(&self, case: &Case, purpose: Purpose) -> Result<()> {
        let is_supported = self.gpu.info().support(needs(case)).is_ok();
        let bytes = if is_supported { case.target(purpose).bytes() } else { 0 };
        self.gpu.info().check_size(case.camera.size, bytes)
    }

    /// `case` as this device renders it.
    pub(crate) fn resolve(&self, case: &Case) -> Result<Resolved> {
        let has_d24 = self.gpu.info().formats.iter().any(|f| f.format.unorm_bits() == Some(24));
        Resolved::new(case, Abilities { has_d24, snaps: self.snaps_vertices()? })
    }

    /// The same, but it fails if the case cannot be rendered.
    pub(crate) fn usable_case(&self, case: &Case, purpose: Purpose) -> Result<Resolved> {
        let resolved = self.resolve(case)?;
        self.check_size(&resolved.case, purpose)?;
        if let Err(unusable) = self.prepare(&resolved.case, 1, 0)?.support {
            return Err(self.refusal(&case.name(), unusable));
        }
        Ok(resolved)
    }

    /// Fails unless `features` work in `format` with this many samples.
    pub(crate) fn require(&self, features: &[Feature], format: Format, samples: u32) -> Result<()> {
        match self.violations.first(&self.gpu, features, format, samples)? {
            Some(reason) => {
                Err(self.refusal(format.name(), Unusable { status: Status::Faulty, reason }))
            }
            None => Ok(()),
        }
    }

    fn refusal(&self, what: &str, Unusable { status, reason }: Unusable) -> Error {
        let device = self.name();
        Error::Device(match status {
            Status::Faulty => format!(
                "{what} cannot be measured on {device}: {reason}. Update the driver, or choose \
                 another with --device; `depthbench probe` shows all that it gets wrong"
            ),
            _ => {
                format!("{what} is unsupported on {device}: {reason}; change the case, or --device")
            }
        })
    }

    /// The device that a second thread should use. A software driver sets up the triangles of one
    /// logical device on one core, so there the second thread gets a logical device of its own.
    pub(crate) fn for_second_thread(&self) -> Result<&Self> {
        if !self.gpu.info().software {
            return Ok(self);
        }
        if let Some(second) = self.second.get() {
            return Ok(second);
        }
        let violations = self.violations.clone();
        let opened = Self { violations, ..Self::new(self.gpu.open_again()?) };
        Ok(self.second.get_or_init(|| Box::new(opened)))
    }

    /// Whether the device snaps vertices as coarsely as a GPU does, or more. It is measured once.
    pub(crate) fn snaps_vertices(&self) -> Result<bool> {
        if let Some(snaps) = self.snaps.get() {
            return Ok(*snaps);
        }
        // The steps of D16 are fine enough for this.
        let mut renderer = Renderer::new(&self.gpu)?;
        let mut tiles = Tiles::in_d16(&mut renderer)?;
        let snaps = SteepQuads::render(&mut tiles)?.snapped_bits().is_some();
        Ok(*self.snaps.get_or_init(|| snaps))
    }

    /// Prepares `case` for rows of `trials` trials from `seed`. The features that it uses are probed.
    pub(crate) fn prepare(&self, case: &Case, trials: u32, seed: u64) -> Result<PreparedCase> {
        let mut world = World::new(case);
        if let Some(shader) = &case.camera.settings.shader {
            let camera = &mut world.case.camera;
            camera.curve = Some(self.sample(shader, case, [camera.lens.near, camera.lens.far])?);
            for part in &mut camera.parts {
                part.curve = Some(self.sample(shader, case, [part.near, part.far])?);
            }
        }
        let mut prepared = PreparedCase::new(world, self.gpu.info(), trials, seed);
        let Ok(support) = prepared.support else { return Ok(prepared) };
        let features = Feature::used_by(prepared.case());
        let violation = |features: &[Feature]| {
            self.violations.first(&self.gpu, features, support.format, case.depth.msaa)
        };
        if let Some(reason) = violation(&features)? {
            prepared.support = Err(Unusable { status: Status::Faulty, reason });
            return Ok(prepared);
        }
        prepared.tests_more_bits = self.tests_more_bits(support)?;
        prepared.can_clear_patches =
            self.gpu.info().software && violation(&[Feature::ClearInPass])?.is_none();
        Ok(prepared)
    }

    /// It is measured once for each format.
    fn tests_more_bits(&self, support: Support) -> Result<bool> {
        let mut known = self.more_bits.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, answer)) = known.iter().find(|(format, _)| *format == support.format) {
            return Ok(*answer);
        }
        let single_sample = self.gpu.info().support(Needs::plain(support.format));
        let renderer = &mut Renderer::new(&self.gpu)?;
        let answer = self_test::tests_more_bits(renderer, single_sample.map_err(Error::Device)?)?;
        log::info!("{} is tested at more bits than it stores: {answer}", support.format);
        known.push((support.format, answer));
        Ok(answer)
    }

    /// Has the device evaluate the user's function between two planes.
    fn sample(&self, shader: &Arc<UserShader>, case: &Case, planes: [f64; 2]) -> Result<Curve> {
        let path = &shader.path;
        let mut sampled = self.sampled.lock().unwrap_or_else(PoisonError::into_inner);
        let curve = match sampled.iter().find(|own| own.planes == planes && own.shader == *shader) {
            Some(known) => known.curve.clone(),
            None => {
                let inputs = SampledCurve::inputs(planes[0], planes[1]);
                let function = &shader.program.forward;
                let outputs = Renderer::new(&self.gpu)?.evaluate(function, &inputs, planes)?;
                let curve = SampledCurve::new(&inputs, &outputs).map_err(|e| unusable(path, e))?;
                let curve = Arc::new(curve);
                if sampled.len() > limits::FRUSTA as usize {
                    sampled.remove(0);
                }
                sampled.push(SampledShader {
                    shader: shader.clone(),
                    planes,
                    curve: curve.clone(),
                });
                curve
            }
        };
        if case.depth.conservative && (curve.is_reversed() || !curve.is_monotonic()) {
            refuse!(
                "--conservative needs depth that rises with distance, and that of {path} does \
                 not; drop --conservative"
            );
        }
        Ok(Curve::Sampled(curve))
    }
}

fn unusable(path: &str, fault: CurveFault) -> Error {
    let reason = match fault {
        CurveFault::NotFinite { z, depth } => format!("it returns {depth} at z = {z}"),
        CurveFault::Flat => "clamped to 0..1, it is the same at the near and the far plane".into(),
    };
    Error::Input(format!("`depth` in {path} must map near..far into 0..1, but {reason}"))
}

impl std::fmt::Debug for Device {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Device").field("name", &self.name()).finish_non_exhaustive()
    }
}
