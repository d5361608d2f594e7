//! `depthbench matrix`

use std::io::Read;

use clap::{ArgMatches, Command};

use super::{flags, output};
use crate::error::{Error, Result, refuse};
use crate::limits;
use crate::matrix::{BuiltMatrix, Extras, Inspection, Known, Language};
use crate::projection::{Api, Clip, Handedness, StorageOrder};
use crate::settings::Command::Matrix;
use crate::settings::Key;
use crate::text::decode;

pub fn command() -> Command {
    let inspect = flags::option(
        "inspect",
        "NUMBERS",
        "Say what these 16 numbers are; - reads them from standard input",
    );
    Command::new("matrix")
        .about("Print a projection matrix for an API, or explain one; needs no device")
        .arg(flags::option("api", "API", "vulkan, opengl, d3d, metal or webgpu [default: vulkan]"))
        .arg(
            flags::option(
                "as",
                "LANGUAGE",
                "table, glsl, hlsl, wgsl, rust or cpp [default: table]",
            )
            .alias("lang"),
        )
        .arg(flags::switch("json", "Print JSON").conflicts_with("as"))
        .arg(flags::switch("view", "Print the view matrix too"))
        .arg(flags::switch("viewport", "Print the viewport matrix too"))
        .arg(flags::switch("combined", "Print the matrix from the world to pixels too"))
        .arg(inspect.allow_hyphen_values(true).conflicts_with("as"))
        .after_help(
            "Examples:\n  \
             depthbench matrix --projection reversed-infinite --near 5cm --fov 70 --as glsl\n  \
             depthbench matrix --api d3d --handedness left --aspect 16:9 --json\n  \
             depthbench matrix --inspect '[1.3, 0, 0, 0, 0, 1.7, 0, 0, 0, 0, -1.0002, -1, 0, 0, \
             -0.2, 0]'",
        )
        .arg(flags::config_argument().conflicts_with("inspect"))
        .args(flags::of_settings(Matrix))
}

pub fn run(matches: &ArgMatches) -> Result<bool> {
    let (api, json) = (flags::parsed(matches, "api", Api::parse)?, matches.get_flag("json"));
    if let Some(numbers) = flags::text(matches, "inspect") {
        let config = flags::config(matches, Matrix)?;
        let chooses_a_reading = [Key::MatrixOrder, Key::Clip, Key::Handedness];
        let mut others = Key::ALL.iter().filter(|key| !chooses_a_reading.contains(key));
        if let Some(key) = others.find(|key| config.is_given(**key)) {
            refuse!("--inspect reads everything from the numbers; drop --{}", key.name());
        }
        let known = Known {
            order: flags::parsed(matches, "matrix-order", StorageOrder::parse)?,
            clip: flags::parsed(matches, "clip", Clip::parse)?.or(api.map(Api::clip)),
            handedness: flags::parsed(matches, "handedness", Handedness::parse)?,
        };
        let inspection = Inspection::of(
            &if numbers == "-" { standard_input()? } else { numbers.to_owned() },
            known,
        )?;
        if json {
            output::json(&inspection)?
        } else {
            output::print(inspection.text())?
        }
        return Ok(true);
    }
    let language = flags::parsed(matches, "as", |text| {
        (!text.eq_ignore_ascii_case("table")).then(|| Language::parse(text)).transpose()
    })?;
    let [view, viewport, combined] =
        ["view", "viewport", "combined"].map(|name| matches.get_flag(name));
    let built = BuiltMatrix::new(
        &flags::config(matches, Matrix)?,
        api,
        Extras { view, viewport, combined },
    )?;
    match language.flatten() {
        _ if json => output::json(&built)?,
        Some(language) => output::print(built.code(language))?,
        None => output::print(built.table())?,
    }
    Ok(true)
}

fn standard_input() -> Result<String> {
    let mut bytes = Vec::new();
    let read = std::io::stdin()
        .take(limits::FILE_BYTES)
        .read_to_end(&mut bytes)
        .map_err(|e| e.to_string());
    read.and_then(|_| decode::decode(&bytes))
        .map_err(|cause| Error::Input(format!("standard input: {cause}")))
}
