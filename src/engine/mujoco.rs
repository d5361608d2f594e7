//! MuJoCo.

use super::Platform::Desktop;
use super::cure::{FIXED_DEPTH, FIXED_SHADERS, NO_LOG_DEPTH, Way, code};
use super::{Adjustment, Backend, Context, FieldOfView, Profile, USUAL};
use crate::projection::Api::OpenGl;
use crate::projection::Projection::Reversed;
use crate::projection::{Clip, Format, Positions};

pub const PROFILE: Profile = Profile {
    title: "MuJoCo",
    backends: &[Backend {
        clip: Clip::ZeroToOne,
        ..Backend::new("offscreen", &[Desktop], &[OpenGl], Reversed, Format::D32f).run_in("4.2")
    }],
    planes: [0.01, 50.0],
    ortho_planes: [0.01, 50.0],
    extent: Some(2.0),
    fov: FieldOfView::Vertical(45.0),
    positions: Positions::F32,
    coarser_format: Some((Format::D24, "in a window")),
    unreverses_read_depth: Some(
        "mjr_readPixels gives 1 minus the stored depth, and --depth and --distance use that value. \
         If your readDepthMap is mjDEPTH_ZEROFAR, take 1 minus yours",
    ),
    source: "the Python package: MjModel.vis, MjModel.stat and MjrContext",
    caveat: "A window has the system's format; for one add --format d24. macOS has no clip \
             control; there add --clip negative-one-to-one.",
    comment: "#",
    way,
    ..USUAL
};

fn way(adjustment: &Adjustment, context: &Context) -> Way {
    match *adjustment {
        Adjustment::Planes { near, far } => {
            let templates = [
                "model.vis.map.znear = {} / model.stat.extent;",
                "model.vis.map.zfar = {} / model.stat.extent;",
            ];
            code(context.set_planes([near, far], templates), "")
        }
        Adjustment::Bias { .. } => Way::NotFound("its materials have no depth bias"),
        Adjustment::LogDepth | Adjustment::NoLogDepth => NO_LOG_DEPTH,
        Adjustment::PullLines { .. } => FIXED_SHADERS,
        Adjustment::ReversedZ | Adjustment::ZeroToOneClip | Adjustment::Format(_) => FIXED_DEPTH,
        Adjustment::CameraRelative | Adjustment::SeparateMatrices => FIXED_SHADERS,
        Adjustment::Split { .. } => Way::NotFound("each render clears the colour too"),
    }
}
