//! How the library builds a depth state and a scene. Their fields come from the table of settings.

use crate::error::Result;
use crate::gpu::Bias;
use crate::projection::Format;
use crate::settings::{CaseSettings, DepthState, Scene, SceneKind};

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

    /// Level ground below the eye.
    pub fn ground() -> Self {
        Self { kind: SceneKind::Ground, ..Self::default() }
    }

    fn checked(self) -> Result<Self> {
        CaseSettings { scene: self.clone(), ..CaseSettings::default() }.check_ranges()?;
        Ok(self)
    }

    /// The same scene with the values that its kind fixes or gives by default.
    pub(super) fn completed(self) -> Self {
        Self {
            tilt: self.kind.fixed_tilt().unwrap_or(self.tilt),
            quad_size: self.quad_size.or(self.kind.default_quad_size()),
            ..self
        }
    }

    /// Whether many quads are cut by the edges of the screen.
    pub(crate) fn has_large_quads(&self) -> bool {
        self.quad_size.is_none_or(|size| size > 64.0)
    }
}
