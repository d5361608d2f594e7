//! The rows of probe.csv, which belong to no case.

use super::Status;
use super::columns::{Cell, CellKind, Column, Columns, columns};
use super::write::csv_line;
use crate::text::parse::Parsed;

/// The answer of one probe.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum ProbeResult {
    /// The driver does what the specification says.
    #[serde(rename = "conforms")]
    Conforms,
    /// It does not.
    #[serde(rename = "violation")]
    Violation,
    /// No known pattern fits.
    #[serde(rename = "unknown")]
    Unknown,
    /// The question has no meaning for the format.
    #[serde(rename = "not applicable")]
    NotApplicable,
    /// The format is unsupported.
    #[default]
    #[serde(rename = "")]
    NotMeasured,
    /// The name of the pattern that fits.
    #[serde(untagged)]
    Pattern(String),
}

impl From<&str> for ProbeResult {
    fn from(pattern: &str) -> Self {
        Self::Pattern(pattern.to_owned())
    }
}

impl std::fmt::Display for ProbeResult {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(serde_json::json!(self).as_str().unwrap_or_default())
    }
}

impl Cell for ProbeResult {
    const KIND: CellKind = CellKind::Text;

    fn write(&self) -> String {
        self.to_string().write()
    }

    fn read(text: &str) -> Parsed<Self> {
        serde_json::from_value(String::read(text)?.to_lowercase().into())
            .map_err(|error| error.to_string())
    }
}

columns! {
    /// What one probe found in one format.
    #[derive(serde::Serialize)]
    pub struct ProbeRow {
        /// The depth format.
        format: String,
        /// What was asked of the driver.
        probe: String,
        /// `ok` if the probe ran, `unsupported` if the device lacks something that it needs, or
        /// `faulty` if it relies on a rule that the driver violates.
        status: Status,
        /// For a rule, `conforms` or `violation`. For a choice, the pattern that fits, or `unknown`. Or
        /// `not applicable`.
        result: ProbeResult,
        /// The number behind the result. For a rule, the RMS of how far its depths were from the expected ones.
        value: Option<f64>,
        /// The evidence in words.
        detail: String,
        /// The device's name.
        device: String,
        /// The driver's name and version.
        driver: String,
        /// The Vulkan format that was attached.
        vk_format: String,
        /// For a rule: the section of the Vulkan specification that fixes the answer.
        clause: String,
    }
}

impl ProbeRow {
    /// The name of the file.
    pub(crate) const FILE: &str = "probe.csv";

    pub(crate) fn header_line() -> Vec<u8> {
        csv_line(Self::COLUMNS.iter().map(|column| column.name))
    }

    pub(crate) fn line(&self) -> Vec<u8> {
        csv_line(self.cells())
    }

    /// Its result, or the status that says why it has none.
    pub(crate) fn outcome(&self) -> String {
        if self.status == Status::Ok { self.result.to_string() } else { self.status.to_string() }
    }

    pub(crate) fn is_violation(&self) -> bool {
        self.result == ProbeResult::Violation
    }
}
