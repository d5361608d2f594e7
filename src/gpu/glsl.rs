//! SPIR-V, and the compiling of a user's depth function into it.

use std::sync::Arc;

use crate::text::parse::Parsed;

/// The checked-in SPIR-V of this name.
macro_rules! spirv {
    ($name:literal) => {
        $crate::gpu::Spirv::Builtin(
            $name,
            include_bytes!(concat!("../../shaders/spv/", $name, ".spv")),
        )
    };
}
pub(super) use spirv;

/// A shader that shaderc compiled, ahead of time or just now.
#[derive(Clone, Debug)]
pub enum Spirv {
    /// A checked-in file's name and bytes.
    Builtin(&'static str, &'static [u8]),
    /// Compiled at run time.
    #[cfg_attr(not(feature = "glsl"), expect(dead_code))]
    Compiled(Arc<[u32]>),
}

impl Spirv {
    pub(super) fn words(&self) -> Vec<u32> {
        match self {
            Self::Builtin(_, bytes) => {
                bytes.as_chunks().0.iter().map(|word| u32::from_le_bytes(*word)).collect()
            }
            Self::Compiled(words) => words.to_vec(),
        }
    }

    fn identity(&self) -> &[u8] {
        match self {
            Self::Builtin(name, _) => name.as_bytes(),
            Self::Compiled(words) => bytemuck::cast_slice(words),
        }
    }

    /// The compute shader that takes the logarithm to base 2 of each input.
    pub fn log2() -> Self {
        spirv!("log2")
    }
}

impl PartialEq for Spirv {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Spirv {}

impl std::hash::Hash for Spirv {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

/// A user's shader, compiled for each of its uses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UserProgram {
    /// The fragment shader: plain, and with conservative depth.
    pub fragment: [Spirv; 2],
    /// A compute shader that evaluates `depth`.
    pub forward: Spirv,
    /// One that evaluates `inverse_depth`, if the user wrote it.
    pub inverse: Option<Spirv>,
}

#[cfg(not(feature = "glsl"))]
impl UserProgram {
    /// Says how to get a build that can compile.
    pub fn compile(_path: &str, _source: &str) -> Parsed<Self> {
        Err(String::from(
            "this needs a GLSL compiler, and this build has none. Install again with `cargo \
             install --path . --features glsl`; that needs the Vulkan SDK, or cmake, Python and a \
             C++ compiler",
        ))
    }
}

#[cfg(feature = "glsl")]
impl UserProgram {
    /// Compiles the user's text into the project's own shaders. Needs no device.
    pub fn compile(path: &str, source: &str) -> Parsed<Self> {
        use shaderc::ShaderKind::{Compute, Fragment};
        const LAYER: &str = include_str!("../../shaders/layer.frag");
        const EVALUATE: &str = include_str!("../../shaders/evaluate.comp");
        let forward = compile(path, source, EVALUATE, Compute, &[("FUNCTION", "depth")])?;
        let writes = [("USER_SHADER", ""), ("WRITE_DEPTH", ""), ("CONSERVATIVE", "")];
        let fragment = [
            compile(path, source, LAYER, Fragment, &writes[..2])?,
            compile(path, source, LAYER, Fragment, &writes)?,
        ];
        let mut code = source.lines().filter_map(|line| line.split("//").next());
        let inverse = code
            .any(|line| line.split_whitespace().collect::<String>().contains("floatinverse_depth("))
            .then(|| compile(path, source, EVALUATE, Compute, &[("FUNCTION", "inverse_depth")]));
        Ok(Self { fragment, forward, inverse: inverse.transpose()? })
    }
}

#[cfg(feature = "glsl")]
fn compile(
    path: &str,
    user_source: &str,
    host: &str,
    kind: shaderc::ShaderKind,
    defines: &[(&str, &str)],
) -> Parsed<Spirv> {
    const OUR_NAME: &str = "depthbench";
    const USER_NAME: &str = "<your shader>";
    let host = host
        .replace("#version 450", "")
        .replace("#include \"constants.glsl\"", include_str!("../../shaders/constants.glsl"))
        .replace("#include \"curve.glsl\"", include_str!("../../shaders/curve.glsl"));
    // The user's #version goes, and its line stays, so that errors keep their numbers.
    let is_version = |line: &str| line.trim_start().starts_with("#version");
    let user: Vec<_> = user_source.lines().map(|l| if is_version(l) { "" } else { l }).collect();
    let source = format!(
        "#version 450\n#line 1 \"{USER_NAME}\"\n{}\n#line 1 \"{OUR_NAME}\"\n{host}",
        user.join("\n")
    );

    let broken = |error| format!("cannot start shaderc: {error}");
    let mut options = shaderc::CompileOptions::new().map_err(broken)?;
    options.set_target_env(shaderc::TargetEnv::Vulkan, shaderc::EnvVersion::Vulkan1_1 as u32);
    defines.iter().for_each(|(name, value)| options.add_macro_definition(name, Some(value)));
    let compiler = shaderc::Compiler::new().map_err(broken)?;
    let words: Arc<[u32]> = compiler
        .compile_into_spirv(&source, kind, OUR_NAME, "main", Some(&options))
        .map_err(|error| {
            let log = match error {
                shaderc::Error::CompilationError(_, log) => log,
                other => other.to_string(),
            };
            let advice = if log.contains(USER_NAME) {
                ""
            } else {
                "\nThe file must define `float depth(float z, float near, float far)`, and no \
                 main"
            };
            let log = log.trim_end().replace(USER_NAME, path);
            format!("{path} does not compile:\n{log}{advice}")
        })?
        .as_binary()
        .into();
    check_interface(path, &words, kind == shaderc::ShaderKind::Compute)?;
    Ok(Spirv::Compiled(words))
}

/// Refuses a shader that declares resources or needs features of its own: a pipeline that does not
/// provide them would be undefined.
#[cfg(feature = "glsl")]
fn check_interface(path: &str, words: &[u32], compute: bool) -> Parsed<()> {
    // Numbers from the SPIR-V specification.
    const OP_CAPABILITY: u32 = 17;
    const OP_DECORATE: u32 = 71;
    const CAPABILITY_SHADER: u32 = 1;
    const DECORATION_BINDING: u32 = 33;
    let (mut bindings, mut features) = (0, 0);
    let mut rest = words.get(5..).unwrap_or_default();
    while let Some((instruction, next)) =
        rest.first().and_then(|first| rest.split_at_checked((first >> 16).max(1) as usize))
    {
        match (instruction[0] & 0xffff, &instruction[1..]) {
            (OP_CAPABILITY, [capability]) if *capability != CAPABILITY_SHADER => features += 1,
            (OP_DECORATE, [_, DECORATION_BINDING, ..]) => bindings += 1,
            _ => {}
        }
        rest = next;
    }
    if features > 0 || bindings > if compute { 2 } else { 0 } {
        return Err(format!(
            "{path} declares a uniform, a buffer or a texture, or uses an optional feature such as \
             double; write constants instead, and keep to float and int"
        ));
    }
    Ok(())
}
