//! A cure in the words of an engine: the setting to paste, or why the engine cannot do it.

use super::{Backend, Engine, Platform};
use crate::common::distinct;
use crate::projection::{Clip, Format};
use crate::text::show::{number, wrapped};
use crate::text::units::Lengths;

/// One thing that a cure asks of an engine. Lengths are metres.
#[derive(Clone, Debug, PartialEq)]
pub enum Adjustment {
    /// At least one of the two planes moves.
    Planes {
        near: Option<f64>,
        far: Option<f64>,
    },
    /// Both parts are positive toward the eye. The engines keep one sign whether depth is reversed
    /// or not, and Vulkan does not.
    Bias {
        constant: f64,
        slope: f64,
    },
    /// Lines move toward the eye. To raise their stored depth to the power `exponent` moves them at
    /// least as far as the cure does.
    PullLines {
        exponent: f64,
    },
    LogDepth,
    NoLogDepth,
    ReversedZ,
    ZeroToOneClip,
    Format(Format),
    CameraRelative,
    SeparateMatrices,
    /// The scene is drawn between the planes of the far part, and after a clear of depth between
    /// those of the near part. They overlap a little.
    Split {
        near_part: [f64; 2],
        far_part: [f64; 2],
    },
}

/// The whole of a cure, and the depth state after it.
#[derive(Clone)]
pub struct Context {
    pub adjustments: Vec<Adjustment>,
    /// Changes to the scene, in words. They need no setting of the engine.
    pub scene_changes: Vec<String>,
    pub backend: &'static Backend,
    pub platform: Option<Platform>,
    pub is_ortho: bool,
    /// Whether a bias is for the faces under lines, and not for a decal.
    pub biases_faces: bool,
    /// Whether depth was reversed before the cure.
    pub was_reversed: bool,
    pub had_log_depth: bool,
    pub is_reversed: bool,
    pub clip: Clip,
    pub format: Format,
    /// The samples in a pixel.
    pub samples: u32,
    /// In the unit of the engine's world.
    pub lengths: Lengths,
}

impl Context {
    /// Which material a bias is set on.
    pub(super) fn biased_material(&self) -> &'static str {
        if self.biases_faces {
            "on the material of the faces"
        } else {
            "on the material of the nearer surface"
        }
    }

    /// The statements that set the planes. Each template has `{}` for the number, in world units.
    pub(super) fn set_planes(&self, planes: [Option<f64>; 2], templates: [&str; 2]) -> String {
        let statement = |(plane, template): (Option<f64>, &str)| {
            Some(template.replace("{}", &number(self.lengths.count(plane?))))
        };
        planes.into_iter().zip(templates).filter_map(statement).collect::<Vec<_>>().join(" ")
    }
}

/// How an engine makes one adjustment.
pub enum Way {
    /// The code, and the condition under which it works, which may be empty.
    Code(String, &'static str),
    /// The same for an element of HTML or JSX. It comes after all other code.
    Markup(String, &'static str),
    /// What to do, in words.
    Advice(&'static str),
    /// Another adjustment of the cure makes this one too.
    Included,
    /// Why the engine cannot.
    Unavailable(&'static str),
    /// No such setting was found, but it may exist.
    NotFound(&'static str),
}

pub fn code(text: impl Into<String>, condition: &'static str) -> Way {
    Way::Code(text.into(), condition)
}

pub const NO_LOG_DEPTH: Way = Way::NotFound("it has no logarithmic depth");
pub const IN_YOUR_LOG_SHADER: Way = Way::Advice("remove the log depth from your shaders");
pub const IN_LINE_SHADER: Way =
    Way::Advice("move the position in view space, in the vertex shader of the lines");
pub const FIXED_DEPTH: Way =
    Way::NotFound("the engine chooses the depth format and the convention");
pub const FIXED_SHADERS: Way =
    Way::NotFound("its built-in shaders decide how the matrices are applied");

/// How an engine makes a whole cure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EngineSetting {
    /// Code or a setting, with its conditions in a comment; or why there is none.
    pub text: String,
    pub available: bool,
    /// Whether it was read in the engine's source or manual. That an engine lacks something was
    /// mostly only searched for.
    pub confirmed: bool,
    /// Whether the tests run this engine, on this backend.
    pub was_run: bool,
    /// The parts of `text`. A change to the scene is among the conditions only beside some code.
    statements: Vec<String>,
    conditions: Vec<String>,
    /// What starts a comment, and what ends it.
    comment_marks: [&'static str; 2],
}

impl EngineSetting {
    pub fn new(engine: Engine, context: &Context) -> Self {
        let profile = engine.profile();
        let was_run = context.backend.run_in.is_some();
        let comment_marks = [profile.comment, ""];
        let unavailable = |why: &str, confirmed| {
            let doubt = if confirmed { "" } else { " (not confirmed)" };
            let text = format!("unavailable in {}: {why}{doubt}", profile.title);
            let conditions = vec![text.clone()];
            Self {
                text,
                available: false,
                confirmed,
                was_run,
                statements: Vec::new(),
                conditions,
                comment_marks,
            }
        };
        let mut statements = Vec::new();
        let mut elements = Vec::new();
        let mut comments = Vec::new();
        for adjustment in &context.adjustments {
            match (profile.way)(adjustment, context) {
                Way::Code(text, condition) => {
                    statements
                        .extend(text.split_inclusive("; ").map(|part| part.trim().to_owned()));
                    comments.extend(Some(condition).filter(|condition| !condition.is_empty()));
                    let is_reversed_bias =
                        context.is_reversed && matches!(adjustment, Adjustment::Bias { .. });
                    comments.extend(profile.reversed_bias_caveat.filter(|_| is_reversed_bias));
                }
                Way::Markup(text, condition) => {
                    elements.push(text);
                    comments.extend(Some(condition).filter(|condition| !condition.is_empty()));
                }
                Way::Advice(text) => comments.push(text),
                Way::Included => {}
                Way::Unavailable(why) => return unavailable(why, true),
                Way::NotFound(why) => return unavailable(why, false),
            }
        }
        if !was_run && !context.adjustments.is_empty() {
            comments.push("we have not run this line");
        }
        let mut conditions: Vec<_> = distinct(comments).into_iter().map(str::to_owned).collect();
        let whole_comment = [&context.scene_changes[..], &conditions].concat();
        let comment_marks =
            if elements.is_empty() { comment_marks } else { profile.markup_comment };
        statements.extend(elements);
        let [start, end] = comment_marks;
        let comment = (!whole_comment.is_empty())
            .then(|| format!("{start} {}{end}", whole_comment.join("; ")));
        if !statements.is_empty() {
            conditions = whole_comment;
        }
        let text = [statements.clone(), Vec::from_iter(comment)].concat().join(" ");
        Self {
            text,
            available: true,
            confirmed: true,
            was_run,
            statements,
            conditions,
            comment_marks,
        }
    }

    /// The code and its conditions, in lines of at most `width` characters that can be pasted.
    pub fn lines(&self, width: usize) -> Vec<String> {
        let [mark, end] = self.comment_marks;
        let comments = wrapped(&self.conditions.join("; "), width - mark.len() - end.len() - 1);
        let comments = comments.into_iter().map(|comment| format!("{mark} {comment}{end}"));
        let mut lines: Vec<String> = Vec::new();
        for part in self.statements.iter().cloned().chain(comments) {
            match lines.last_mut() {
                // Code of several lines keeps its layout.
                _ if part.contains('\n') => lines.extend(part.lines().map(str::to_owned)),
                Some(line) if !line.contains(mark) && line.len() + 1 + part.len() <= width => {
                    *line += &format!(" {part}")
                }
                _ => lines.push(part),
            }
        }
        lines
    }
}
