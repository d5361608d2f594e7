//! What the user should know about how a preset was understood.

use super::{Biased, Case};
use crate::engine::{Adjustment, Context, Engine, EngineSetting, FieldOfView, Platform, Profile};
use crate::input::settings::Key;
use crate::text::show::number;
use crate::text::units::{Lengths, Unit};

impl Case {
    /// The engine and its backend, as in `Unity on desktop (not run by us)`.
    pub fn engine_text(&self) -> Option<String> {
        let camera = &self.given.camera;
        let (profile, backend) = camera.profile().zip(camera.backend())?;
        let doubt = if backend.run_in.is_none() { " (not run by us)" } else { "" };
        Some(format!("{} {}{doubt}", profile.title, backend.name))
    }

    /// Which backend was assumed, if the platform matters or if we have not run it.
    pub fn backend_note(&self) -> Option<String> {
        let camera = &self.given.camera;
        let (profile, backend) = camera.profile().zip(camera.backend())?;
        let depends_on_platform =
            profile.backends.iter().any(|other| other.platforms != Platform::ALL);
        let engine =
            self.engine_text().filter(|_| depends_on_platform || backend.run_in.is_none())?;
        Some(format!("this is {engine}"))
    }

    /// What the user should know about how the preset and the platform were understood.
    pub fn preset_notes(&self) -> Vec<String> {
        let camera = &self.given.camera;
        let mut notes = Vec::new();
        let Some(profile) = camera.profile() else {
            if camera.platform.is_some_and(|platform| platform != Platform::Web) {
                notes.push("this --platform has no effect without --preset".to_owned());
            }
            return notes;
        };
        let Profile { title, .. } = profile;
        if let Some(api) = camera.api.filter(|api| !profile.has(*api)) {
            notes.push(format!("{title} does not render through {api}; this is its camera in that API's conventions"));
        }
        if let Some((_, why)) = profile.former_platform.filter(|(p, _)| camera.platform == Some(*p))
        {
            notes.push(why.to_owned());
        }
        if self.is_open(Key::Near) && camera.matrix.is_none() {
            let near = self.camera.lengths().show(self.camera.near);
            match (profile.extent, camera.extent) {
                (Some(extent), None) => notes.push(format!(
                    "{title}'s planes are multiples of the model's extent, which is taken to be {}; \
                     give yours with --extent",
                    number(extent)
                )),
                _ if profile.fixed_unit.is_none() && camera.world_unit() != Unit::Metre => {
                    notes.push(format!("--unit is the unit of your world, so the default near plane of {title} is {near}"));
                }
                _ => {}
            }
        }
        if profile.extent.is_some()
            && camera.matrix.is_none()
            && !(self.is_open(Key::Near) && self.is_open(Key::Far))
        {
            notes.push(format!("--near and --far are lengths; multiply the znear and zfar of {title} by the model's extent"));
        }
        notes.extend(self.notes_on_missing_features());
        if matches!(profile.fov, FieldOfView::Horizontal(_)) && camera.fov.is_some() {
            notes.push(format!(
                "--fov is vertical; for the field of view as {title} has it, use --fov-x"
            ));
        }
        notes
    }

    /// The engine, and this case as the state of a cure that changes nothing.
    pub fn engine_context(&self) -> Option<(Engine, Context)> {
        let camera = &self.camera.settings;
        let context = Context {
            adjustments: Vec::new(),
            scene_changes: Vec::new(),
            backend: camera.backend()?,
            platform: camera.platform,
            is_ortho: !self.camera.lens.perspective,
            biases_faces: self.scene.subject().biased() == Biased::Faces,
            samples: self.depth.msaa,
            was_reversed: self.camera.is_reversed(),
            had_log_depth: self.camera.curve.is_some(),
            is_reversed: self.camera.is_reversed(),
            clip: camera.clip,
            format: self.depth.format,
            lengths: Lengths(Some(camera.world_unit())),
        };
        Some((camera.preset?, context))
    }

    /// Notes on the user's settings that the engine does not have, or has only in some versions.
    fn notes_on_missing_features(&self) -> Vec<String> {
        let Some((engine, context)) = self.engine_context() else { return Vec::new() };
        let has_bias = self.depth.bias().is_on();
        let bias =
            Adjustment::Bias { constant: self.depth.bias_constant, slope: self.depth.bias_slope };
        let adds_reversal = context.is_reversed && !context.backend.projection.is_reversed();
        let features = [
            (has_bias, bias, "this bias"),
            (context.had_log_depth, Adjustment::LogDepth, "log depth"),
            (adds_reversal, Adjustment::ReversedZ, "reversed-Z"),
        ];
        let mut notes = Vec::new();
        for (_, adjustment, name) in features.into_iter().filter(|(is_used, ..)| *is_used) {
            let context = Context { adjustments: vec![adjustment], ..context.clone() };
            let setting = EngineSetting::new(engine, &context);
            if !setting.available {
                notes.push(format!("this answer needs {name}, which is {}", setting.text));
            }
        }
        let caveat =
            engine.profile().reversed_bias_caveat.filter(|_| has_bias && context.is_reversed);
        notes.extend(caveat.map(|caveat| format!("about the bias: {caveat}")));
        notes
    }
}
