//! The rows of `depthbench probe`.

use super::Status;
use super::columns::{Cell, Column, Columns, columns};

columns! {
    /// What one probe found in one format.
    #[derive(serde::Serialize)]
    pub struct ProbeRow {
        /// The depth format.
        format: String,
        /// What was asked of the driver.
        probe: String,
        /// `ok`, or `unsupported` if the device cannot attach or read the format.
        status: Status,
        /// The pattern that the measurement fits, `unknown` if none, or `not applicable`.
        result: String,
        /// The number behind the result, if there is one.
        value: Option<f64>,
        /// The evidence in words.
        detail: String,
        /// The device's name.
        device: String,
        /// The driver's name and version.
        driver: String,
        /// The Vulkan format that was attached.
        vk_format: String,
    }
}
