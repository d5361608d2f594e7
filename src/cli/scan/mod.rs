//! `depthbench scan`: its flags.

#[cfg(feature = "scan")]
mod action;
#[cfg(feature = "scan")]
mod request;

use std::path::PathBuf;

use clap::{Arg, ArgAction, Command, value_parser};

use super::help::{EMULATED_SNAP, Help};
use crate::input::Command::Scan;
use crate::input::Key;

const HELP: Help = Help {
    command: Scan,
    main: &[
        "exclude",
        "exclude-node",
        "together",
        "ground",
        "accept",
        "write-accept",
        "out",
        "preset",
        "distance",
        "origin",
        "markdown",
        "model-unit",
        "all",
        "json",
    ],
    reworded: &[
        (Key::Snap, EMULATED_SNAP),
        (Key::Out, "Folder for scan.html, findings.csv and the overlay findings.glb"),
        (Key::Force, "Replace the files of an earlier scan, and update the file of --write-accept"),
        (
            Key::Distance,
            "Also look from all around, this far from the model's centre. It can be a list",
        ),
        (
            Key::Origin,
            "Also look from this place. The eye looks in all directions, or as \
             --look or --look-at says. It can be repeated, and --eye is the same flag",
        ),
        (Key::Look, "Direction that the eye at --origin looks in"),
        (
            Key::Up,
            "Up direction of the eye; by default that of the model. It also says which axis is up in an OBJ file",
        ),
        (
            Key::Near,
            "Distance of the near plane. The camera is fitted to each overlap unless you give a \
             config of a camera, --preset, --distance, --near, --matrix, --frustum or --near-size. The fitted \
             near plane is a hundredth of the distance from which the overlap is seen",
        ),
        (Key::Far, "Distance of the far plane. The fitted one lies beyond all that is judged"),
        (
            Key::Fov,
            "Vertical field of view in degrees. Without it, a camera in the file keeps its own",
        ),
        (
            Key::BiasConstant,
            "Constant depth bias of --bias-material (polygon offset units). It has Vulkan's sign: \
             toward the eye is negative, and under reversed-Z positive",
        ),
    ],
    defaults: &[
        (Key::Distance, ""),
        (Key::Near, "fitted; with --distance, 0.1"),
        (Key::Far, "fitted; with --distance, 10000"),
        (Key::Origin, ""),
        (Key::Look, ""),
        (Key::OrthoHeight, "the model's diagonal"),
    ],
    not_offered: &["msaa", "conservative"],
};

pub fn command() -> Command {
    let model = Arg::new("model")
        .value_name("MODEL")
        .required(true)
        .num_args(1..)
        .action(ArgAction::Append)
        .value_parser(value_parser!(PathBuf));
    let command = Command::new("scan")
        .about("Find the surfaces of models that fight, and what cures them")
        .arg(model.help(".glb, .gltf, .obj and .fbx files, and folders. A .toml file is the config"))
        .after_help(
            "Exits 1 if a finding has the status `fails`, and 0 if none has. Bad input exits 2, and \
             a failure of the device 3.\n\n\
             Examples:\n  \
             depthbench scan house.glb --out scan\n  \
             depthbench scan assets/ --ground 0 --accept known.toml\n  \
             depthbench scan city.glb --preset threejs --distance 500",
        );
    HELP.complete(command)
        .mut_arg("origin", |flag| flag.action(ArgAction::Append))
        .mut_arg("each-node", |flag| flag.conflicts_with("together"))
        .mut_arg("markdown", |flag| flag.conflicts_with("json"))
}

#[cfg(not(feature = "scan"))]
pub fn run(_: &clap::ArgMatches) -> crate::common::Result<bool> {
    crate::common::refuse!(
        "this build cannot read models; install again with the cargo feature `scan`, which is on \
         by default"
    )
}

#[cfg(feature = "scan")]
pub use action::run;
