//! A sheet as source code to paste.

use super::{Rows, Sheet, formula};
use crate::text::names::named;

named! {
    /// A language to paste into.
    pub enum Language as "language" {
        Glsl = "glsl",
        Hlsl = "hlsl",
        Wgsl = "wgsl",
        Rust = "rust" | "rs",
        Cpp = "cpp" | "c++" | "cxx",
    }
}

impl Language {
    /// The f32 nearest to `value`.
    pub(super) fn literal(self, value: f64) -> String {
        format!(
            "{:?}{}",
            value as f32 + 0.0,
            if matches!(self, Self::Hlsl | Self::Cpp) { "f" } else { "" }
        )
    }

    pub(super) fn call(self, function: &str, argument: &str) -> String {
        match self {
            Self::Rust => format!("f32::{function}({argument})"),
            Self::Cpp => format!("std::{function}({argument})"),
            _ => format!("{function}({argument})"),
        }
    }

    /// HLSL's constructor takes rows; the others take columns.
    fn matrix(self, name: &str, rows: &Rows) -> String {
        let line = |i: usize| {
            let numbers = [0, 1, 2, 3]
                .map(|j| self.literal(if self == Self::Hlsl { rows[i][j] } else { rows[j][i] }));
            if self == Self::Rust {
                format!("    [{}]", numbers.join(", "))
            } else {
                format!("    {}", numbers.join(", "))
            }
        };
        let body = [0, 1, 2, 3].map(line).join(",\n");
        match self {
            Self::Glsl => format!("const mat4 {name} = mat4(\n{body});\n"),
            Self::Hlsl => format!("static const float4x4 {name} = float4x4(\n{body});\n"),
            Self::Wgsl => format!("const {name} = mat4x4<f32>(\n{body});\n"),
            Self::Rust => format!("pub const {name}: [[f32; 4]; 4] = [\n{body},\n];\n"),
            Self::Cpp => format!("constexpr float {name}[16] = {{\n{body}}};\n"),
        }
    }

    fn constant(self, name: &str, value: f64) -> String {
        let value = self.literal(value);
        match self {
            Self::Glsl => format!("const float {name} = {value};"),
            Self::Hlsl => format!("static const float {name} = {value};"),
            Self::Wgsl => format!("const {name}: f32 = {value};"),
            Self::Rust => format!("pub const {name}: f32 = {value};"),
            Self::Cpp => format!("constexpr float {name} = {value};"),
        }
    }

    /// A function of those of `parameters` that `body` uses.
    fn function(self, name: &str, parameters: &[&str], body: &str) -> String {
        let typed_after = matches!(self, Self::Wgsl | Self::Rust);
        let used = parameters.iter().filter(|parameter| body.contains(**parameter));
        let list =
            used.map(|p| if typed_after { format!("{p}: f32") } else { format!("float {p}") });
        let list = list.collect::<Vec<_>>().join(", ");
        match self {
            Self::Glsl | Self::Hlsl => format!("float {name}({list}) {{\n    return {body};\n}}\n"),
            Self::Cpp => format!("inline float {name}({list}) {{\n    return {body};\n}}\n"),
            Self::Wgsl => format!("fn {name}({list}) -> f32 {{\n    return {body};\n}}\n"),
            Self::Rust => format!("pub fn {name}({list}) -> f32 {{\n    {body}\n}}\n"),
        }
    }
}

impl Sheet {
    /// The matrices, the clear value and the formulas, in `language`.
    pub fn code(&self, language: Language) -> String {
        let layout = match language {
            Language::Hlsl => "Each line is a row; use mul(matrix, vector)",
            _ => "Each line is a column; use matrix * vector",
        };
        let mut text = format!("// {}.\n// {layout}.\n", self.title());
        text.extend(self.notes.iter().map(|note| format!("// Note: {note}.\n")));
        let (depth, distance) = formula::formulas(&self.case, &self.lens, language);
        if language == Language::Cpp && depth.is_some() {
            text += "#include <cmath>\n";
        }
        for (name, rows) in self.matrices() {
            text +=
                &format!("\n{}", language.matrix(&name.to_uppercase().replace(' ', "_"), &rows));
        }
        text += &format!(
            "\n{} // Compare with {}.\n",
            language.constant("CLEAR_DEPTH", self.clear),
            self.compare
        );
        if let Some(depth) = depth {
            text +=
                "\n// The depth to write, clamped to 0..1, for a distance along the view axis.\n";
            text += &language.function("distance_to_depth", &["z"], &depth);
        }
        text += "\n// The distance along the view axis, for a depth as stored, from 0 to 1.\n";
        text + &language.function("depth_to_distance", &["depth", "ndc_x", "ndc_y"], &distance)
    }
}
