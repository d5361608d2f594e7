//! Findings from tallies that the tests make up.

use super::*;
use crate::commands::scan::viewing::Standpoint;

/// A pair with these fighting pixels in each view, where 100 may fight.
fn pair(pixels: &[(usize, u64)], excuse: Option<Status>) -> FightingPair {
    let tally = |&(view, flickering): &(usize, u64)| Tally {
        view,
        counts: PixelCounts { flickering, ..PixelCounts::default() },
        threshold: 100,
        ..Tally::default()
    };
    FightingPair {
        surfaces: [0, 1],
        keys: Vec::new(),
        gap: 0.0,
        area: 1.0,
        tallies: pixels.iter().map(tally).collect(),
        faces: Default::default(),
        excuse,
    }
}

#[test]
fn the_worst_view_decides_and_repeats_add_up_only_within_a_view() {
    let status = |pairs: &[&[(usize, u64)]]| {
        Finding::new(pairs.iter().map(|own| pair(own, None)).collect()).map(|own| own.status)
    };
    assert_eq!(status(&[&[(0, 3)]]), None);
    assert_eq!(status(&[&[(0, 100), (1, 100)]]), Some(Status::Minor));
    assert_eq!(status(&[&[(0, 5), (1, 101)]]), Some(Status::Fails));
    assert_eq!(status(&[&[(0, 60)], &[(1, 60)]]), Some(Status::Minor));
    assert_eq!(status(&[&[(0, 60)], &[(0, 60)]]), Some(Status::Fails));
}

#[test]
fn minor_findings_fail_together_only_in_one_view_and_without_the_accepted() {
    for (second_view, excuse, expected) in
        [(0, None, true), (1, None, false), (0, Some(Status::Accepted), false)]
    {
        let pairs = [pair(&[(0, 60)], None), pair(&[(second_view, 60)], excuse)];
        let mut findings = pairs.map(|own| Finding::new(vec![own]).unwrap());
        fail_small_ones_together(&mut findings);
        assert_eq!(findings[0].fails(), expected);
    }
}

#[test]
fn an_uncertain_finding_has_the_one_reason_that_holds() {
    let mut unread = pair(&[(0, 500)], Some(Status::Uncertain));
    let mut in_shell = unread.clone();
    (unread.tallies[0].uncertain, unread.tallies[0].doubt) = (500, Some(Doubt::UnreadImage));
    (in_shell.tallies[0].uncertain, in_shell.tallies[0].doubt) = (2, Some(Doubt::Blending));
    in_shell.tallies[0].standpoint = Standpoint::InDoubleSidedShell;
    let doubts = [unread, in_shell, pair(&[(0, 500)], None)]
        .map(|own| Finding::new(vec![own]).unwrap().doubt());
    assert_eq!(doubts, [Some(Doubt::UnreadImage), Some(Doubt::DoubleSidedShell), None]);
}
