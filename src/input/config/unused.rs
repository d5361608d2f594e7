//! Settings that the user gave and that have no effect. None of them is dropped in silence.

use super::layers::{Config, Source, default_text};
use super::related_key;
use crate::common::{Result, refuse};
use crate::input::case::{Case, check_plane_order};
use crate::input::settings::{CaseSettings, Command, Key, ValueKind};
use crate::text::names::fold;
use crate::text::parse::number;
use crate::text::show::listed;
use crate::text::units::Unit;

impl Config {
    /// Whether the user asked for `key`: with a flag, or with a value that is not the default. A
    /// config may list every default, as the one from `depthbench init` does.
    pub(crate) fn asks_for(&self, key: Key) -> bool {
        match self.source(key) {
            None => false,
            Some(Source::Flag) => true,
            Some(_) => self.text(key) != default_text(self.command, key),
        }
    }

    /// A note if the user may have meant a bare length in the unit of their engine.
    pub(super) fn note_on_bare_lengths(&self, case: &Case) -> Option<String> {
        let profile = case.camera.settings.profile().filter(|_| !self.is_given(Key::Unit))?;
        let unit = profile.fixed_unit.filter(|unit| *unit != Unit::Metre)?;
        let is_bare = |key: &&Key| {
            let has_lengths =
                matches!(key.setting().kind, ValueKind::Length | ValueKind::Lengths(_));
            let text = self.text(**key).filter(|_| has_lengths && self.is_from_user(**key));
            text.is_some_and(|text| {
                text.split(',').any(|item| number(item).is_ok_and(|n| n != 0.0))
            })
        };
        let key = Key::ALL.iter().find(is_bare)?;
        Some(format!(
            "--{} is taken in metres, but {} counts in {unit}; for its own numbers add --unit {unit}",
            key.name(),
            profile.title
        ))
    }

    fn is_from_user(&self, key: Key) -> bool {
        self.source(key).is_some_and(|source| *source != Source::EarlierRun)
    }

    /// A note on the keys of other commands that a user could expect to work here. It refuses one
    /// that is more likely another tool's name for one of this command's settings.
    pub(crate) fn note_on_ignored_keys(&self) -> Result<Option<String>> {
        let ignored = self.keys_ignored_by(self.command);
        let of_shadow = || {
            ignored.iter().filter(|(key, _)| key.setting().only_command() == Some(Command::Shadow))
        };
        let is_for_shadow_too = of_shadow().any(|(key, _)| related_key(key.name()).is_none());
        if let Some((key, source)) = of_shadow().next().filter(|_| !is_for_shadow_too)
            && let Some((_, advice)) = related_key(key.name())
        {
            let place = match source {
                Source::File(place) => format!("{place}: "),
                _ => String::new(),
            };
            refuse!("{place}`{}` is a key of shadow alone; as flags, {advice}", key.name());
        }
        let is_misleading = |key: &Key| match self.command {
            Command::Scan | Command::Shadow => key.is_of_case(),
            _ => key.setting().only_command().is_some(),
        };
        let keys = ignored.iter().map(|(key, _)| *key).filter(is_misleading);
        let names: Vec<_> = keys.map(Key::name).collect();
        Ok((!names.is_empty())
            .then(|| format!("{} ignores {} of the config", self.command.name(), listed(&names))))
    }

    /// Refuses a setting that the user's own matrix already decides.
    pub(super) fn check_against_own_matrix(&self) -> Result<()> {
        // These two can go with a matrix: one adds a curve, and the other chooses a reading.
        let can_be_added = [Key::Projection, Key::Handedness];
        let is_fixed = |key: &Key| key.setting().fixed_by_matrix && !can_be_added.contains(key);
        match CaseSettings::keys().filter(is_fixed).find(|key| self.is_given(*key)) {
            Some(key) if self.is_given(Key::Matrix) => {
                Err(self.blame(key, "the numbers of --matrix already fix this; drop one of them"))
            }
            _ => Ok(()),
        }
    }

    /// Refuses an unused setting that shows a misunderstanding, and gives a note for any other.
    pub(super) fn check_unused(&self, cases: &[Case]) -> Result<Vec<String>> {
        if self.asks_for(Key::Far) {
            // An infinite projection is valid with any far plane, but its scene would be empty.
            for camera in cases.iter().map(|case| &case.camera) {
                check_plane_order(camera.near, camera.far).map_err(|e| self.error(e))?;
            }
        }
        let mut notes = Vec::new();
        let test = fold(&self.text(Key::Compare).unwrap_or_default());
        if ["greater", "gequal"].iter().any(|name| test.contains(name))
            && !cases.iter().any(|case| case.camera.is_reversed())
        {
            notes.push("a greater test is for reversed-Z, but this depth is not reversed; add --projection reversed".to_owned());
        }
        for key in CaseSettings::keys() {
            let is_used = |case: &Case| match key {
                Key::BiasClamp => case.depth.bias().is_on(),
                _ => case.uses(key),
            };
            if !self.is_from_user(key) || cases.iter().any(is_used) {
                continue;
            }
            match key {
                Key::Conservative if cases.iter().all(|case| case.given.depth.conservative) => {
                    refuse!(
                        "--conservative is a promise about depth written by the fragment shader, \
                         and none of these projections writes it; use log, log-hybrid, log-ratio, \
                         log-offset or linear"
                    )
                }
                Key::Shader => refuse!(
                    "--shader replaces the projection; drop --projection, or add `shader` to its \
                     list"
                ),
                Key::OrthoHeight if self.asks_for(key) => refuse!(
                    "--ortho-height is for --projection ortho or reversed-ortho, without --frustum \
                     or --near-size; other projections, log depth among them, need perspective"
                ),
                Key::EyeHeight => {
                    refuse!("--eye-height is the height above ground; drop --scene, or give ground")
                }
                Key::ObliqueDistance => refuse!(
                    "--oblique-distance places the plane that --oblique tilts; give --oblique too"
                ),
                _ => notes.push(format!("--{} has no effect on these cases", key.name())),
            }
        }
        Ok(notes)
    }
}
