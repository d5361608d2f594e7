//! Gives each case a label, from the settings that set it apart.

use std::collections::HashSet;

use super::{CaseColumns, CaseIndex};
use crate::input::Case;
use crate::text::show::{case_name, number, round_to};

/// A value with this many digits or fewer was probably typed, and stands in a label as it is.
const TYPED_DIGITS: usize = 7;
/// Any other value is rounded to this many digits, or to as many as tell it from the others.
const LEAST_DIGITS: usize = 4;

/// One setting of a case, as a person would name it. It may stand for several columns.
#[derive(Clone, Debug, PartialEq)]
pub struct CaseSetting {
    pub name: &'static str,
    /// Empty if the case does not have the setting.
    pub text: String,
    /// Its value, if that is one number.
    pub number: Option<f64>,
}

impl CaseSetting {
    /// `near 0.1`; `None` if the case does not have the setting.
    pub fn phrase(&self) -> Option<String> {
        match self.text.as_str() {
            "" => None,
            "true" => Some(self.name.to_owned()),
            text => Some(format!("{} {text}", self.name)),
        }
    }
}

impl CaseColumns {
    /// Its settings, apart from the projection and the format. One that can follow from another
    /// comes after that one.
    pub(crate) fn settings(&self) -> Vec<CaseSetting> {
        let of_number = |name, value: Option<f64>| CaseSetting {
            name,
            text: value.map(number).unwrap_or_default(),
            number: value,
        };
        let of_text = |name, text: String| CaseSetting { name, text, number: None };
        let joined = |values: &[f64]| {
            values.iter().map(|&value| number(value)).collect::<Vec<_>>().join(" ")
        };
        let sides: Vec<_> =
            [self.left, self.right, self.bottom, self.top].into_iter().flatten().collect();
        let ortho_height = self.top.zip(self.bottom).filter(|_| self.fov.is_none());
        let grouped = [
            of_text("size", format!("{}x{}", self.width, self.height)),
            of_number("ortho_height", ortho_height.map(|(top, bottom)| top - bottom)),
            of_number("origin_distance", self.origin_distance),
            of_text("origin", joined(&[self.origin_x, self.origin_y, self.origin_z])),
            of_text("look", joined(&[self.look_x, self.look_y, self.look_z])),
            of_text("frustum", joined(&sides)),
        ];
        let is_grouped = |name: &str| {
            ["width", "height", "left", "right", "bottom", "top"].contains(&name)
                || name.starts_with("origin_")
                || name.starts_with("look_")
        };
        let others = self.parameters().into_iter().skip(2).filter(|p| !is_grouped(p.name));
        let mut settings: Vec<_> = others
            .map(|parameter| match parameter.text.as_str() {
                // A switch is named only where it is not at its default.
                text if text == (parameter.name == "store_depth").to_string() => {
                    of_text(parameter.name, String::new())
                }
                text if parameter.numeric => of_number(parameter.name, text.parse().ok()),
                _ => of_text(parameter.name, parameter.text),
            })
            .chain(grouped)
            .collect();
        // An image of another shape can change the vertical field of view.
        settings.sort_by_key(|setting| ["fov", "aspect"].contains(&setting.name));
        settings
    }
}

/// For each of `cases`, the fewest settings that tell it from the others with its projection and
/// format. All cases get the same settings, with numbers rounded as far as they stay distinct.
pub fn telling_settings(cases: &[&CaseColumns]) -> Vec<Vec<CaseSetting>> {
    let settings: Vec<_> = cases.iter().map(|case| case.settings()).collect();
    let mut kept = indices_that_differ(&settings);
    let distinct_cases = |indices: &[usize]| {
        let keys = cases.iter().zip(&settings).map(|(case, own)| {
            let texts: Vec<_> = indices.iter().map(|index| &own[*index].text).collect();
            (&case.projection, &case.format, texts)
        });
        keys.collect::<HashSet<_>>().len()
    };
    let all = distinct_cases(&kept);
    for position in (0..kept.len()).rev() {
        let index = kept.remove(position);
        if distinct_cases(&kept) < all {
            kept.insert(position, index);
        }
    }
    only(&kept, settings)
}

/// The same with every setting in which they differ, so that none is taken for the only cause. It
/// leaves out those that say again what another says.
pub fn differing_settings(cases: &[&CaseColumns]) -> Vec<Vec<CaseSetting>> {
    const FOLLOW_FROM: [(&str, &[&str]); 4] = [
        ("origin", &["origin_distance"]),
        ("frustum", &["near", "size", "fov", "aspect", "ortho_height"]),
        ("aspect", &["size"]),
        ("frusta", &["split_at"]),
    ];
    let settings: Vec<_> = cases.iter().map(|case| case.settings()).collect();
    let mut kept = indices_that_differ(&settings);
    let names: Vec<_> = kept.iter().map(|index| settings[0][*index].name).collect();
    kept.retain(|index| {
        let mut rules = FOLLOW_FROM.iter().filter(|(name, _)| *name == settings[0][*index].name);
        !rules.any(|(_, causes)| causes.iter().any(|cause| names.contains(cause)))
    });
    only(&kept, settings)
}

fn indices_that_differ(settings: &[Vec<CaseSetting>]) -> Vec<usize> {
    let differs = |index: &usize| settings.iter().any(|own| own[*index] != settings[0][*index]);
    (0..settings.first().map_or(0, Vec::len)).filter(differs).collect()
}

/// The settings of each case that have the indices `kept`, with their numbers rounded.
fn only(kept: &[usize], mut settings: Vec<Vec<CaseSetting>>) -> Vec<Vec<CaseSetting>> {
    for &index in kept {
        shorten(settings.iter_mut().map(|own| &mut own[index]).collect());
    }
    let only_kept = |own: &Vec<CaseSetting>| kept.iter().map(|index| own[*index].clone()).collect();
    settings.iter().map(only_kept).collect()
}

/// Rounds the text of the values of one setting.
fn shorten(settings: Vec<&mut CaseSetting>) {
    let shortened = |value: f64, digits| {
        if round_to(value, TYPED_DIGITS) == value { value } else { round_to(value, digits) }
    };
    let distinct_values = |digits| {
        let values = settings.iter().filter_map(|setting| setting.number);
        values.map(|value| shortened(value, digits).to_bits()).collect::<HashSet<_>>().len()
    };
    const ALL_DIGITS: usize = 17;
    let all = distinct_values(ALL_DIGITS);
    let digits = (LEAST_DIGITS..ALL_DIGITS).find(|digits| distinct_values(*digits) == all);
    for setting in settings {
        if let Some(value) = setting.number {
            setting.text = number(shortened(value, digits.unwrap_or(ALL_DIGITS)));
        }
    }
}

/// `near 1, tilt 0`
pub fn phrases<'a>(settings: impl IntoIterator<Item = &'a CaseSetting>) -> String {
    settings.into_iter().filter_map(CaseSetting::phrase).collect::<Vec<_>>().join(", ")
}

/// A label for each of `cases`, such as `reversed d32f (near 1)`.
pub(super) fn labels(cases: &[&CaseColumns]) -> Vec<String> {
    let label = |(case, settings): (&&CaseColumns, Vec<CaseSetting>)| {
        case_name(&format!("{} {}", case.projection, case.format), &phrases(&settings))
    };
    cases.iter().zip(telling_settings(cases)).map(label).collect()
}

/// Gives labels to the cases of a run that have no name.
pub fn label_cases(cases: &mut [Case]) {
    let columns: Vec<_> = cases.iter().map(CaseColumns::of_case).collect();
    for (case, label) in cases.iter_mut().zip(labels(&columns.iter().collect::<Vec<_>>())) {
        if case.label.is_empty() {
            case.label = label;
        }
    }
}

/// Whether every case has a label that no other case has. `index` must tell cases apart by their
/// labels too. Only named cases can have the same settings.
pub(super) fn are_usable(index: &CaseIndex, are_named: bool) -> bool {
    let (mut labels, mut settings) = (HashSet::new(), HashSet::new());
    index.cases.iter().all(|case| {
        !case.label.is_empty()
            && labels.insert(&case.label)
            && (are_named || settings.insert(case.parameters()))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::plan;

    fn labels_of(settings: &str) -> Vec<String> {
        let mut cases = plan(&format!("projection=log format=d16 {settings}")).cases;
        label_cases(&mut cases);
        cases.into_iter().map(|case| case.label).collect()
    }

    #[test]
    fn a_label_names_what_was_swept_and_not_what_follows_from_it() {
        for (settings, expected) in [
            ("", &["log d16"][..]),
            ("projection=log,infinite", &["log d16", "infinite d16"]),
            ("snap=none,8", &["log d16", "log d16 (snap 8)"]),
            ("scene=stack,ground", &["log d16 (scene stack)", "log d16 (scene ground)"]),
            ("fov-x=90 size=64x64,64x32", &["log d16 (size 64x64)", "log d16 (size 64x32)"]),
            ("conservative=false,true", &["log d16", "log d16 (conservative)"]),
            ("near=1..10:3", &["log d16 (near 1)", "log d16 (near 3.162)", "log d16 (near 10)"]),
            ("near=1.00000001,1", &["log d16 (near 1.00000001)", "log d16 (near 1)"]),
            (
                "origin-distance=0.0,6378137",
                &["log d16 (origin_distance 0)", "log d16 (origin_distance 6378137)"],
            ),
            ("projection=standard oblique=none,5", &["standard d16", "standard d16 (oblique 5)"]),
            (
                "projection=ortho ortho-height=2,30",
                &["ortho d16 (ortho_height 2)", "ortho d16 (ortho_height 30)"],
            ),
        ] {
            assert_eq!(labels_of(settings), expected, "{settings}");
        }
    }

    #[test]
    fn the_labels_of_a_large_sweep_are_all_different() {
        let labels = labels_of(
            "projection=log,standard,infinite log-c=1,0.01 epsilon=0,1e-6 scene=stack,ground,lines \
             tilt=0,30 snap=none,8 far=1000,2000 surface-size=none,50",
        );
        assert!(labels.len() > 100 && labels.iter().collect::<HashSet<_>>().len() == labels.len());
    }
}
