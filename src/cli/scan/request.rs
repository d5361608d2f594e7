//! The edge where the settings of `scan` become types.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::ArgMatches;
use glam::DVec3;

use crate::cli::flags;
use crate::commands::scan::{
    AcceptFile, CuresFor, Inputs, NotDrawn, Options, OutputPlaces, Patterns, ScanPlan, take_config,
};
use crate::common::Result;
use crate::input::{Command, Config, Key, ScanSettings, Settings, Source};
use crate::model::{AllowedFolder, LoadOptions, Model, load, real_path};
use crate::text::show::quoted;
use crate::text::units::Unit;

/// The findings of a single model that get pictures, in all cases together.
const PICTURED: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Text { all: bool },
    Json,
    Markdown,
}

pub struct Request {
    pub inputs: Inputs,
    pub settings: ScanSettings,
    pub not_drawn: NotDrawn,
    /// The file of `--accept`.
    pub known: Option<AcceptFile>,
    /// They lack what differs from model to model.
    pub options: Options,
    pub form: Form,
    pub places: OutputPlaces,
    /// About no single model.
    pub notes: Vec<String>,
    config: Config,
    load: LoadOptions,
    /// The folders that the user named. A model in one can have its images anywhere in it.
    scanned_folders: Vec<Arc<AllowedFolder>>,
}

/// What a config file is meant for, as its keys tell.
struct Purpose {
    /// Then its camera is used as it is. Otherwise its keys mean what the same flags would.
    describes_a_camera: bool,
    /// Then its `out` is where the results of `run` go.
    is_for_other_commands: bool,
}

impl Purpose {
    fn of(file: &Config) -> Self {
        let has = |is_such: fn(Key) -> bool| file.keys_of_file().any(is_such);
        let has_key_of_scan = has(|key| key.setting().only_command() == Some(Command::Scan));
        let has_key_of_camera = has(|key| {
            key.is_of_case() && ![Key::Size, Key::Up, Key::Unit, Key::Origin].contains(&key)
        });
        Self {
            describes_a_camera: has_key_of_camera || !has_key_of_scan,
            is_for_other_commands: !has_key_of_scan
                && has(|key| ![Key::Out, Key::Force].contains(&key)),
        }
    }
}

impl Request {
    pub fn new(matches: &ArgMatches) -> Result<Self> {
        let mut paths: Vec<PathBuf> =
            matches.get_many("model").unwrap_or_default().cloned().collect();
        let config_path = take_config(&mut paths)?;
        let mut file = config_path.as_ref().map_or(Ok(Config::new()), Config::load)?;
        let purpose = Purpose::of(&file);
        let mut notes = Vec::new();
        if purpose.is_for_other_commands {
            if file.is_given(Key::Out) && !matches.contains_id("out") {
                notes.push(
                    "the config has no key of scan, so its `out` is left to run; add --out"
                        .to_owned(),
                );
            }
            file = file.without(Key::Out).without(Key::Force);
        }
        let mut config = flags::apply(file, matches, Command::Scan)?.for_command(Command::Scan);
        let eyes = eyes(matches, &mut config)?;
        let Settings { run, scan: settings, .. } = config.settings_outside_cases()?;

        let excluded = Patterns::of_paths(&config, Key::Exclude, &settings.excluded_files)?;
        let not_drawn = NotDrawn {
            nodes: Patterns::of_names(&config, Key::ExcludeNode, &settings.excluded_nodes)?,
            materials: Patterns::of_names(
                &config,
                Key::ExcludeMaterial,
                &settings.excluded_materials,
            )?,
            engine: config.preset()?,
        };
        let load = load_options(&config, &settings)?;
        let inputs = Inputs::new(&paths, &excluded)?;
        // A config can name the file that this scan is the first to write.
        let is_to_be_written = |path: &&String| {
            settings.write_accept.as_ref() == Some(*path) && !std::path::Path::new(path).exists()
        };
        let accept = settings.accept.as_ref().filter(|path| !is_to_be_written(path));
        let known = accept.map(|path| AcceptFile::read(path.as_ref())).transpose()?;
        notes.extend(inputs.notes.iter().cloned());
        notes.extend(known.as_ref().and_then(|known| known.note_on_gone_models(&inputs.files)));

        let form = if run.prints_json {
            Form::Json
        } else if settings.prints_markdown {
            Form::Markdown
        } else {
            Form::Text { all: settings.shows_all }
        };
        let is_one_of_many = settings.is_each_node || !(inputs.is_one_file || settings.is_together);
        let wants_faces = run.out.is_some() || form == Form::Json;
        let shows_cures = !is_one_of_many || wants_faces || form == Form::Markdown;
        let is_scanned = |path: &&PathBuf| path.is_dir() || inputs.files.contains(path);
        let names: Vec<_> =
            paths.iter().filter(is_scanned).map(|own| own.display().to_string()).collect();
        let options = Options {
            path: if is_one_of_many { String::new() } else { names.join(" + ") },
            node: None,
            is_one_of_many,
            has_camera_config: config_path.is_some() && purpose.describes_a_camera,
            has_unit: load.metres_per_unit.is_some() || config.is_given(Key::Unit),
            eyes,
            max_pixels: settings.max_pixels,
            counts_uncertain: settings.counts_uncertain,
            counts_below: settings.counts_below,
            close_ups: settings.close_ups as usize,
            biased_materials: settings.biased_materials.0.clone(),
            accepted: Default::default(),
            cures_for: if settings.shows_all {
                CuresFor::All
            } else if shows_cures {
                CuresFor::TheWorst
            } else {
                CuresFor::None
            },
            wants_faces,
            pictured: if run.out.is_some() { PICTURED } else { 0 },
        };
        let places = OutputPlaces {
            folder: run.out.map(PathBuf::from),
            accept_list: settings.write_accept.as_ref().map(PathBuf::from),
            force: run.force,
        };
        let scanned_folders = inputs.folders.iter().map(|path| AllowedFolder::new(path)).collect();
        Ok(Self {
            inputs,
            settings,
            not_drawn,
            known,
            options,
            form,
            places,
            notes,
            config,
            load,
            scanned_folders,
        })
    }

    pub fn excludes_parts(&self) -> bool {
        !self.settings.excluded_nodes.0.is_empty() || !self.settings.excluded_materials.0.is_empty()
    }

    /// The model in the file at `path`, without what is not drawn.
    pub fn load(&self, path: &Path) -> Result<Model> {
        let mut options = self.load.clone();
        let real = real_path(path);
        options
            .allowed_folders
            .extend(self.scanned_folders.iter().filter(|own| own.holds(&real)).cloned());
        let mut model = load(path, &options)?;
        self.not_drawn.remove_from(&mut model, path);
        Ok(model)
    }

    /// The plan for `model`, which is from the file at `path` unless it has several.
    pub fn plan(
        &self,
        mut model: Model,
        path: Option<&Path>,
        options: Options,
    ) -> Result<ScanPlan> {
        let heights = model.bounds.map(|corner| corner.dot(model.up()));
        let is_far_off = |height: &f64| {
            !model.triangles.is_empty()
                && heights.iter().all(|own| (own - height).abs() > model.diagonal())
        };
        let far_ground = self.settings.ground.filter(is_far_off);
        if let Some(height) = self.settings.ground {
            model = model.on_ground(height)?;
        }
        let accepted = self.known.as_ref().map(|known| known.for_model(&model, path));
        let options = Options { accepted: accepted.unwrap_or_default(), ..options };
        let mut plan = ScanPlan::new(model, self.config.clone(), options)?;
        if let Some(height) = far_ground {
            let [ground, bottom] =
                [height, heights[0].min(heights[1])].map(|length| plan.lengths().show(length));
            plan.notes.push(format!("the ground at {ground} is far from the model, whose bottom is at {bottom}; give --ground with a unit, such as 20cm"));
        }
        Ok(plan)
    }
}

fn load_options(config: &Config, settings: &ScanSettings) -> Result<LoadOptions> {
    // An engine whose world has a fixed unit imports glTF as metres. Any other takes its numbers as they are.
    let preset = config.preset()?.filter(|engine| engine.profile().fixed_unit.is_some());
    let imported = if preset.is_some() { Unit::Metre } else { config.unit_of(Key::Unit) };
    let up = config.first_value(Key::Up)?.camera.up;
    let nearest_axis = |up: DVec3| DVec3::AXES[up.abs().max_position()] * up.signum();
    let folders = &settings.allowed_folders.0;
    if let Some(folder) = folders.iter().find(|folder| !Path::new(folder).is_dir()) {
        let reason = format!("there is no folder {}; check the path", quoted(folder));
        return Err(config.blame(Key::AllowFolder, reason));
    }
    Ok(LoadOptions {
        metres_per_unit: settings.model_unit,
        default_metres_per_unit: imported.to_metres(1.0),
        up_of_obj: up.map_or(DVec3::Y, nearest_axis),
        scene: settings.gltf_scene.map(|index| index as usize),
        allowed_folders: folders.iter().map(|folder| AllowedFolder::new(folder.as_ref())).collect(),
    })
}

/// The places of `--origin`, or else those of the config. `config` keeps only the first.
fn eyes(matches: &ArgMatches, config: &mut Config) -> Result<Vec<DVec3>> {
    let mut configs = Vec::new();
    for origin in matches.get_many::<String>("origin").unwrap_or_default() {
        configs.push_mut(config.clone()).insert(Key::Origin, origin.clone(), Source::Flag);
    }
    if configs.is_empty() {
        configs = config.for_each_origin();
    }
    if let Some(first) = configs.first() {
        *config = first.clone();
    }
    configs.iter().map(|config| Ok(config.first_value(Key::Origin)?.camera.origin)).collect()
}
