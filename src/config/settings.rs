//! Every setting, declared once: flags, TOML keys, `--help` and `init` all come from this table.

use crate::text::{names, show};

/// The shape of a setting's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// One value.
    One,
    /// Comma-separated values, which make a sweep.
    List,
    /// A path or a name, taken as it is.
    Text,
    /// True if the flag is present.
    Switch,
    /// A switch that can also be swept, as `=false,true`.
    Switches,
}

/// One setting.
#[derive(Debug)]
pub struct Setting {
    /// The flag without its dashes, and the TOML key.
    pub key: &'static str,
    /// The shape of the value.
    pub kind: Kind,
    /// What `--help` calls the value.
    pub value: &'static str,
    /// The value unless another is given.
    pub default: Option<&'static str>,
    /// The commands that take it: `r`un, `c`heck, `m`atrix, `v`iew, `p`robe.
    pub commands: &'static str,
    /// The heading that it stands under.
    pub group: &'static str,
    /// One line of help.
    pub help: &'static str,
}

impl Setting {
    /// The words of a command line that give this setting the value `text`.
    pub fn words(&self, text: &str) -> Vec<String> {
        match self.kind {
            Kind::Switch | Kind::Switches if text == "true" => vec![format!("--{}", self.key)],
            Kind::Switch | Kind::Switches => vec![format!("--{}={text}", self.key)],
            _ => vec![format!("--{}", self.key), text.to_owned()],
        }
    }
}

macro_rules! settings {
    ($($group:literal {
        $($key:literal $kind:ident $value:literal $default:literal $commands:literal $help:literal)+
    })+) => {
        &[$($(Setting {
            key: $key,
            kind: Kind::$kind,
            value: $value,
            default: if $default.is_empty() { None } else { Some($default) },
            commands: $commands,
            group: $group,
            help: $help,
        },)+)+]
    };
}

/// All settings, in the order that `--help` shows them.
pub const SETTINGS: &[Setting] = settings! {
    "Depth" {
        "preset" Text "NAME" "" "rcmv"
            "An engine's defaults; `depthbench presets` lists them"
        "projection" List "NAME" "standard,reversed,infinite,reversed-infinite,log" "rcmv"
            "standard, reversed, infinite, reversed-infinite, log, log-vertex, log-hybrid, \
             log-ratio, log-offset, linear, ortho or reversed-ortho"
        "format" List "NAME" "d16,d24,d32f" "rcv" "d16, d24, d32f, d24s8 or d32fs8"
        "near" List "LENGTH" "0.1" "rcmv" "Distance of the near plane"
        "far" List "LENGTH" "10000" "rcmv"
            "Distance of the far plane; for an infinite projection, only the end of the scene"
        "clip" List "RANGE" "zero-to-one" "rcmv" "zero-to-one, or negative-one-to-one as in OpenGL"
        "compare" List "TEST" "strict" "rcv"
            "The application's depth test, strict or or-equal: for sky, pictures and timing"
        "log-c" List "C" "1" "rcmv" "The constant C of log, log-vertex and log-hybrid"
        "epsilon" List "E" "0" "rcmv"
            "How far an infinite projection keeps infinity from the clear value, such as 2^-16"
        "hybrid-threshold" List "LENGTH" "100" "rcv"
            "log-hybrid writes fragment depth for quads that reach nearer than this"
        "conservative" Switches "BOOL" "false" "rcv"
            "Declare fragment depth as depth_greater, so that early-Z can stay on"
        "bias-constant" List "UNITS" "0" "rcv"
            "Constant depth bias of the nearest layer, signed as Vulkan takes it: negative is \
             toward the eye, unless depth is reversed"
        "bias-slope" List "FACTOR" "0" "rcv" "Slope-scaled depth bias, signed likewise"
        "bias-clamp" List "DEPTH" "0" "rcv" "Limit of the bias, signed likewise; 0 is no limit"
        "msaa" List "N" "1" "rc" "Samples per pixel, each judged: 1, 2, 4, 8 or 16"
        "matrix" One "NUMBERS" "" "rcv" "Your own projection matrix: 16 numbers, as pasted"
        "matrix-order" Text "ORDER" "" "rcmv"
            "row-major or column-major, if the numbers alone do not tell"
        "shader" Text "FILE" "" "rcv"
            "Your own GLSL `float depth(float z, float near, float far)`; needs the cargo \
             feature `glsl`"
    }
    "Camera" {
        "fov" List "ANGLE" "60" "rcmv" "Vertical field of view, in degrees or as 0.8rad"
        "fov-x" List "ANGLE" "" "rcmv" "Horizontal field of view, instead"
        "near-size" One "WxH" "" "rcmv" "Width and height of the near plane, instead"
        "frustum" One "L,R,B,T" "" "rcmv" "Left, right, bottom and top of the near plane, instead"
        "ortho-height" List "LENGTH" "10" "rcmv" "Height of an orthographic view"
        "size" List "WxH" "1920x1080" "rcm" "Image size in pixels"
        "aspect" One "RATIO" "" "m" "Width over height, as 1.5 or 16:9, instead of that of --size"
        "handedness" List "HAND" "right" "rcmv" "right (the view looks down -Z) or left (+Z)"
        "transform" List "NAME" "precomposed" "rcv"
            "precomposed, separate, camera-relative or camera-relative-separate"
        "origin" One "X,Y,Z" "0,0,0" "rcmv" "The eye's position in the world"
        "look" One "X,Y,Z" "0.53,-0.31,-0.79" "rcmv" "The direction that the eye looks in"
        "look-at" One "X,Y,Z" "" "rcmv" "A point to look at, instead"
        "up" One "X,Y,Z" "" "rcmv" "The up direction: +Y, or +Z when looking along Y"
        "oblique" List "ANGLE" "" "rcmv" "Tilt the near plane by this angle"
        "oblique-distance" One "LENGTH" "" "rcmv"
            "Where the tilted plane crosses the view axis, if not at --near"
        "oblique-plane" One "A,B,C,D" "" "rcmv"
            "A near plane in the world, such as a mirror: Ax + By + Cz + D >= 0 is kept"
    }
    "Scene" {
        "scene" List "NAME" "stack" "rc"
            "stack; ground, from behind the eye to the horizon; or sky, at infinity"
        "distance" List "LENGTH" "" "rcv"
            "Along the view axis. `run` takes a list or A..B:N (log-spaced) or A..B:N:lin, and by \
             default 32 values from 2 near to 0.9 far"
        "gap" List "LENGTH" "0.0001,0.001,0.01,0.1,1" "rcv" "Between layers, along their normal"
        "tilt" List "ANGLE" "30" "rc" "Between the layers' normal and the view axis"
        "quad-size" List "PIXELS" "" "rc"
            "Side of a quad on the screen: by default 6, or for ground the whole plane"
        "layers" List "N" "2" "rc" "Quads in a stack"
        "trials" One "N" "256" "rc" "Stacks for each row"
        "seed" One "N" "1" "rc" "The source of all randomness"
    }
    "Timing" {
        "overdraw" List "N" "8" "r" "Full-screen layers in a timed frame"
        "shader-load" List "N" "0" "r" "Iterations of extra work for each fragment"
        "frames" One "N" "" "r" "Time exactly this many frames of each case, not until stable"
        "time-budget" One "TIME" "20s" "r" "Stop waiting for stable times after this long"
        "baseline" Text "CASE" "" "r"
            "What costs are relative to: PROJECTION in the same format, or PROJECTION/FORMAT; by \
             default standard"
    }
    "Run" {
        "only" List "NAME" "precision,fighting,timing" "r" "The experiments to run"
        "device" Text "DEVICE" "" "rcvp"
            "Index, UUID or part of the name; by default the best GPU, software last"
        "validate" Switch "BOOL" "false" "rcvp"
            "Run under Khronos validation, synchronisation included; an error fails the run"
        "out" Text "DIR" "" "r"
            "By default a new folder under results/; `-` with one --only streams that CSV"
        "force" Switch "BOOL" "false" "r" "Replace the files of an earlier run in --out"
        "dump-depth" Switch "BOOL" "false" "r" "Save the raw depth and its truth as .npy files"
        "report" Switch "BOOL" "true" "r" "Write report.html and its pictures"
    }
};

/// Settings that say where and how to run, and not what to measure.
pub const LOCAL: [&str; 4] = ["device", "validate", "out", "force"];

/// Settings that a user's own matrix fixes.
pub const FROM_MATRIX: [&str; 10] = [
    "projection",
    "near",
    "far",
    "epsilon",
    "fov",
    "fov-x",
    "near-size",
    "frustum",
    "ortho-height",
    "handedness",
];

/// The other settings that say the same thing as `key` in another way. Setting one drops the rest.
pub fn rivals(key: &str) -> impl Iterator<Item = &'static str> {
    const GROUPS: [&[&str]; 3] = [
        &["fov", "fov-x", "near-size", "frustum"],
        &["look", "look-at"],
        &["oblique", "oblique-plane"],
    ];
    let group = GROUPS.into_iter().find(|group| group.contains(&key)).unwrap_or_default();
    group.iter().copied().filter(move |other| *other != key)
}

/// The setting with exactly this key.
pub fn exact(key: &str) -> Option<&'static Setting> {
    SETTINGS.iter().find(|setting| setting.key == key)
}

/// The setting that `key` names in any case and with any separators.
pub fn find(key: &str) -> Result<&'static Setting, String> {
    let folded = names::fold(key);
    SETTINGS.iter().find(|setting| names::fold(setting.key) == folded).ok_or_else(|| {
        let nearest = names::nearest(key, SETTINGS.iter().map(|s| (s.key, s.key)));
        format!(
            "unknown key {}; did you mean `{}`?",
            show::quoted(key),
            nearest.unwrap_or_default()
        )
    })
}
