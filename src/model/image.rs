//! The images of a model. Each is decoded when it is first sampled, since most never are.

use crate::text::show::quoted;
use std::io::Cursor;
use std::sync::OnceLock;

use glam::{DVec2, DVec4};

use super::files::{Found, GIT_LFS_CURE, is_git_lfs_pointer};
use crate::common::limits;
use crate::text::parse::Parsed;

/// Only the levels of an image up to this side are kept. They show as much as a verdict needs.
const LARGEST_SIDE: usize = 1024;

/// Where the bytes of an image or a buffer are.
#[derive(Debug)]
pub enum Location {
    Embedded(Vec<u8>),
    /// A file in a folder that may be read.
    File(Found),
}

/// Why an image has no texels.
#[derive(Clone, Debug)]
pub enum Fault {
    /// Its file is not on this computer.
    Absent(String),
    Unusable(String),
}

#[derive(Debug)]
pub struct Image {
    source: Result<Location, Fault>,
    /// From the largest to one pixel.
    levels: OnceLock<Result<Vec<Level>, Fault>>,
}

#[derive(Debug)]
struct Level {
    size: [usize; 2],
    texels: Vec<[u8; 4]>,
}

/// What a coordinate outside 0..1 means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Wrap {
    Repeat,
    Mirror,
    Clamp,
}

impl Wrap {
    fn apply(self, coordinate: f64) -> f64 {
        match self {
            Self::Repeat => coordinate.rem_euclid(1.0),
            Self::Mirror => 1.0 - (coordinate.rem_euclid(2.0) - 1.0).abs(),
            Self::Clamp => coordinate.clamp(0.0, 1.0),
        }
    }
}

impl Image {
    pub fn new(source: Result<Location, Fault>) -> Self {
        Self { source, levels: OnceLock::new() }
    }

    /// Why it could not be decoded, if it was needed.
    pub fn fault(&self) -> Option<&str> {
        let (Fault::Absent(cause) | Fault::Unusable(cause)) = self.levels.get()?.as_ref().err()?;
        Some(cause)
    }

    /// Whether it was needed, and its file is not there.
    pub fn is_absent(&self) -> bool {
        matches!(self.levels.get(), Some(Err(Fault::Absent(_))))
    }

    /// A note if it was needed, and may be another file that only has its name.
    pub fn stand_in(&self) -> Option<&str> {
        match (&self.source, self.levels.get()?) {
            (Ok(Location::File(found)), _) => found.stand_in.as_deref(),
            _ => None,
        }
    }

    /// The texel at `uv` as it is stored, from 0 to 1, in the level whose texels are about as wide as
    /// `footprint`. `None` if the image cannot be read.
    pub fn sample(&self, uv: DVec2, wrap: [Wrap; 2], footprint: f64) -> Option<DVec4> {
        let levels = self.levels.get_or_init(|| self.decode_levels()).as_ref().ok()?;
        let is_fine_enough =
            |level: &&Level| level.size[0].max(level.size[1]) as f64 * footprint < 2.0;
        let level = levels.iter().find(is_fine_enough).or(levels.last())?;
        let [x, y] = [0, 1].map(|axis| {
            let side = level.size[axis];
            ((wrap[axis].apply(uv[axis]) * side as f64) as usize).min(side - 1)
        });
        Some(DVec4::from(level.texels[y * level.size[0] + x].map(f64::from)) / 255.0)
    }

    fn decode_levels(&self) -> Result<Vec<Level>, Fault> {
        let mut level = match self.source.as_ref().map_err(Fault::clone)? {
            Location::Embedded(bytes) => decode(bytes).map_err(Fault::Unusable)?,
            Location::File(found) => decode_file(&found.path)?,
        };
        let mut levels = Vec::new();
        while level.size != [1, 1] {
            let smaller = level.halved();
            if level.size[0].max(level.size[1]) <= LARGEST_SIDE {
                levels.push(level);
            }
            level = smaller;
        }
        levels.push(level);
        Ok(levels)
    }
}

impl Level {
    /// `bytes` has grey, grey and alpha, RGB or RGBA for each pixel.
    fn new(size: [usize; 2], bytes: &[u8]) -> Parsed<Self> {
        let channels = bytes.len() / (size[0] * size[1]);
        let texel = |channels: &[u8]| match *channels {
            [grey] => Ok([grey, grey, grey, 255]),
            [grey, alpha] => Ok([grey, grey, grey, alpha]),
            [red, green, blue] => Ok([red, green, blue, 255]),
            [red, green, blue, alpha] => Ok([red, green, blue, alpha]),
            _ => Err("it has more than 4 channels".to_owned()),
        };
        if channels == 0 {
            return Err("it is cut short".to_owned());
        }
        Ok(Self { size, texels: bytes.chunks_exact(channels).map(texel).collect::<Parsed<_>>()? })
    }

    fn halved(&self) -> Self {
        let [width, height] = self.size;
        let size = self.size.map(|side| side.div_ceil(2));
        let mut texels = Vec::with_capacity(size[0] * size[1]);
        for y in (0..height).step_by(2) {
            let rows = [y, (y + 1).min(height - 1)].map(|y| &self.texels[y * width..][..width]);
            for x in (0..width).step_by(2) {
                let next = (x + 1).min(width - 1);
                let four = [rows[0][x], rows[0][next], rows[1][x], rows[1][next]];
                let sum = |channel: usize| {
                    four.iter().map(|texel| u16::from(texel[channel])).sum::<u16>()
                };
                texels.push(std::array::from_fn(|channel| ((sum(channel) + 2) / 4) as u8));
            }
        }
        Self { size, texels }
    }
}

fn checked_size(width: usize, height: usize) -> Parsed<[usize; 2]> {
    if !(1..=limits::IMAGE_PIXELS).contains(&width.saturating_mul(height)) {
        return Err(format!(
            "it has {width}x{height} pixels, and the limit is {}",
            limits::IMAGE_PIXELS
        ));
    }
    Ok([width, height])
}

fn damaged(error: impl std::fmt::Display) -> String {
    format!("it is damaged: {}", error.to_string().trim())
}

fn decode_file(path: &std::path::Path) -> Result<Level, Fault> {
    let name = quoted(&path.file_name().unwrap_or_default().to_string_lossy());
    let unusable = |cause: String| Fault::Unusable(format!("{cause} ({name})"));
    if path.metadata().is_ok_and(|file| file.len() > limits::IMAGE_BYTES) {
        return Err(unusable(format!("its file has more than {} bytes", limits::IMAGE_BYTES)));
    }
    let bytes = std::fs::read(path).map_err(|error| unusable(error.to_string()))?;
    if is_git_lfs_pointer(&bytes) {
        return Err(Fault::Absent(format!("{name} is a Git LFS pointer; {GIT_LFS_CURE}")));
    }
    decode(&bytes).map_err(unusable)
}

/// The first bytes tell the format. A file's name or its MIME type is often wrong.
fn decode(bytes: &[u8]) -> Parsed<Level> {
    match bytes {
        [0x89, b'P', b'N', b'G', ..] => decode_png(bytes),
        [0xff, 0xd8, ..] => decode_jpeg(bytes),
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => decode_webp(bytes),
        [b'B', b'M', ..] => decode_other(bytes, image::ImageFormat::Bmp),
        [b'D', b'D', b'S', b' ', ..] => decode_other(bytes, image::ImageFormat::Dds),
        [b'I', b'I', 42, 0, ..] | [b'M', b'M', 0, 42, ..] => {
            decode_other(bytes, image::ImageFormat::Tiff)
        }
        // TGA has no signature. These say whether it has a palette, and how it stores its pixels.
        [_, 0 | 1, 1..=3 | 9..=11, ..] => decode_other(bytes, image::ImageFormat::Tga),
        _ => Err("it is not PNG, JPEG, WebP, TGA, BMP, TIFF or DDS".to_owned()),
    }
}

fn decode_other(bytes: &[u8], format: image::ImageFormat) -> Parsed<Level> {
    let reader = || image::ImageReader::with_format(Cursor::new(bytes), format);
    let unread = |error: image::ImageError| format!("it cannot be decoded: {error}");
    let (width, height) = reader().into_dimensions().map_err(unread)?;
    let size = checked_size(width as usize, height as usize)?;
    Level::new(size, &reader().decode().map_err(unread)?.into_rgba8())
}

fn decode_png(bytes: &[u8]) -> Parsed<Level> {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info().map_err(damaged)?;
    checked_size(reader.info().width as usize, reader.info().height as usize)?;
    let mut pixels = vec![0; reader.output_buffer_size().unwrap_or(0)];
    let frame = reader.next_frame(&mut pixels).map_err(damaged)?;
    let size = checked_size(frame.width as usize, frame.height as usize)?;
    Level::new(size, &pixels[..frame.buffer_size()])
}

fn decode_jpeg(bytes: &[u8]) -> Parsed<Level> {
    let mut decoder = zune_jpeg::JpegDecoder::new(Cursor::new(bytes));
    decoder.decode_headers().map_err(damaged)?;
    let (width, height) = decoder.dimensions().unwrap_or_default();
    Level::new(checked_size(width, height)?, &decoder.decode().map_err(damaged)?)
}

fn decode_webp(bytes: &[u8]) -> Parsed<Level> {
    let mut decoder = image_webp::WebPDecoder::new(Cursor::new(bytes)).map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    let size = checked_size(width as usize, height as usize)?;
    let mut pixels = vec![0; decoder.output_buffer_size().unwrap_or(0)];
    decoder.read_image(&mut pixels).map_err(damaged)?;
    Level::new(size, &pixels)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fixture(name: &str) -> Vec<u8> {
        std::fs::read(format!("{}/tests/fixtures/images/{name}", env!("CARGO_MANIFEST_DIR")))
            .unwrap()
    }

    fn colour(bytes: Vec<u8>, u: f64, wrap: Wrap, footprint: f64) -> Option<DVec4> {
        let texel = Image::new(Ok(Location::Embedded(bytes))).sample(
            DVec2::new(u, 0.5),
            [wrap; 2],
            footprint,
        );
        texel.map(|texel| texel * 255.0)
    }

    const NAMES: [&str; 8] = [
        "palette.png",
        "rgb.jpg",
        "progressive.jpg",
        "lossy.webp",
        "lossless.webp",
        "rle.tga",
        "rgb.bmp",
        "lzw.tif",
    ];
    const LEFT: DVec4 = DVec4::new(200.0, 40.0, 30.0, 255.0);
    const RIGHT: DVec4 = DVec4::new(20.0, 60.0, 220.0, 255.0);

    #[test]
    fn every_format_is_sampled_with_its_wrapping_and_its_levels() {
        for name in NAMES {
            for (u, wrap, footprint, expected) in [
                (0.2, Wrap::Repeat, 0.0, LEFT),
                (0.8, Wrap::Repeat, 0.0, RIGHT),
                (1.2, Wrap::Repeat, 0.0, LEFT),
                (1.2, Wrap::Mirror, 0.0, RIGHT),
                (-0.2, Wrap::Clamp, 0.0, LEFT),
                (0.2, Wrap::Repeat, 1.0, LEFT.midpoint(RIGHT)),
            ] {
                let found = colour(fixture(name), u, wrap, footprint).unwrap();
                assert!(found.abs_diff_eq(expected, 6.0), "{name} at {u}: {found}");
            }
        }
    }

    #[test]
    fn an_image_past_the_limit_is_not_decoded() {
        let mut bytes = Vec::new();
        let mut writer = png::Encoder::new(&mut bytes, 9000, 9000).write_header().unwrap();
        writer.write_chunk(png::chunk::IDAT, &[]).unwrap();
        drop(writer);
        assert!(decode(&bytes).unwrap_err().contains("9000x9000 pixels"));
    }

    proptest::proptest! {
        #![proptest_config(crate::testing::seeded(500))]

        #[test]
        fn a_changed_byte_gives_a_texel_or_a_reason(
            name in proptest::sample::select(&NAMES[..]), at: proptest::sample::Index, value: u8,
        ) {
            let mut bytes = fixture(name);
            *at.get_mut(&mut bytes) = value;
            let image = Image::new(Ok(Location::Embedded(bytes)));
            let texel = image.sample(DVec2::ONE, [Wrap::Clamp; 2], 0.0);
            proptest::prop_assert_eq!(texel.is_none(), image.fault().is_some());
        }
    }
}
