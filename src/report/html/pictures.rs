//! The pictures of a run, each with the case that it was rendered under.

use base64::Engine;
use maud::{Markup, html};

use super::series::{Report, ReportedCase};
use crate::input::SceneKind;
use crate::results::PictureEntry;
use crate::text::show::{counted, length};

/// A PNG file as the source of an image.
pub fn png_uri(png: &[u8]) -> String {
    format!("data:image/png;base64,{}", base64::engine::general_purpose::STANDARD.encode(png))
}

/// Before version 0.4 an entry did not name its case, which was the first with such a scene.
fn shows(entry: &PictureEntry, case: &ReportedCase) -> bool {
    let columns = case.rows.columns;
    if !entry.case.is_empty() {
        return entry.case == columns.label;
    }
    let has_picture =
        [SceneKind::Stack, SceneKind::Ground].map(SceneKind::name).contains(&&*columns.scene);
    has_picture && entry.projection == columns.projection && entry.format == columns.format
}

/// All pictures, folded away; `None` if there are none.
pub fn html(report: &Report) -> Option<Markup> {
    let mut figures = Vec::new();
    for run in report.runs {
        for entry in run.run.manifest.iter().flat_map(|manifest| &manifest.pictures) {
            let mut cases = report.cases.iter().filter(|case| std::ptr::eq(case.run, run));
            let (Some(case), Some(png)) =
                (cases.find(|case| shows(entry, case)), entry.load(&run.run.path))
            else {
                continue;
            };
            let measured = if case.rows.columns.is_ground() { "ground" } else { "scene" };
            let caption = format!(
                "Posters {} in front of walls, not the {measured} that was measured.",
                length(entry.gap)
            );
            figures.push(html! {
                figure {
                    img alt={ (case.name()) ": " (caption) } src=(png_uri(&png));
                    figcaption { b { (case.name()) } br; (caption) }
                }
            });
        }
    }
    (!figures.is_empty()).then(|| {
        html! {
            details {
                summary { "Show " (counted(figures.len(), "picture")) }
                div.panels { @for figure in &figures { (figure) } }
            }
        }
    })
}
