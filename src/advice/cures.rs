//! Renders the remedies, the least invasive first, and keeps apart those that only just pass.

use super::gauge::{Gauge, Reading};
use super::remedies::{self, Remedy};
use super::{Fix, Verdict, limits};
use crate::config::{Case, settings};
use crate::error::Result;
use crate::projection::Ray;
use crate::text::show::{command_line, length, length_to, number, round_to};

/// A cure leaves the gap this many times the safe gap, which is more than seeds move it.
const MARGIN: f64 = 1.5;
/// It must also pass under this many further seeds, with the gap this many times smaller. Large
/// quads need many more: clipping cuts slivers from them, whose errors have a long tail.
const OTHER_SEEDS: u64 = 4;
const OTHER_SEEDS_IF_LARGE: u64 = 48;
const OTHER_MARGIN: f64 = 1.15;
/// A remedy helps if it leaves no more than this share of the safe gap.
const HELPS: f64 = 0.7;

struct Ward<'a, 'lab> {
    gauge: &'a mut Gauge<'lab>,
    case: &'a Case,
    /// Whether nearer surfaces have the greater depth.
    reversed: bool,
    before: Option<f64>,
    fixes: Vec<Fix>,
    marginal: Vec<Fix>,
}

/// What was tried, and what passed without a margin.
pub fn try_all(gauge: &mut Gauge, case: &Case, now: &Reading) -> Result<(Vec<Fix>, Vec<Fix>)> {
    let before = now.precision.safe_gap;
    let reversed = gauge.rig(case, 0)?.world.camera.is_reversed();
    let mut ward = Ward { gauge, case, reversed, before, fixes: Vec::new(), marginal: Vec::new() };
    match now.verdict {
        Verdict::Safe => {}
        Verdict::Clipped => ward.unclip()?,
        Verdict::Fights => ward.cure()?,
    }
    Ok((ward.fixes, ward.marginal))
}

impl Ward<'_, '_> {
    /// Renders `remedy`, if there is one and it can be applied. True if it is a cure.
    fn attempt(&mut self, remedy: Option<&Remedy>) -> Result<bool> {
        let Some(remedy) = remedy else { return Ok(false) };
        let Some(rig) = self.gauge.variant(&remedy.changes)? else { return Ok(false) };
        let (distance, gap) = (self.gauge.distance, self.gauge.gap);
        let Reading { precision, verdict, .. } = self.gauge.read(&rig, distance)?;
        let mut firm = verdict == Verdict::Safe && precision.safe_gap <= Some(gap / MARGIN);
        let seeds = if rig.case().has_large_quads() { OTHER_SEEDS_IF_LARGE } else { OTHER_SEEDS };
        for later in 1..=seeds {
            if !firm {
                break;
            }
            firm =
                self.gauge.passes(&self.gauge.rig(rig.case(), later)?, distance, OTHER_MARGIN)?;
        }

        let mut price = remedy.price.trim_end_matches("; ").to_owned();
        if remedy.changes.iter().any(|change| change.0.starts_with("bias")) {
            let shift =
                precision.error_mean.map_or("an unknown way".to_owned(), |e| length_to(e.abs(), 2));
            price += if price.is_empty() { "" } else { "; " };
            price += &format!(
                "pulls the nearer surface {shift} forward, in a unit that differs by driver"
            );
        }
        let changes = remedies::applicable(self.case, &remedy.changes);
        let words =
            changes.iter().filter_map(|(key, value)| Some(settings::exact(key)?.words(value)));
        let words: Vec<_> = words.flatten().collect();
        let flags = command_line(words.iter().map(String::as_str));
        if self.fixes.iter().any(|fix| fix.flags == flags) {
            return Ok(firm);
        }
        let helps = precision
            .safe_gap
            .is_some_and(|after| self.before.is_none_or(|before| after <= HELPS * before));
        let list =
            if verdict == Verdict::Safe && !firm { &mut self.marginal } else { &mut self.fixes };
        list.push(Fix {
            name: remedy.name.clone(),
            flags,
            verdict,
            safe_gap: precision.safe_gap,
            helps: helps || verdict == Verdict::Safe,
            price,
        });
        Ok(firm)
    }

    /// Renders the remedy that `make` gives for a strength of 1, and while that passes only without a
    /// margin, twice as strong a one in its place.
    fn escalate(&mut self, mut make: impl FnMut(&mut Gauge, f64) -> Remedy) -> Result<bool> {
        let marginal = self.marginal.len();
        for strength in [1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 64.0] {
            self.marginal.truncate(marginal);
            let remedy = make(self.gauge, strength);
            let cured = self.attempt(Some(&remedy))?;
            if self.marginal.len() == marginal {
                return Ok(cured);
            }
        }
        Ok(false)
    }

    /// The index of the first of `remedies` that passes a quick look with `margin`.
    fn first_passing(
        &mut self,
        remedies: impl IntoIterator<Item = Remedy>,
        margin: f64,
    ) -> Result<Option<usize>> {
        for (index, remedy) in remedies.into_iter().enumerate() {
            if let Some(rig) = self.gauge.variant(&remedy.changes)?
                && self.gauge.passes(&rig, self.gauge.distance, margin)?
            {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    /// Moves the plane that clips, and if the surfaces then fight, adds the usual cure.
    fn unclip(&mut self) -> Result<()> {
        let (case, distance) = (self.case, self.gauge.distance);
        let farthest = distance + self.gauge.thickness(case);
        let moved = if distance < case.lens.range(&Ray::AXIS)[0] {
            let room = if case.lens.perspective {
                distance / 2.0
            } else {
                (case.near - distance).max(0.1 * distance.abs())
            };
            let near = round_to(distance - room, 2);
            if case.oblique.is_some() {
                remedies::oblique(case, near)
            } else {
                remedies::near(case, near)
            }
        } else {
            remedies::far(case, round_to(farthest + farthest.abs().max(farthest - case.near), 2))
        };
        if !self.attempt(Some(&moved))? {
            let more =
                [remedies::clip_range(case), remedies::reversed(case), remedies::float(case)];
            let parts: Vec<_> = [&moved].into_iter().chain(more.iter().flatten()).collect();
            self.attempt((parts.len() > 1).then(|| Remedy::together(&parts)).as_ref())?;
        }
        Ok(())
    }

    fn cure(&mut self) -> Result<()> {
        let (case, distance) = (self.case, self.gauge.distance);
        self.attempt(remedies::turned_bias(case, self.reversed).as_ref())?;
        if case.lens.perspective {
            self.move_planes()?
        } else {
            self.tighten()?
        }
        let (relative, clip) = (remedies::camera_relative(case), remedies::clip_range(case));
        let (reversed, float) = (remedies::reversed(case), remedies::float(case));
        let mut cured = false;
        for remedy in
            [&relative, &remedies::separate(case), &clip, &reversed, &remedies::d24(case), &float]
        {
            cured |= self.attempt(remedy.as_ref())?;
        }
        let biased = self.bias(None, self.reversed)?;
        self.attempt(remedies::tessellated(case).as_ref())?;
        let log = remedies::log(case, distance);
        self.attempt(log.as_ref())?;

        let mut tried = Vec::new();
        let combinations: [&[&Option<Remedy>]; 5] = [
            &[&clip, &reversed],
            &[&clip, &reversed, &float],
            &[&relative, &clip, &reversed, &float],
            &[&relative, &log],
            &[&relative, &remedies::d24(case), &log],
        ];
        for parts in combinations {
            let parts: Vec<_> = parts.iter().copied().flatten().collect();
            let remedy = Remedy::together(&parts);
            if !cured && parts.len() > 1 && !tried.contains(&remedy.name) {
                cured = self.attempt(Some(&remedy))?;
                tried.push(remedy.name);
            }
        }
        let all: Vec<_> = [&relative, &clip, &reversed, &float].into_iter().flatten().collect();
        if !cured && !biased && !all.is_empty() {
            self.bias(Some(&Remedy::together(&all)), true)?;
        }
        if self.fixes.iter().all(|fix| fix.verdict != Verdict::Safe || fix.flags.contains("--bias"))
        {
            self.widen()?;
        }
        Ok(())
    }

    fn move_planes(&mut self) -> Result<()> {
        let (case, distance) = (self.case, self.gauge.distance);
        let enough = limits::least_near(self.gauge, case, Verdict::Fights, MARGIN * 1.1)?;
        let near = enough.map_or(distance / 10.0, |bound| 1.05 * bound.value);
        if near > case.near {
            self.escalate(|_, strength| {
                remedies::near(case, round_to((strength * near).min(0.9 * distance), 2))
            })?;
        }
        let far = round_to(1.5 * (distance + self.gauge.thickness(case)), 2);
        self.attempt(
            (far < case.lens.far && case.lens.far.is_finite())
                .then(|| remedies::far(case, far))
                .as_ref(),
        )?;
        Ok(())
    }

    /// The widest orthographic range around the surfaces that will do, halving it each time.
    fn tighten(&mut self) -> Result<()> {
        let (case, near) = (self.case, self.gauge.distance);
        let far = near + self.gauge.thickness(case);
        let reaches = (1..=24).map(|halvings| (case.far - case.near) / 2f64.powi(halvings));
        let ranges: Vec<_> = (reaches.take_while(|reach| *reach > 0.02 * near.abs()))
            .map(|reach| {
                [round_to(near - reach, 3).max(case.near), round_to(far + reach, 3).min(case.far)]
            })
            .filter(|range| *range != [case.near, case.far])
            .map(remedies::range)
            .collect();
        let found = self.first_passing(ranges.iter().cloned(), MARGIN * 1.2)?;
        self.attempt(found.map(|index| &ranges[index]).or(ranges.last())).map(drop)
    }

    /// A bias, on top of `base`: twice the least that passes. A slope bias moves a surface much
    /// farther than a few constant units do, so those are tried first.
    fn bias(&mut self, base: Option<&Remedy>, reversed: bool) -> Result<bool> {
        let constants = [1.0, 4.0, 16.0, 64.0].map(|constant| (constant, 0.0));
        let sloped = (1..9).map(|power| (4f64.powi(power), (4f64.powi(power) / 16.0).min(1.0)));
        let ladder: Vec<_> = constants.into_iter().chain(sloped).collect();
        let with = |(constant, slope): (f64, f64), times: f64| {
            let bias = remedies::bias(times * constant, times * slope, reversed);
            base.map_or(bias.clone(), |base| Remedy::together(&[base, &bias]))
        };
        // A written depth replaces the biased one, which the one attempt below will show.
        let futile = base.is_none() && self.case.projection.writes_depth();
        let rungs = ladder.iter().filter(|_| !futile).map(|rung| with(*rung, 1.0));
        let found = self.first_passing(rungs, MARGIN)?.map_or((16.0, 1.0), |index| ladder[index]);
        self.escalate(|_, strength| with(found, 2.0 * strength))
    }

    /// The last resort.
    fn widen(&mut self) -> Result<()> {
        let Some(safe) = self.before.filter(|safe| *safe > 0.0) else { return Ok(()) };
        let asked = self.gauge.gap;
        let tried = self.escalate(|gauge, strength| {
            gauge.gap = round_to(1.2 * MARGIN * strength * safe, 2);
            let price = format!("the surfaces end up {} apart", length(gauge.gap));
            Remedy::new("a wider gap", vec![("gap", number(gauge.gap))], price)
        });
        self.gauge.gap = asked;
        tried.map(drop)
    }
}
