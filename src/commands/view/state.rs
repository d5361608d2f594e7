//! What the window shows, and how keys change it.

use std::time::Instant;

use crate::common::{Result, limits};
use crate::gpu::Renderer;
use crate::input::{Case, CaseSettings, Command, Config, Plan};
use crate::measure::Device;
use crate::measure::picture::{self, Picture};
use crate::projection::{Format, Projection};
use crate::report::canvas::{Canvas, Colour, GLYPH, INK};
use crate::text::show::{length, percent, round_to};

const KEYS: [&str; 2] = [
    "Tab side   p projection   f format   n near   g gap   d distance",
    "Shift goes back   o wrong pixels   Space pause   Esc quit",
];
const CHOSEN: Colour = [255, 214, 90, 255];
const DIM: Colour = [150, 160, 175, 255];

pub struct State {
    /// What was asked for at the start.
    pub plan: Plan,
    /// The case on the left, and the one on the right.
    sides: [Case; 2],
    chosen: usize,
    gap: f64,
    /// The distance of the farthest poster.
    distance: f64,
    overlay: bool,
    drift: f64,
    /// When the camera last moved; `None` while it is paused.
    moved: Option<Instant>,
    /// Why the last key did nothing.
    refusal: String,
}

impl State {
    /// The first and the last case of `config`; a single one is shown beside reversed D32F.
    pub fn new(config: &Config) -> Result<Self> {
        let plan = Plan::new(&config.for_command(Command::View))?;
        let first = &plan.cases[0];
        let last = &plan.cases[plan.cases.len() - 1];
        let mut state = Self {
            sides: [first.clone(), last.clone()],
            chosen: 1,
            gap: plan.settings.gaps[0],
            distance: plan.distances(first).iter().copied().fold(f64::MIN, f64::max),
            overlay: false,
            drift: 0.0,
            moved: Some(Instant::now()),
            refusal: String::new(),
            plan: plan.clone(),
        };
        if plan.cases.len() == 1 {
            let reversed = Projection::of_matrix(!first.camera.lens.perspective, true, false);
            state.change(|settings| settings.depth.format = Format::D32f);
            state.change(|settings| settings.camera.projection = reversed);
        }
        state.chosen = 0;
        state.refusal = String::new();
        Ok(state)
    }

    /// Changes a setting of the chosen side, unless that would be refused.
    fn change(&mut self, edit: impl FnOnce(&mut CaseSettings)) -> bool {
        match self.sides[self.chosen].with(edit) {
            Ok(case) => (self.sides[self.chosen], self.refusal) = (case, String::new()),
            Err(invalid) => self.refusal = invalid.reason,
        }
        self.refusal.is_empty()
    }

    /// Goes from `now` to the next value in `all` that is not refused.
    fn cycle<T: Copy + PartialEq>(
        &mut self,
        all: &[T],
        now: T,
        back: bool,
        set: fn(&mut CaseSettings, T),
    ) {
        let start = all.iter().position(|value| *value == now).unwrap_or(0);
        for step in 1..all.len() {
            let index = (start + if back { all.len() - step } else { step }) % all.len();
            if self.change(|settings| set(settings, all[index])) {
                return;
            }
        }
    }

    /// A capital letter goes the other way.
    pub fn press(&mut self, key: char) {
        let case = self.sides[self.chosen].clone();
        let back = key.is_uppercase();
        let stepped = |value: f64| match value {
            0.0 if !back => 1e-6,
            _ => round_to(value * if back { 0.5 } else { 2.0 }, 6).clamp(-1e20, 1e20),
        };
        self.refusal.clear();
        match key.to_ascii_lowercase() {
            '\t' => self.chosen = 1 - self.chosen,
            ' ' => self.moved = self.moved.xor(Some(Instant::now())),
            'o' => self.overlay = !self.overlay,
            'p' => self.cycle(Projection::ALL, case.camera.projection, back, |s, to| {
                s.camera.projection = to
            }),
            'f' => self.cycle(Format::ALL, case.depth.format, back, |s, to| s.depth.format = to),
            'n' => {
                self.change(|settings| settings.camera.near = Some(stepped(case.camera.near)));
            }
            'g' => self.gap = stepped(self.gap),
            'd' => self.distance = stepped(self.distance),
            _ => {}
        }
    }

    fn caption(&self, side: usize) -> String {
        let case = &self.sides[side];
        format!("{}, near {}", case.name(), length(case.camera.near))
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
        device: &Device,
        renderer: &mut Renderer,
        size: [u32; 2],
    ) -> Result<Vec<Colour>> {
        if let Some(moved) = &mut self.moved {
            self.drift += std::mem::replace(moved, Instant::now()).elapsed().as_secs_f64().min(0.2);
        }
        let scale = (size[0] / (GLYPH * 68)).min(size[1] / 200).clamp(1, 4);
        let line = (GLYPH + 3) * scale;
        let most = device.gpu.info().max_size.map(|side| side.min(limits::SIDE));
        let area = [(size[0] / 2).min(most[0]), size[1].saturating_sub(7 * line).min(most[1])];
        let mut canvas = Canvas::new(size);
        let has_room = area.iter().all(|side| *side >= limits::SMALLEST_SIDE);
        let sides = if has_room { &self.sides[..] } else { &[] };
        for (side, case) in sides.iter().enumerate() {
            let left = side as u32 * area[0];
            let prepared = device.prepare(&case.resized(area), 1, 0)?;
            let status = match &prepared.support {
                Ok(_) => {
                    let span = picture::span(case, [self.distance / 100.0, self.distance]);
                    let picture = Picture::render(renderer, &prepared, span, self.gap, self.drift)?;
                    canvas.picture([left, 3 * line], &picture, self.overlay);
                    format!("{} wrong", percent(round_to(picture.wrong(), 2)))
                }
                Err(unusable) => format!("{} on this device", unusable.status),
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
        let divider = glam::UVec2::new(area[0], 3 * line + area[1]).as_dvec2();
        canvas.fill(divider.with_y(0.0), divider + glam::DVec2::X, DIM);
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
