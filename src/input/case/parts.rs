//! How the library builds a depth state and a scene. Their fields come from the table of settings.

use super::Subject;
use crate::common::Result;
use crate::gpu::Bias;
use crate::input::settings::{CaseSettings, DepthState, Scene, SceneKind};
use crate::projection::Format;

/// The side in pixels of a quad that just covers the 4x4 pixels that are judged.
const SMALL_QUAD: f64 = 6.0;

impl DepthState {
    /// A depth buffer in `format`, with one sample per pixel and no depth bias.
    pub fn new(format: Format) -> Self {
        Self { format, ..Self::default() }
    }

    /// The same state with a depth bias on the nearer surface, as `vkCmdSetDepthBias` takes it:
    /// toward the eye is negative, and under reversed-Z positive.
    ///
    /// # Errors
    /// [`Error::Input`](crate::Error::Input) if a factor is not finite, or is absurdly large.
    pub fn with_bias(self, constant: f64, slope: f64) -> Result<Self> {
        let depth = Self { bias_constant: constant, bias_slope: slope, ..self };
        CaseSettings { depth: depth.clone(), ..CaseSettings::default() }.check_ranges()?;
        Ok(depth)
    }

    /// The format of the depth buffer.
    pub fn format(&self) -> Format {
        self.format
    }

    pub(crate) fn remove_bias(&mut self) {
        self.bias_constant = 0.0;
        self.bias_slope = 0.0;
        self.polygon_offset = None;
    }

    /// Turns the sign of a bias that was given as Vulkan takes it.
    pub(crate) fn turn_bias(&mut self) {
        for part in [&mut self.bias_constant, &mut self.bias_slope, &mut self.bias_clamp] {
            *part = -*part + 0.0;
        }
    }

    pub(crate) fn halve_bias(&mut self) {
        self.bias_constant /= 2.0;
        self.bias_slope /= 2.0;
        if let Some(offset) = &mut self.polygon_offset {
            offset.factor /= 2.0;
            offset.units /= 2.0;
        }
    }

    pub(crate) fn bias(&self) -> Bias {
        Bias { constant: self.bias_constant, slope: self.bias_slope, clamp: self.bias_clamp }
    }
}

impl Scene {
    /// Surfaces whose normal is `tilt` degrees off the view axis; at 0 they face the eye.
    ///
    /// # Errors
    /// [`Error::Input`](crate::Error::Input) if `tilt` is not from 0 to 90.
    pub fn wall(tilt: f64) -> Result<Self> {
        Self { tilt, ..Self::default() }.checked()
    }

    /// Level ground all around the eye, in one quad of 4 km.
    pub fn ground() -> Self {
        Self { kind: SceneKind::Ground, ..Self::default() }
    }

    /// Lines that are `width` pixels wide, on faces at every angle. They need no gap, and a depth bias
    /// is that of the faces.
    ///
    /// # Errors
    /// [`Error::Input`](crate::Error::Input) if `width` is not from 0.5 to 32.
    pub fn lines(width: f64) -> Result<Self> {
        Self { kind: SceneKind::Lines, line_width: Some(width), ..Self::default() }.checked()
    }

    /// Two surfaces that cross at `angle` degrees. The gap of a question about them is ignored.
    ///
    /// # Errors
    /// [`Error::Input`](crate::Error::Input) if `angle` is not above 0 and at most 90.
    pub fn crossing(angle: f64) -> Result<Self> {
        Self { kind: SceneKind::Crossing, angle: Some(angle), ..Self::default() }.checked()
    }

    /// The same scene with a rear surface that is one quad of `side` metres, drawn whole as an
    /// engine draws it. For a tessellated surface, give the side of one cell.
    ///
    /// # Errors
    /// [`Error::Input`](crate::Error::Input) if `side` is not above 0.
    pub fn with_surface_size(self, side: f64) -> Result<Self> {
        Self { surface_size: Some(side), quad_size: None, ..self }.checked()
    }

    fn checked(self) -> Result<Self> {
        CaseSettings { scene: self.clone(), ..CaseSettings::default() }.check_ranges()?;
        Ok(self)
    }

    /// The same scene with the values that its kind fixes or gives by default.
    pub(super) fn completed(self) -> Self {
        let (quad_size, surface_size) = match (self.quad_size, self.surface_size) {
            (None, None) => match self.kind.default_surface_size() {
                Some(size) => (None, Some(size)),
                None => (Some(SMALL_QUAD), None),
            },
            given => given,
        };
        let (line_width, angle) = match self.subject() {
            Subject::Lines(lines) => (Some(lines.width), None),
            Subject::Crossing(crossing) => (None, Some(crossing.angle)),
            Subject::Wall(_) | Subject::Ground(_) | Subject::Sky(_) => (None, None),
        };
        let tilt = self.kind.fixed_tilt().unwrap_or(self.tilt);
        Self { tilt, quad_size, surface_size, line_width, angle, ..self }
    }

    pub(crate) fn use_small_quads(&mut self) {
        self.quad_size = Some(SMALL_QUAD);
        self.surface_size = None;
    }

    /// Whether many quads are cut by the edges of the screen.
    pub(crate) fn has_large_quads(&self) -> bool {
        self.quad_size.is_none_or(|size| size > 64.0)
    }
}
