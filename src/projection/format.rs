//! Depth formats and the spacing of the values that they hold.

use crate::text::names::named;

named! {
    /// A depth format.
    #[non_exhaustive]
    pub enum Format as "format" {
        /// 16 bits, fixed point.
        D16 = "d16" | "d16_unorm" | "vk_format_d16_unorm" | "dxgi_format_d16_unorm"
            | "depth16unorm" | "depth16" | "depth_component16" | "gl_depth_component16",
        /// 24 bits, fixed point.
        D24 = "d24" | "d24_unorm" | "x8_d24" | "d24x8" | "x8_d24_unorm_pack32"
            | "vk_format_x8_d24_unorm_pack32" | "depth24plus" | "depth24" | "depth_component24"
            | "gl_depth_component24",
        /// A 32-bit float.
        D32f = "d32f" | "d32" | "d32_sfloat" | "d32_float" | "vk_format_d32_sfloat"
            | "dxgi_format_d32_float" | "depth32float" | "depth32f" | "depth_component32f"
            | "gl_depth_component32f",
        /// 24 bits, fixed point, with stencil.
        D24s8 = "d24s8" | "d24_unorm_s8_uint" | "vk_format_d24_unorm_s8_uint"
            | "dxgi_format_d24_unorm_s8_uint" | "depth24plus-stencil8" | "depth24unorm_stencil8"
            | "depth24_stencil8" | "gl_depth24_stencil8",
        /// A 32-bit float, with stencil.
        D32fs8 = "d32fs8" | "d32s8" | "d32_sfloat_s8_uint" | "vk_format_d32_sfloat_s8_uint"
            | "dxgi_format_d32_float_s8x24_uint" | "depth32float-stencil8" | "depth32f_stencil8"
            | "gl_depth32f_stencil8",
    }
}

impl Format {
    /// The size of one sample, as Vulkan defines it. A device may pad it.
    pub(crate) fn bytes(self) -> u64 {
        match self {
            Self::D16 => 2,
            Self::D24 | Self::D24s8 | Self::D32f => 4,
            Self::D32fs8 => 5,
        }
    }

    /// The bits of a UNORM format; `None` for a float one.
    pub(crate) fn unorm_bits(self) -> Option<u32> {
        match self {
            Self::D16 => Some(16),
            Self::D24 | Self::D24s8 => Some(24),
            Self::D32f | Self::D32fs8 => None,
        }
    }

    /// The code that means 1.0 in a UNORM format.
    pub(crate) fn largest_code(self) -> Option<f64> {
        self.unorm_bits().map(|bits| f64::from((1u32 << bits) - 1))
    }

    /// Whether the format has a stencil aspect too.
    pub(crate) fn has_stencil(self) -> bool {
        matches!(self, Self::D24s8 | Self::D32fs8)
    }

    /// The spacing of the stored values around `depth`.
    pub(crate) fn spacing(self, depth: f64) -> f64 {
        match self.largest_code() {
            Some(code) => 1.0 / code,
            None => {
                // Nothing above 1 is stored, so the spacing at 1 is the one below it.
                let depth = (depth.abs() as f32).min(1f32.next_down());
                f64::from(depth.next_up()) - f64::from(depth)
            }
        }
    }

    /// The depth in a texel copied from an image. The top byte of a D24 texel is undefined.
    pub(crate) fn decode(self, texel: u32) -> f64 {
        match self.largest_code() {
            Some(code) => f64::from(texel & code as u32) / code,
            None => f64::from(f32::from_bits(texel)),
        }
    }
}
