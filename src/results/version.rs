//! Which runs were measured in the same way.

use super::{CaseColumns, Manifest};

/// The version of this build.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The number of the method, which run.json records. Raise it only when a change moves rows, and
/// then say in [`Method::agrees_with`] which rows those are.
pub const METHOD: u32 = 2;

/// The way in which the rows of a run were measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Method(u32);

impl Method {
    pub const CURRENT: Self = Self(METHOD);
    /// That of version 0.1, which drew ground only from just behind the eye to the far plane.
    const WITH_OLD_GROUND: Self = Self(0);

    /// That before split frusta. It drew the frustum of Cesium's preset whole.
    const WITHOUT_SPLITS: Self = Self(1);

    /// Whether both render the same samples for `case`.
    pub fn agrees_with(self, other: Self, case: &CaseColumns) -> bool {
        let is_whole = case.split_at.is_empty();
        let for_this_case = |method| match method {
            Self::WITH_OLD_GROUND if is_whole && !case.is_ground() => Self(2),
            Self::WITHOUT_SPLITS if is_whole => Self(2),
            other => other,
        };
        for_this_case(self) == for_this_case(other)
    }

    pub fn has_old_ground(self) -> bool {
        self == Self::WITH_OLD_GROUND
    }
}

impl Manifest {
    /// `None` if the run records no method, and is not from a version that was released without.
    pub fn method(&self) -> Option<Method> {
        match self.version.as_str() {
            "0.1.0" => Some(Method::WITH_OLD_GROUND),
            "0.2.0" | "0.3.0" => Some(Method::WITHOUT_SPLITS),
            _ => self.method.map(Method),
        }
    }

    /// Whether its version may have made other cases from the same preset and unit. Before 0.3 a preset
    /// was a fixed list of flags. That changed the cases of a preset with a unit, an API, an orthographic
    /// camera or reversed-Z; of Cesium and Unreal 4; and of log depth with a unit.
    pub fn has_old_presets(&self) -> bool {
        ["0.1.0", "0.2.0"].contains(&self.version.as_str())
    }
}
