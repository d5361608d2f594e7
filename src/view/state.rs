//! What the window shows, and how keys change it.

use std::time::Instant;

use crate::config::{Case, Config, Plan, limits};
use crate::error::Result;
use crate::gpu::Renderer;
use crate::measure::Lab;
use crate::measure::picture::{self, Picture};
use crate::projection::{Format, Projection};
use crate::report::canvas::{Canvas, Colour, GLYPH, INK};
use crate::text::show::{length, number, percent, round_to};

const KEYS: [&str; 2] = [
    "Tab side   p projection   f format   n near   g gap   d distance",
    "Shift goes back   o wrong pixels   Space pause   Esc quit",
];
const CHOSEN: Colour = [255, 214, 90, 255];
const DIM: Colour = [150, 160, 175, 255];

pub struct State {
    /// What was asked for at the start.
    pub plan: Plan,
    /// Each side's settings, and the case that they make.
    sides: [(Config, Case); 2],
    chosen: usize,
    gap: f64,
    /// Of the farthest panel.
    distance: f64,
    overlay: bool,
    drift: f64,
    /// When the camera last moved; `None` while it is paused.
    moved: Option<Instant>,
    /// Why the last key did nothing.
    refusal: String,
}

/// Pins `config`, which may hold lists, to the projection, format and near plane of `case`.
fn side(config: &Config, case: &Case) -> Result<(Config, Case)> {
    let mut pinned =
        config.with([("projection", case.projection.name()), ("format", case.format.name())])?;
    if case.matrix.is_none() {
        pinned.set("near", number(case.near))?;
    }
    Ok((pinned, case.clone()))
}

impl State {
    /// The first and the last case of `config`; a single one is shown beside reversed D32F.
    pub fn new(config: &Config) -> Result<Self> {
        let plan = Plan::new(config)?;
        let (first, last) = (&plan.cases[0], &plan.cases[plan.cases.len() - 1]);
        let mut state = Self {
            sides: [side(config, first)?, side(config, last)?],
            chosen: 1,
            gap: plan.gaps[0],
            distance: plan.distances(first).iter().copied().fold(f64::MIN, f64::max),
            overlay: false,
            drift: 0.0,
            moved: Some(Instant::now()),
            refusal: String::new(),
            plan: plan.clone(),
        };
        if plan.cases.len() == 1 {
            state.change("format", Format::D32f.name());
            state.change(
                "projection",
                Projection::of_matrix(!first.lens.perspective, true, false).name(),
            );
        }
        (state.chosen, state.refusal) = (0, String::new());
        Ok(state)
    }

    /// Changes a setting of the chosen side, unless that would be refused.
    fn change(&mut self, key: &str, value: &str) -> bool {
        let changed = self.sides[self.chosen].0.with([(key, value)]);
        match changed.and_then(|config| Ok((Plan::new(&config)?.cases, config))) {
            Ok((mut cases, config)) => {
                let case = cases.swap_remove(self.chosen * (cases.len() - 1));
                (self.sides[self.chosen], self.refusal) = ((config, case), String::new());
            }
            Err(error) => self.refusal = error.to_string(),
        }
        self.refusal.is_empty()
    }

    /// Goes round `all` from `now` to the next value that is not refused.
    fn cycle<T: PartialEq + ToString>(&mut self, key: &str, all: &[T], now: &T, back: bool) {
        let start = all.iter().position(|value| value == now).unwrap_or(0);
        for step in 1..all.len() {
            let index = (start + if back { all.len() - step } else { step }) % all.len();
            if self.change(key, &all[index].to_string()) {
                return;
            }
        }
    }

    /// A capital letter goes the other way.
    pub fn press(&mut self, key: char) {
        let (case, back) = (self.sides[self.chosen].1.clone(), key.is_uppercase());
        let stepped = |value: f64| match value {
            0.0 if !back => 1e-6,
            _ => round_to(value * if back { 0.5 } else { 2.0 }, 6).clamp(-1e20, 1e20),
        };
        self.refusal.clear();
        match key.to_ascii_lowercase() {
            '\t' => self.chosen = 1 - self.chosen,
            ' ' => self.moved = self.moved.xor(Some(Instant::now())),
            'o' => self.overlay = !self.overlay,
            'p' => self.cycle("projection", Projection::ALL, &case.projection, back),
            'f' => self.cycle("format", Format::ALL, &case.format, back),
            'n' => drop(self.change("near", &number(stepped(case.near)))),
            'g' => self.gap = stepped(self.gap),
            'd' => self.distance = stepped(self.distance),
            _ => {}
        }
    }

    fn caption(&self, side: usize) -> String {
        let case = &self.sides[side].1;
        format!("{}, near {}", case.name(), length(case.near))
    }

    fn settings(&self) -> String {
        let flags = [(self.overlay, ", wrong pixels marked"), (self.moved.is_none(), ", paused")];
        let flags: String = flags.iter().filter(|(on, _)| *on).map(|(_, text)| *text).collect();
        format!("gap {}, distance {}{flags}", length(self.gap), length(self.distance))
    }

    /// The settings, for the title bar.
    pub fn title(&self) -> String {
        format!("depthbench: {} | {} | {}", self.caption(0), self.caption(1), self.settings())
    }

    /// The next frame.
    pub fn paint(
        &mut self,
        lab: &Lab,
        renderer: &mut Renderer,
        size: [u32; 2],
    ) -> Result<Vec<Colour>> {
        if let Some(moved) = &mut self.moved {
            self.drift += std::mem::replace(moved, Instant::now()).elapsed().as_secs_f64().min(0.2);
        }
        let scale = (size[0] / (GLYPH * 68)).min(size[1] / 200).clamp(1, 4);
        let line = (GLYPH + 3) * scale;
        let most = lab.gpu.info().max_size.map(|side| side.min(limits::SIDE));
        let area = [(size[0] / 2).min(most[0]), size[1].saturating_sub(7 * line).min(most[1])];
        let mut canvas = Canvas::new(size);
        for (side, (_, case)) in
            self.sides.iter().enumerate().filter(|_| area.iter().all(|side| *side >= 16))
        {
            let left = side as u32 * area[0];
            let rig = lab.rig(&picture::resized(case, area), 1, 0)?;
            let status = match &rig.support {
                Ok(_) => {
                    let span = picture::span(case, [self.distance / 100.0, self.distance]);
                    let picture = Picture::render(renderer, &rig, span, self.gap, self.drift)?;
                    canvas.picture([left, 3 * line], &picture, self.overlay);
                    format!("{} wrong", percent(round_to(picture.wrong(), 2)))
                }
                Err(_) => "unsupported on this device".to_owned(),
            };
            let (mark, colour) = if side == self.chosen { ("> ", CHOSEN) } else { ("  ", INK) };
            canvas.text(
                [left + line / 2, line / 2],
                scale,
                colour,
                &format!("{mark}{}", self.caption(side)),
            );
            canvas.text([left + line / 2, line * 3 / 2], scale, DIM, &format!("  {status}"));
        }
        canvas.rule(area[0], 0..3 * line + area[1], DIM);
        let first = if self.refusal.is_empty() {
            (INK, self.settings())
        } else {
            (CHOSEN, self.refusal.clone())
        };
        for (row, (colour, text)) in
            (0..).zip([(first.0, &*first.1), (DIM, KEYS[0]), (DIM, KEYS[1])])
        {
            canvas.text(
                [line / 2, size[1].saturating_sub(line * 7 / 2) + row * line],
                scale,
                colour,
                text,
            );
        }
        Ok(canvas.pixels)
    }
}
