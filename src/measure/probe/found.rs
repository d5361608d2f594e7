//! The result of one probe.

use crate::results::ProbeResult;

/// What a probe found.
#[derive(Clone, Debug, PartialEq)]
pub struct Found {
    pub result: ProbeResult,
    pub value: Option<f64>,
    pub detail: String,
}

impl Found {
    pub fn new(
        result: impl Into<ProbeResult>,
        value: Option<f64>,
        detail: impl Into<String>,
    ) -> Self {
        Self { result: result.into(), value, detail: detail.into() }
    }

    pub fn not_applicable(why: &str) -> Self {
        Self::new(ProbeResult::NotApplicable, None, why)
    }
}
