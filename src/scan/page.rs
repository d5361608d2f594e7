//! A scan as one HTML page, with its pictures inside.

use maud::{Markup, html};

use super::advice::Advice;
use super::finding::Finding;
use super::pictures::{CasePictures, FindingPictures};
use super::summary::{CaseSummary, ScanSummary};
use super::words::Words;
use crate::report::html::{document, png_uri, table};
use crate::text::show::printable;

/// The repeats of a finding that are listed.
const REPEATS: usize = 100;

pub fn page(summary: &ScanSummary, pictures: &[CasePictures]) -> String {
    let words = Words(summary);
    let body = html! {
        h1 { "Z-fighting in " (printable(&summary.path)) }
        p { (printable(&words.overview(&summary.cases[0]))) }
        @if !summary.setup.model.triangles.is_empty() {
            @for case in &summary.cases { p.finding { (printable(&words.verdict(case))) } }
        }
        @for line in words.closing_lines() { p.note { (printable(&line)) } }
        @for (case, pictures) in summary.cases.iter().zip(pictures) { (section(summary, case, pictures)) }
    };
    document(&printable(&summary.path), &body)
}

fn section(summary: &ScanSummary, case: &CaseSummary, pictures: &CasePictures) -> Markup {
    html! { section {
        h2 { (printable(&case.name)) }
        @if let Some(png) = &pictures.model {
            figure { img alt="The model" src=(png_uri(png)); figcaption { "The model, with no finding to mark." } }
        }
        @if !case.findings.is_empty() { (table(&summary.table(case, usize::MAX))) }
        @if case.findings.len() > pictures.findings.len() {
            p.warning { "Only the worst " (pictures.findings.len()) " findings have pictures." }
        }
        @for (index, (finding, advice)) in case.findings.iter().enumerate() {
            h3 { (index + 1) ". " (printable(&Words(summary).pair(finding.surfaces()))) ": " (finding.status()) }
            @if let Some(pictures) = pictures.findings.get(index) { (figures(finding, pictures)) }
            (details(summary, case, finding, advice))
        }
    } }
}

fn figures(finding: &Finding, pictures: &FindingPictures) -> Markup {
    html! { div.panels.wide {
        figure {
            img alt="The model, with the fighting pixels marked" src=(png_uri(&pictures.overview));
            figcaption {
                "The worst view. Red pixels fight" @if finding.counts.steady > 0 { ", and yellow ones tie steadily" }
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

fn details(
    summary: &ScanSummary,
    case: &CaseSummary,
    finding: &Finding,
    advice: &Advice,
) -> Markup {
    let (words, [a, b]) = (Words(summary), finding.surfaces());
    let eye = case.views[finding.worst.view].case.camera.pose.eye;
    html! {
        dl {
            dt { "Surface A" } dd { (printable(&words.surface_in_full(a))) }
            dt { "Surface B" } dd { (printable(&words.surface_in_full(b))) }
            dt { "Place" } dd { code { (words.place(finding.worst.place)) } ", seen from " code { (words.place(eye)) } }
            @if let Some(camera) = words.file_camera(case, finding) { dt { "Camera" } dd { (camera) } }
            dt { "Gap" } dd { (words.gap(finding.gap())) ", over " (words.area(finding.area())) }
            dt { "Pixels" } dd { (words.symptoms(finding)) "; the threshold is " (finding.threshold) }
            dt { "Fights from" } dd { (words.fights_from(advice)) }
            @for (index, cure) in words.cures(finding, advice).iter().enumerate() {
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
                    @for pair in finding.pairs.iter().take(REPEATS) { li { (printable(&words.pair(pair.surfaces))) } }
                    @if finding.pairs.len() > REPEATS { li { "--json lists the rest." } }
                }
            }
        }
    }
}
