//! What the typed value of any setting can do.

use std::sync::Arc;
use std::time::Duration;

use glam::DVec3;

use super::{Baseline, Experiment, PolygonOffset, Repeated, SceneKind, ShadowBias, UserShader};
use crate::engine::{Engine, Filter, Light, Platform};
use crate::input::paste::{PastedMatrix, StorageOrder};
use crate::projection::{Api, Clip, Compare, Format, Handedness, Positions, Projection, Transform};
use crate::text::show;
use crate::text::units::Unit;

/// The text that takes an optional setting away again.
pub const UNSET: &str = "none";

/// The value of a setting.
pub trait Value {
    /// The text that gives this value on the command line.
    fn text(&self) -> String;

    /// The numbers in it, which must lie in the setting's range.
    fn numbers(&self) -> Vec<f64> {
        Vec::new()
    }

    /// Takes the value away, if it is optional.
    fn unset(&mut self) {}
}

impl<T: Value> Value for Option<T> {
    fn text(&self) -> String {
        self.as_ref().map_or(UNSET.to_owned(), T::text)
    }

    fn numbers(&self) -> Vec<f64> {
        self.as_ref().map_or(Vec::new(), T::numbers)
    }

    fn unset(&mut self) {
        *self = None;
    }
}

impl<T: Value> Value for Vec<T> {
    fn text(&self) -> String {
        self.iter().map(T::text).collect::<Vec<_>>().join(",")
    }

    fn numbers(&self) -> Vec<f64> {
        self.iter().flat_map(T::numbers).collect()
    }
}

impl Value for f64 {
    fn text(&self) -> String {
        show::number(*self)
    }

    fn numbers(&self) -> Vec<f64> {
        vec![*self]
    }
}

/// Two numbers are a width and a height.
impl<const N: usize> Value for [f64; N] {
    fn text(&self) -> String {
        self.map(show::number).join(if N == 2 { "x" } else { "," })
    }

    fn numbers(&self) -> Vec<f64> {
        self.to_vec()
    }
}

impl Value for [u32; 2] {
    fn text(&self) -> String {
        self.map(f64::from).text()
    }

    fn numbers(&self) -> Vec<f64> {
        self.map(f64::from).numbers()
    }
}

impl Value for DVec3 {
    fn text(&self) -> String {
        self.to_array().text()
    }

    fn numbers(&self) -> Vec<f64> {
        self.to_array().numbers()
    }
}

impl Value for PolygonOffset {
    fn text(&self) -> String {
        show::numbers(&self.numbers())
    }

    fn numbers(&self) -> Vec<f64> {
        vec![self.factor, self.units]
    }
}

impl Value for Repeated {
    fn text(&self) -> String {
        self.0.join(Self::SEPARATOR)
    }
}

impl Value for ShadowBias {
    fn text(&self) -> String {
        self.flag_text()
    }

    fn numbers(&self) -> Vec<f64> {
        vec![self.amount()]
    }
}

impl Value for PastedMatrix {
    fn text(&self) -> String {
        self.numbers.text()
    }

    fn numbers(&self) -> Vec<f64> {
        self.numbers.numbers()
    }
}

impl Value for Duration {
    fn text(&self) -> String {
        format!("{}s", show::number(self.as_secs_f64()))
    }
}

impl Value for Arc<UserShader> {
    fn text(&self) -> String {
        self.path.clone()
    }
}

macro_rules! values_written_by_display {
    ($($type:ty),+) => {$(
        impl Value for $type {
            fn text(&self) -> String {
                self.to_string()
            }
        }
    )+};
}

values_written_by_display!(bool, u32, u64, String, Baseline, Compare, Experiment, SceneKind);
values_written_by_display!(Api, Engine, Filter, Light, Platform, Positions, Unit);
values_written_by_display!(Clip, Format, Handedness, Projection, StorageOrder, Transform);
