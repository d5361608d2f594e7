//! The list of devices.

use crate::gpu::DeviceInfo;
use crate::text::show::{Grid, number, printable};

/// A paragraph for each device.
pub fn text(devices: &[DeviceInfo]) -> String {
    devices.iter().map(paragraph).collect::<Vec<_>>().join("\n")
}

fn paragraph(device: &DeviceInfo) -> String {
    let yes = |has: bool| if has { "yes" } else { "no" }.to_owned();
    let join = |numbers: &[u32], between| {
        numbers.iter().map(u32::to_string).collect::<Vec<_>>().join(between)
    };
    let formats: Vec<_> = device.formats.iter().map(|info| info.format.name()).collect();
    let timestamps = match device.timestamp_bits() {
        Some(bits) => {
            let period = number(crate::text::show::round_to(device.timestamp_period_ns.into(), 5));
            format!("{bits} bits, {period} ns a tick")
        }
        None => yes(false),
    };
    let facts = [
        ("driver", format!("{}, Vulkan {}", device.driver, join(&device.api_version, "."))),
        ("translation layer", yes(device.translation_layer)),
        ("UUID", device.uuid.clone()),
        ("depth formats", formats.join(", ")),
        ("samples", join(&device.colour_samples, ", ")),
        ("subpixel bits", device.subpixel_bits.to_string()),
        ("timestamps", timestamps),
        ("fragment counts", yes(device.pipeline_statistics)),
        ("clip -1..1", yes(device.depth_clip_control)),
        ("largest image", join(&device.max_size, "x")),
    ];
    let unusable = device.unusable().map(|why| ("cannot be used", why.to_owned()));
    let grid = Grid::of_facts(facts.into_iter().chain(unusable));
    format!("{}: {} ({})\n{}", device.index, printable(&device.name), device.kind, grid.plain())
}
