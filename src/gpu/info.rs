//! A device as plain data, and every decision that is made from it. Nothing here calls Vulkan, so
//! the decisions can be tested on devices that are not present.

use serde::Serialize;

use crate::common::{Error, Result, refuse};
use crate::projection::{Clip, Format};
use crate::text::names::{fold, named};
use crate::text::show;

named! {
    /// The kind of a device, the best for measuring first.
    pub enum DeviceKind as "device type" {
        Discrete = "discrete",
        Integrated = "integrated",
        Virtual = "virtual",
        Other = "other",
        Software = "software",
    }
}

/// What a device can do with one depth format.
#[derive(Clone, Debug, Serialize)]
pub struct FormatInfo {
    /// depthbench's name for it.
    pub format: Format,
    /// Vulkan's name for it.
    pub vk_format: &'static str,
    /// Whether its depth can be copied to a buffer.
    pub copy: bool,
    /// The sample counts that it can be attached with.
    pub samples: Vec<u32>,
    /// The sample counts at which a shader can read it too.
    pub sampled: Vec<u32>,
}

/// A queue family that can draw and compute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct QueueInfo {
    /// The family's index.
    pub family: u32,
    /// The bits of a timestamp that count; 0 if it has none.
    pub timestamp_bits: u32,
}

/// A physical device.
#[derive(Clone, Debug, Serialize)]
#[allow(missing_docs, reason = "the keys are documented in docs/reference/columns.md")]
pub struct DeviceInfo {
    pub index: usize,
    pub name: String,
    pub driver: String,
    pub uuid: String,
    #[serde(rename = "type")]
    pub kind: DeviceKind,
    pub software: bool,
    /// Whether the driver works through Direct3D or Metal.
    pub translation_layer: bool,
    pub vendor_id: u32,
    pub device_id: u32,
    pub api_version: [u32; 3],
    /// Only those that can be attached.
    pub formats: Vec<FormatInfo>,
    pub colour_samples: Vec<u32>,
    pub standard_sample_locations: bool,
    pub subpixel_bits: u32,
    pub timestamps: bool,
    pub timestamp_period_ns: f32,
    pub queue: Option<QueueInfo>,
    pub pipeline_statistics: bool,
    pub depth_bias_clamp: bool,
    pub depth_clamp: bool,
    pub depth_bounds: bool,
    pub depth_clip_control: bool,
    pub depth_clamp_zero_one: bool,
    pub portability_subset: bool,
    pub max_size: [u32; 2],
    pub memory_bytes: u64,
    pub lazy_memory_types: u32,
}

/// What a case asks of a device.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Needs {
    pub format: Format,
    pub samples: u32,
    pub clip: Clip,
    pub bias_clamp: bool,
    pub depth_clamp: bool,
    pub depth_bounds: bool,
}

impl Needs {
    /// One sample per pixel in `format`, and no optional feature.
    pub fn plain(format: Format) -> Self {
        Self {
            format,
            samples: 1,
            clip: Clip::ZeroToOne,
            bias_clamp: false,
            depth_clamp: false,
            depth_bounds: false,
        }
    }
}

/// How depth gets back to the host.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DepthRead {
    /// Copied, bit for bit.
    Copy,
    /// Fetched by a shader, as a float.
    Sample,
}

/// How a device meets a case's needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Support {
    /// The format that is attached. Only `d24` may become another: `d24s8`, with the same depth.
    pub format: Format,
    /// Vulkan's name for it.
    pub vk_format: &'static str,
    /// `None` if depth can be tested and not read.
    pub read: Option<DepthRead>,
    /// Whether a shader can read depth.
    pub sampled: bool,
}

impl DeviceInfo {
    /// Why nothing can run on this device, if that is so.
    pub fn unusable(&self) -> Option<&'static str> {
        if self.api_version < [1, 1, 0] {
            Some("it does not have Vulkan 1.1")
        } else if self.memory_bytes == 0 {
            Some("it has no memory")
        } else {
            self.queue.is_none().then_some("it has no queue for graphics and compute")
        }
    }

    /// How the device meets `needs`, or why it does not. Nothing is ever substituted.
    pub fn support(&self, needs: Needs) -> std::result::Result<Support, String> {
        let Needs { format, samples, .. } = needs;
        let candidates = [Some(format), (format == Format::D24).then_some(Format::D24s8)];
        let mut attached = candidates
            .into_iter()
            .filter_map(|wanted| self.formats.iter().find(|info| Some(info.format) == wanted))
            .peekable();
        if attached.peek().is_none() {
            return Err(format!("the device has no {format} depth attachment"));
        }
        let info = attached
            .find(|info| info.samples.contains(&samples) && self.colour_samples.contains(&samples))
            .ok_or_else(|| format!("the device cannot render {format} with {samples} samples"))?;
        if samples > 1 && !self.standard_sample_locations {
            return Err("the device does not say where its samples are".to_owned());
        }
        if needs.clip == Clip::NegativeOneToOne && !self.depth_clip_control {
            return Err("clipping to -1..1 needs VK_EXT_depth_clip_control".to_owned());
        }
        if needs.bias_clamp && !self.depth_bias_clamp {
            return Err("a bias clamp needs the feature depthBiasClamp".to_owned());
        }
        if needs.depth_clamp && !self.depth_clamp {
            return Err("clamping depth needs the feature depthClamp".to_owned());
        }
        if needs.depth_bounds && !self.depth_bounds {
            return Err("the depth bounds test needs the feature depthBounds".to_owned());
        }
        let sampled = info.sampled.contains(&samples);
        // A multisampled image cannot be copied to a buffer.
        let copy = (info.copy && samples == 1).then_some(DepthRead::Copy);
        let read = copy.or(sampled.then_some(DepthRead::Sample));
        Ok(Support { format: info.format, vk_format: info.vk_format, read, sampled })
    }

    /// Refuses an image that the device cannot hold.
    pub fn check_size(&self, [width, height]: [u32; 2], bytes: u64) -> Result<()> {
        let [most_x, most_y] = self.max_size;
        if width > most_x || height > most_y {
            refuse!(
                "--size {width}x{height} is past the limit of {}; use {most_x}x{most_y} or less",
                self.name
            );
        }
        if bytes > self.memory_bytes {
            refuse!(
                "--size {width}x{height} needs {} MiB, and the limit of {} is {} MiB; lower \
                 --size or --msaa",
                bytes >> 20,
                self.name,
                self.memory_bytes >> 20
            );
        }
        Ok(())
    }

    /// The valid bits of a timestamp, if the device has timestamps.
    pub fn timestamp_bits(&self) -> Option<u32> {
        if self.timestamps { self.queue.map(|queue| queue.timestamp_bits) } else { None }
    }

    /// Milliseconds between two timestamps, across a wrap of the counter too. `None` if they cannot
    /// be true of a submission that took `wall_ms`: drivers have been known to stamp both at once,
    /// and to give a wrong period.
    pub fn elapsed_ms(&self, [start, end]: [u64; 2], period_ns: f32, wall_ms: f64) -> Option<f64> {
        let bits = self.timestamp_bits()?;
        let mask = u64::MAX.checked_shr(64u32.saturating_sub(bits))?;
        let ms = (end.wrapping_sub(start) & mask) as f64 * f64::from(period_ns) / 1e6;
        (ms > 0.0 && ms <= 1.05 * wall_ms).then_some(ms)
    }
}

/// Of the families that can draw and compute, the first with timestamps, or else the first.
pub fn choose_queue(families: &[QueueInfo]) -> Option<QueueInfo> {
    families.iter().find(|family| family.timestamp_bits > 0).or(families.first()).copied()
}

/// The index of the device that `wanted` names, or with none the best.
pub fn choose_device(devices: &[DeviceInfo], wanted: Option<&str>) -> Result<usize> {
    let named = |device: &&DeviceInfo| {
        let Some(wanted) = wanted.map(str::trim) else { return true };
        // A number that is no index may be part of a name, as 4090 is.
        if let Some(index) = wanted.parse::<usize>().ok().filter(|index| *index < 100) {
            return device.index == index;
        }
        let part = fold(wanted).replace("lavapipe", "llvmpipe");
        !part.is_empty()
            && (fold(&device.uuid) == part
                || [&device.name, &device.driver].iter().any(|text| fold(text).contains(&part)))
    };
    // A translation layer often gives the native device's name inside its own. The loader's order
    // varies, so of two alike the one that can measure more is taken.
    let rank = |d: &&DeviceInfo| {
        let is_exact = wanted.is_some_and(|wanted| fold(wanted) == fold(&d.name));
        let preference =
            (d.software, d.translation_layer, d.kind, std::cmp::Reverse(d.formats.len()));
        (!is_exact, d.unusable().is_some(), preference)
    };
    let best = devices.iter().filter(named).min_by_key(rank);
    let Some(device) = best else {
        let list: Vec<_> = devices.iter().map(|d| format!("{} ({})", d.index, d.name)).collect();
        refuse!(
            "--device: {} matches no device; choose one of {}",
            show::quoted(wanted.unwrap_or_default()),
            list.join(", ")
        );
    };
    match device.unusable() {
        Some(why) => Err(Error::Device(format!(
            "{} cannot be used: {why}; update its driver, or choose another with --device",
            device.name
        ))),
        None => Ok(device.index),
    }
}
