//! A scan as one HTML page, with its pictures inside.

use maud::{Markup, html};

use super::phrases::Phrases;
use crate::commands::scan::findings::Finding;
use crate::commands::scan::labels;
use crate::commands::scan::result::{CaseResult, FindingPictures, Scan};
use crate::report::html::{document, png_uri, table};
use crate::text::show::printable;

/// The repeats of a finding that are listed.
const REPEATS: usize = 100;

/// The findings of a case that are described, if the page has many models.
const FINDINGS_OF_ONE_OF_MANY: usize = 50;

/// `overlay` is the name of the model's overlay, which lies beside the page.
pub fn page(scan: &Scan, overlay: &str) -> String {
    let title = printable(&scan.plan.options.title());
    document(&title, &html! { h1 { "Z-fighting in " (title) } (model(scan, Some(overlay))) })
}

/// All about one model, without a heading.
pub fn model(scan: &Scan, overlay: Option<&str>) -> Markup {
    let phrases = Phrases(scan);
    html! {
        p { (printable(&phrases.overview(&scan.cases[0]))) }
        @if !scan.plan.model.triangles.is_empty() {
            @for case in &scan.cases { p.finding { (printable(&phrases.verdict(case))) } }
        }
        @if let Some(png) = &scan.pictures.model {
            figure {
                img alt="The model" src=(png_uri(png));
                figcaption { "The model. A number marks the place of a finding, which can be inside or at the back." }
            }
        }
        @if let Some(name) = overlay.filter(|_| !scan.findings().is_empty()) {
            p { "To see the faces in your editor, import " a href=(name) download { (name) } " over the model." }
        }
        @for line in phrases.closing_lines() { p.note { (printable(&line)) } }
        @for (case, pictures) in scan.cases.iter().zip(&scan.pictures.findings) {
            @if !case.findings.is_empty() { (section(scan, case, pictures)) }
        }
    }
}

fn section(scan: &Scan, case: &CaseResult, pictures: &[FindingPictures]) -> Markup {
    let is_one_of_many = scan.plan.options.is_one_of_many;
    let described = if is_one_of_many { FINDINGS_OF_ONE_OF_MANY } else { usize::MAX };
    let heading = printable(&case.plan.description);
    html! {
        section.findings {
            @if is_one_of_many { h3 { (heading) } } @else { h2 { (heading) } }
            (table(&scan.table(case, described)))
            p.note { (Phrases(scan).legend().join(" ")) }
            @if case.findings.len() > pictures.len() {
                p.warning {
                    "Only " (pictures.len()) " of these " (case.findings.len()) " findings have pictures."
                    @if is_one_of_many { " Scan this model alone for more." }
                }
            }
            @for (index, finding) in case.findings.iter().enumerate().take(described) {
                h3 { (index + 1) ". " (printable(&Phrases(scan).pair(finding.surfaces()))) ": " (finding.status) }
                @if let Some(pictures) = pictures.get(index) { (figures(finding, pictures)) }
                (details(scan, case, finding))
            }
        }
    }
}

fn figures(finding: &Finding, pictures: &FindingPictures) -> Markup {
    html! { div.panels.wide {
        figure {
            img alt="The model, with the fighting pixels marked" src=(png_uri(&pictures.overview));
            figcaption {
                "The worst view. Red pixels fight" @if finding.counts.steady > 0 { ", and yellow ones tie in a fixed order" }
                ". The frame is the close-up."
            }
        }
        figure {
            img alt="A close-up of the fighting" src=(png_uri(&pictures.close_up));
            figcaption {
                "From the same eye, with a narrower view. Where the surfaces fight, A wins the yellow "
                "pixels and B the blue ones. Diagonal stripes mark ties, and faces that change as a whole."
            }
        }
    } }
}

fn details(scan: &Scan, case: &CaseResult, finding: &Finding) -> Markup {
    let phrases = Phrases(scan);
    let [a, b] = finding.surfaces();
    let eye = case.plan.views[finding.worst.view].case.camera.pose.eye;
    html! {
        dl {
            dt { "Surface A" } dd { (printable(&labels::full(&scan.plan.model, a))) }
            dt { "Surface B" } dd { (printable(&labels::full(&scan.plan.model, b))) }
            dt { "Place" } dd { code { (phrases.place(finding.worst.place, finding)) } ", seen from " code { (phrases.place(eye, finding)) } ", with " (phrases.up_axis()) " up" }
            dt { "In Blender" } dd { (phrases.in_blender(finding)) ", with Z up" }
            @if let Some(camera) = phrases.file_camera(case, finding) { dt { "Camera" } dd { (camera) } }
            dt { "Gap" } dd { (phrases.gap(finding.gap())) ", over " (phrases.area(finding.area())) }
            dt { "Pixels" } dd { (phrases.symptoms(finding))  }
            @if let Some(doubt) = finding.doubt() { dt { "Uncertain" } dd { (super::phrases::doubt(doubt)) } }
            dt { "Fights from" } dd { (phrases.fights_from(finding)) }
            @for (index, cure) in phrases.cures(finding).iter().enumerate() {
                dt { (if index == 0 { "Cure" } else { "or" }) }
                dd {
                    (printable(&cure.text))
                    @if let Some(code) = &cure.engine_setting { br; code { (printable(code)) } }
                }
            }
        }
        @if finding.pairs.len() > 1 {
            details {
                summary { (finding.pairs.len()) " pairs have this fault" }
                ul {
                    @for pair in finding.pairs.iter().take(REPEATS) { li { (printable(&phrases.pair(pair.surfaces))) } }
                    @if finding.pairs.len() > REPEATS { li { "--json lists the rest." } }
                }
            }
        }
    }
}
