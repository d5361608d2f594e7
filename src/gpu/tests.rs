//! The decisions about devices, on made-up ones; and the guards around a real one.

use ash::vk;

use super::commands::Commands;
use super::info::{DeviceKind, FormatInfo, QueueInfo, choose_device, choose_queue};
use super::memory::Buffer;
use super::*;
use crate::projection::{Clip, Format};

/// The least that Vulkan 1.1 allows: its D24 can be attached and no more.
fn minimal() -> DeviceInfo {
    let format = |format, readable: bool| FormatInfo {
        format,
        vk_format: describe::vk_format(format).1,
        copy: readable,
        samples: vec![1, 4],
        sampled: if readable { vec![1, 4] } else { Vec::new() },
    };
    DeviceInfo {
        index: 0,
        name: "Minimal".into(),
        driver: "none".into(),
        uuid: "00112233-4455-6677-8899-aabbccddeeff".into(),
        kind: DeviceKind::Integrated,
        software: false,
        translation_layer: false,
        vendor_id: 0,
        device_id: 0,
        api_version: [1, 1, 0],
        formats: vec![
            format(Format::D16, true),
            format(Format::D24, false),
            format(Format::D24s8, false),
        ],
        colour_samples: vec![1, 4],
        standard_sample_locations: false,
        subpixel_bits: 4,
        timestamps: false,
        timestamp_period_ns: 0.0,
        queue: Some(QueueInfo { family: 0, timestamp_bits: 0 }),
        pipeline_statistics: false,
        depth_bias_clamp: false,
        depth_clamp: false,
        depth_bounds: false,
        depth_clip_control: false,
        depth_clamp_zero_one: false,
        portability_subset: false,
        max_size: [4096; 2],
        memory_bytes: 128 << 20,
        lazy_memory_types: 0,
    }
}

/// Like RADV: everything but D24.
fn amd_like() -> DeviceInfo {
    let format = |format| FormatInfo {
        format,
        copy: true,
        samples: vec![1, 2, 4, 8],
        sampled: vec![1, 2, 4, 8],
        vk_format: describe::vk_format(format).1,
    };
    DeviceInfo {
        index: 1,
        name: "Radeon-like 7900".into(),
        uuid: "11111111-1111-1111-1111-111111111111".into(),
        kind: DeviceKind::Discrete,
        formats: [Format::D16, Format::D32f, Format::D32fs8].map(format).to_vec(),
        colour_samples: vec![1, 2, 4, 8],
        standard_sample_locations: true,
        timestamps: true,
        timestamp_period_ns: 10.0,
        queue: Some(QueueInfo { family: 0, timestamp_bits: 64 }),
        depth_bias_clamp: true,
        depth_clamp: true,
        depth_bounds: true,
        depth_clip_control: true,
        ..minimal()
    }
}

/// Like MoltenVK on an Intel Mac: D24 only with stencil.
fn moltenvk_like() -> DeviceInfo {
    let mut device =
        DeviceInfo { name: "Metal-like".into(), portability_subset: true, ..amd_like() };
    device.formats.push(FormatInfo {
        format: Format::D24s8,
        vk_format: "D24_UNORM_S8_UINT",
        ..device.formats[0].clone()
    });
    device
}

fn needs(format: Format, samples: u32) -> Needs {
    Needs { samples, ..Needs::plain(format) }
}

#[test]
fn a_missing_d24_is_unsupported_and_never_a_float() {
    for format in [Format::D24, Format::D24s8] {
        assert!(amd_like().support(needs(format, 1)).unwrap_err().contains(format.name()));
    }
    assert_eq!(
        moltenvk_like().support(needs(Format::D24, 1)).unwrap().vk_format,
        "D24_UNORM_S8_UINT"
    );
    assert_eq!(minimal().support(needs(Format::D24, 1)).unwrap().vk_format, "X8_D24_UNORM_PACK32");
    assert!(minimal().support(needs(Format::D32f, 1)).is_err());
}

#[test]
fn depth_is_copied_if_it_can_be_and_else_sampled_or_left() {
    let read =
        |device: DeviceInfo, format, samples| device.support(needs(format, samples)).unwrap().read;
    assert_eq!(read(minimal(), Format::D16, 1), Some(DepthRead::Copy));
    assert_eq!(read(amd_like(), Format::D32f, 8), Some(DepthRead::Sample));
    assert_eq!(read(minimal(), Format::D24, 1), None);
}

#[test]
fn a_missing_feature_makes_only_the_cases_that_need_it_unsupported() {
    let plain = needs(Format::D16, 1);
    for (needs, reason) in [
        (Needs { clip: Clip::NegativeOneToOne, ..plain }, "VK_EXT_depth_clip_control"),
        (Needs { bias_clamp: true, ..plain }, "depthBiasClamp"),
        (Needs { depth_clamp: true, ..plain }, "depthClamp"),
        (Needs { depth_bounds: true, ..plain }, "depthBounds"),
        (Needs { samples: 8, ..plain }, "8 samples"),
        (Needs { samples: 4, ..plain }, "where its samples are"),
    ] {
        assert!(minimal().support(needs).unwrap_err().contains(reason));
        assert!(amd_like().support(needs).is_ok());
    }
}

#[test]
fn an_image_past_the_devices_limits_is_bad_input() {
    assert!(minimal().check_size([4096, 4096], 80 << 20).is_ok());
    for (size, bytes, limit) in
        [([7680, 4320], 0, "4096x4096"), ([4096, 4096], 200 << 20, "128 MiB")]
    {
        let error = minimal().check_size(size, bytes).unwrap_err();
        assert!(error.exit_code() == 2 && error.to_string().contains(limit), "{error}");
    }
}

#[test]
fn timestamps_wrap_at_their_valid_bits() {
    let with = |timestamp_bits| DeviceInfo {
        queue: Some(QueueInfo { family: 0, timestamp_bits }),
        ..amd_like()
    };
    let elapsed = |bits, stamps| with(bits).elapsed_ms(stamps, 10.0, 1.5);
    assert_eq!(elapsed(36, [(1 << 36) - 40_000, 60_000]), Some(1.0));
    assert_eq!(elapsed(64, [u64::MAX - 49_999, 50_000]), Some(1.0));
    assert_eq!(elapsed(64, [7, 7]), None, "one shared stamp is not a time of zero");
    assert_eq!(elapsed(64, [8, 7]), None, "nor is an end before its start 58 centuries");
    assert_eq!(elapsed(64, [0, 4_100_000]), None, "a frame cannot outlast its submission");
    assert_eq!(minimal().elapsed_ms([0, 9], 1.0, 1.0), None);
}

#[test]
fn the_queue_is_one_with_timestamps_if_there_is_any() {
    let families =
        [(0, 0), (2, 36)].map(|(family, timestamp_bits)| QueueInfo { family, timestamp_bits });
    assert_eq!(
        [2, 1, 0].map(|count| choose_queue(&families[..count]).map(|q| q.family)),
        [Some(2), Some(0), None]
    );
}

#[test]
fn the_best_usable_device_is_chosen_unless_one_is_named() {
    let software = DeviceInfo {
        index: 2,
        name: "llvmpipe".into(),
        kind: DeviceKind::Software,
        software: true,
        uuid: "2".into(),
        ..minimal()
    };
    let old = DeviceInfo { index: 3, name: "Old".into(), api_version: [1, 0, 9], ..amd_like() };
    let devices = [software, old, minimal(), amd_like()];
    let wanted = [
        None,
        Some("2"),
        Some("MINI"),
        Some("7900"),
        Some("lavapipe"),
        Some("00112233445566778899AABBCCDDEEFF"),
    ];
    assert_eq!(wanted.map(|wanted| choose_device(&devices, wanted).unwrap()), [1, 2, 0, 1, 2, 0]);
    assert_eq!(
        choose_device(&devices[..2], None).unwrap(),
        2,
        "software beats a device without Vulkan 1.1"
    );
    assert_eq!(
        ["old", "9", "nvidia", ""]
            .map(|w| choose_device(&devices, Some(w)).unwrap_err().exit_code()),
        [3, 2, 2, 2]
    );
}

#[test]
fn a_native_driver_goes_before_a_translation_layer_and_an_exact_name_before_a_part() {
    let named = |index, name: &str| DeviceInfo { index, name: name.into(), ..amd_like() };
    let layer =
        DeviceInfo { translation_layer: true, ..named(0, "Microsoft Direct3D12 (RX 7900)") };
    let native =
        DeviceInfo { formats: Vec::new(), kind: DeviceKind::Integrated, ..named(1, "RX 7900") };
    let software =
        DeviceInfo { software: true, kind: DeviceKind::Software, ..named(2, "llvmpipe") };
    let null = DeviceInfo { memory_bytes: 0, ..named(3, "null") };
    let mut devices = vec![layer, software, null];
    assert_eq!(choose_device(&devices, None).unwrap(), 0);
    assert_eq!(choose_device(&devices, Some("null")).unwrap_err().exit_code(), 3);
    devices.push(native);
    assert_eq!(choose_device(&devices, None).unwrap(), 1);
    devices.push(named(4, "RX 7900 XT"));
    let wanted = ["rx 7900", "7900", "direct3d"];
    assert_eq!(wanted.map(|name| choose_device(&devices, Some(name)).unwrap()), [1, 4, 0]);
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn synchronisation_validation_is_really_on() {
    let gpu = Gpu::open(&DeviceOptions { validate: true, ..DeviceOptions::default() }).unwrap();
    let buffer = Buffer::download(&gpu.device, vk::BufferUsageFlags::TRANSFER_DST).unwrap();
    let outcome = Commands::new(&gpu.device).unwrap().run(|recorder| {
        for value in [1, 2] {
            // SAFETY: each fill is valid; with no barrier between them, only their order is
            // unknown.
            unsafe { recorder.device.cmd_fill_buffer(recorder.buffer, *buffer.raw, 0, 4, value) };
        }
    });
    assert!(outcome.unwrap_err().to_string().contains("WRITE_AFTER_WRITE"));
}

#[test]
fn the_push_constants_fit_every_device() {
    assert!(size_of::<Constants>() <= 128);
}
