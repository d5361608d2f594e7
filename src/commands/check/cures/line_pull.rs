//! Moves lines toward the eye, where their faces cannot be pushed back.

use super::tester::Tester;
use crate::commands::check::Change;
use crate::common::Result;
use crate::input::Lines;

/// Faces are seen at up to 85°, where depth changes by this many pixel sizes over one pixel.
const STEEPEST_SLOPE: f64 = 11.5;
/// No cure moves lines by more than this many pixel sizes, which is about a tenth of their distance.
const GREATEST_PULL: f64 = 128.0;

/// Tries the pull that brings the side of a line out of the steepest face, and more if that fails.
pub fn try_pull(tester: &mut Tester, lines: Lines) -> Result<()> {
    let least = (STEEPEST_SLOPE * (lines.width / 2.0 + 0.1)).ceil();
    let mut pull = least.max(2.0 * lines.pull);
    let before = tester.tried.len();
    while pull <= GREATEST_PULL.max(least) {
        tester.tried.truncate(before);
        if tester.cures(&[Change::PullLines(pull)])? {
            break;
        }
        pull = (1.5 * pull).ceil();
    }
    Ok(())
}
