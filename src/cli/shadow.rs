//! `depthbench shadow`

use std::path::Path;

use clap::{ArgMatches, Command};

use super::help::Help;
use super::{flags, open_device, output};
use crate::commands::shadow::{ShadowQuestion, ShadowSettings, ShadowVerdict};
use crate::common::Result;
use crate::input::Command::Shadow;
use crate::input::{Key, Settings};
use crate::results::{Output, check_replaceable, check_writable, write_whole};

const HELP: Help = Help {
    command: Shadow,
    main: &[
        "preset",
        "map",
        "width",
        "shadow-distance",
        "cascades",
        "cone",
        "distance",
        "bias",
        "stored-bias",
        "normal-bias",
        "json",
    ],
    reworded: &[
        (
            Key::Preset,
            "Your engine. For three.js, Babylon.js, Bevy, Godot 4 and Unity's URP it gives the \
             defaults of the light, the filter, the cascades and the units of the biases",
        ),
        (Key::Format, "Format of the shadow map"),
        (Key::Radius, "Radius of PCF, the filter that averages the comparisons of several texels"),
        (Key::Near, "Distance of the light's near plane"),
        (Key::Far, "Distance of the light's far plane"),
        (
            Key::Distance,
            "Your nearest and farthest surface from the light, such as 3,20. By default it is the \
             width of a directional light, and 10 for any other",
        ),
        (Key::Angle, "Steepest angle between the light and a normal"),
        (Key::Fov, "Vertical field of view of the camera that cascades are fitted to"),
        (Key::Aspect, "Width of that camera's view over its height"),
        (
            Key::BiasConstant,
            "Constant depth bias of the shadow pass. Positive pushes away from the light",
        ),
        (
            Key::BiasSlope,
            "Slope-scaled depth bias of the shadow pass. Positive pushes away from the light",
        ),
        (Key::PolygonOffset, "The same two as OpenGL writes them, such as 2,4"),
        (Key::Force, "Replace the file of --picture"),
    ],
    defaults: &[
        (Key::Near, "0.5"),
        (Key::Far, "500"),
        (Key::Map, "2048"),
        (Key::Width, "100"),
        (Key::Angle, "60"),
        (Key::Filter, "pcf"),
        (Key::Radius, "1"),
        (Key::Aspect, "16:9"),
    ],
    not_offered: &[],
};

pub fn command() -> Command {
    let command = Command::new("shadow")
        .about("Find the least shadow bias without acne, and what it costs")
        .arg(flags::config_argument())
        .after_help(
            "A preset replaces the defaults. Exits 1 if your own biases leave acne.\n\n\
             Examples:\n  \
             depthbench shadow --width 20 --stored-bias 0.005\n  \
             depthbench shadow --preset godot --shadow-distance 100 --cascades 4",
        );
    HELP.complete(command)
}

pub fn run(matches: &ArgMatches) -> Result<bool> {
    let config = flags::config(matches, Shadow)?.for_command(Shadow);
    let question = ShadowQuestion::new(&config, &ShadowSettings::default())?;
    let Settings { run, shadow, .. } = config.settings_outside_cases()?;
    let picture = shadow.picture.as_deref().map(Path::new);
    if let Some(path) = picture {
        if path.is_file() {
            check_replaceable(path, Output::NamedFile, false, run.force)?;
        }
        check_writable(path, "picture")?;
    }
    let device = open_device(&run.device_options())?;
    let answer = device.shadow(&question)?;
    if run.prints_json {
        output::json(&answer)?;
    } else {
        output::print_coloured(&answer.text(true))?;
    }
    if let Some(path) = picture {
        write_whole(path, &device.shadow_picture(&answer)?)?;
    }
    device.gpu.close()?;
    Ok(answer.verdict != Some(ShadowVerdict::Acne))
}
