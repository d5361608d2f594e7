//! The result of one probe.

/// The result when no known pattern fits.
pub const UNKNOWN: &str = "unknown";
/// The result when the question has no meaning for the format.
pub const NOT_APPLICABLE: &str = "not applicable";

/// What a probe found.
#[derive(Clone, Debug, PartialEq)]
pub struct Found {
    pub result: String,
    pub value: Option<f64>,
    pub detail: String,
}

impl Found {
    pub fn new(result: impl Into<String>, value: Option<f64>, detail: impl Into<String>) -> Self {
        Self { result: result.into(), value, detail: detail.into() }
    }

    pub fn not_applicable(why: &str) -> Self {
        Self::new(NOT_APPLICABLE, None, why)
    }
}
