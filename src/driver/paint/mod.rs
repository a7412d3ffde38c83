//! Brings a glass to its image by the shortest commands, for any family that is a [`Protocol`].
//!
//! The painter works in rounds, always from the latest image. A round lasts until all that differed
//! at its start has been sent. It sends each setting once, and after a row's worth of other cells
//! puts those that it owes first. So nothing starves, however fast the rest changes. A refresh is a
//! list of small chores, done one at a time between rounds.

mod amounts;
mod cells;
mod driver;
mod glass;
mod pen;
mod protocol;
mod refresh;
mod route;
mod scene;
mod speller;
mod tour;
mod update;

pub use driver::driver;
pub use pen::{Mode, Pen};
pub use protocol::{Erase, Layout, Protocol, Step, TEXT, Wrap, dots, level, returns, slots, text};
pub use scene::{Letter, Scene};

use super::{Features, Model, Options};
use crate::charset::{Charset, Choices, Image, Paging};
use crate::screen::Frame;
use crate::time::Moment;
use crate::wire::Command;
use cells::Cells;
use glass::{Brush, Glass};
use refresh::Chores;
use scene::Stage;
use speller::Speller;

/// What the present round has sent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Round {
    /// The settings before this one have had their turn.
    setting: usize,
    /// The cells that differed when it began to paint, and have not been sent since.
    owed: Option<Cells>,
    /// How many cells it has sent that it did not owe.
    detours: usize,
    /// Anything at all.
    begun: bool,
}

impl Round {
    fn pay(&mut self, cells: Cells) {
        let owed = self.owed.unwrap_or(cells);
        self.detours += (cells - owed).iter().count();
        self.owed = Some(owed - cells);
    }

    /// Those of the `dirty` cells that it has yet to send.
    fn owes(&self, dirty: Cells) -> Cells {
        self.owed.map_or(dirty, |owed| owed & dirty)
    }
}

pub struct Painter {
    stage: Stage,
    image: Image,
    scene: Scene,
    glass: Glass,
    settings: Vec<u8>,
    /// The settings as the display has them, where that is known.
    applied: Vec<Option<u8>>,
    /// The count of the latest frame, and whether it is still to be rung.
    bells: Option<(u32, bool)>,
    needs_reset: bool,
    /// Since cells were last sent, a scene has been replaced before the glass had it.
    overtaken: bool,
    round: Round,
    chores: Chores,
}

impl Painter {
    /// `barred_pages` are never selected. Fails if the site's character table is wrong.
    pub fn new(
        model: &'static Model,
        options: &Options,
        protocol: Box<dyn Protocol>,
        barred_pages: &[u8],
    ) -> Result<Self, String> {
        let choices = Choices {
            slots: protocol.layout().slots.len(),
            unverified: options.unverified,
            barred_pages,
            site: &options.characters,
        };
        let mut charset = Charset::new(model.rom, &choices)?;
        let image = charset.render(&Frame::blank(model.rows, model.columns));
        let glass = Glass::new(model, protocol.as_ref());
        let speller = Speller::new(charset, model.rom.paging);
        let mut stage = Stage {
            model,
            protocol,
            speller,
        };
        let scene = stage.scene(&image, Moment::ZERO);
        let settings = stage.protocol.settings(&scene);
        Ok(Self {
            applied: vec![None; settings.len()],
            settings,
            stage,
            image,
            scene,
            glass,
            bells: None,
            needs_reset: true,
            overtaken: false,
            round: Round::default(),
            chores: Chores::default(),
        })
    }

    pub fn protocol(&self) -> &dyn Protocol {
        self.stage.protocol.as_ref()
    }

    pub fn features(&self) -> Features {
        self.glass.layout.features
    }

    pub fn image(&self) -> &Image {
        &self.image
    }

    /// Has the display reset and everything sent anew.
    pub fn restart(&mut self) {
        self.needs_reset = true;
    }

    pub fn needs_reset(&self) -> bool {
        self.needs_reset
    }

    /// Notes that something else may have moved the cursor.
    pub fn lose_cursor(&mut self) {
        self.glass.lose_cursor();
    }

    pub fn show(&mut self, frame: &Frame, now: Moment) {
        self.image = self.stage.speller.charset.render(frame);
        let count = frame.panel.bells;
        let owed = self.bells.is_some_and(|(last, owed)| owed || last != count);
        self.bells = Some((count, owed));
        self.stage_scene(now);
    }

    /// When blinking next changes the glass.
    pub fn deadline(&self) -> Option<Moment> {
        self.scene.changes_at
    }

    /// Whether all that the latest frame needs has been handed out.
    pub fn settled(&self) -> bool {
        let rest = self.glass.resting_place(&self.scene);
        !self.needs_reset
            && !self.round.begun
            && !matches!(self.bells, Some((_, true)))
            && rest.is_none_or(|cell| cell == self.glass.cursor)
            && self.stale_setting(0).is_none()
            && self.glass.dirty(&self.scene).is_empty()
    }

    /// Appends the next commands that belong together.
    pub fn next(&mut self, now: Moment, out: &mut Vec<Command>) {
        if self.scene.changes_at.is_some_and(|at| at <= now) {
            self.stage_scene(now);
        }
        if self.needs_reset {
            return self.reset(now, out);
        }
        let before = out.len();
        // A chore, a stale round and its successor may each come to nothing.
        for _ in 0..self.chores.len() + 3 {
            let settled = self.settled();
            if !self.round.begun && self.chores.is_due(settled) {
                self.do_chore(now, out);
            } else if settled {
                return;
            } else if !self.adjust(out) {
                self.paint(out);
            }
            self.round.begun |= out.len() > before;
            let owed = self.round.owes(self.glass.dirty(&self.scene));
            if self.stale_setting(self.round.setting).is_none() && owed.is_empty() {
                self.end_round(out);
            }
            if out.len() > before {
                return;
            }
        }
    }

    fn stage_scene(&mut self, now: Moment) {
        self.overtaken = !self.settled();
        self.scene = self.stage.scene(&self.image, now);
        self.scene.cursor.take_if(|_| self.chores.hide_cursor);
        self.settings = self.stage.protocol.settings(&self.scene);
    }

    fn reset(&mut self, now: Moment, out: &mut Vec<Command>) {
        self.chores = Chores::default();
        self.stage_scene(now);
        let protocol = self.stage.protocol.as_ref();
        out.extend(protocol.reset());
        out.extend(protocol.fixed_modes());
        out.extend(protocol.select_page(self.scene.page));
        self.glass.wipe(protocol);
        self.glass.page = self.scene.page;
        self.applied.fill(None);
        self.needs_reset = false;
        self.round = Round {
            begun: true,
            ..Round::default()
        };
    }

    fn stale_setting(&self, first: usize) -> Option<usize> {
        (first..self.settings.len()).find(|&at| self.applied[at] != Some(self.settings[at]))
    }

    /// Sends the round's next setting, if there is one.
    fn adjust(&mut self, out: &mut Vec<Command>) -> bool {
        let stale = self.stale_setting(self.round.setting);
        self.round.setting = match stale {
            Some(index) => {
                self.chores.earn_turn();
                self.apply(index, out)
            }
            None => self.settings.len(),
        };
        stale.is_some()
    }

    /// Sends one setting, and returns the index after those that went with it.
    fn apply(&mut self, index: usize, out: &mut Vec<Command>) -> usize {
        let (command, covered) = self.protocol().set(index, &self.settings).unzip();
        let covered = covered.unwrap_or(index..index + 1);
        out.extend(command);
        for index in covered.clone() {
            self.applied[index] = Some(self.settings[index]);
        }
        covered.end
    }

    fn end_round(&mut self, out: &mut Vec<Command>) {
        let before = out.len();
        self.rest_cursor(out);
        if let Some((_, owed @ true)) = &mut self.bells {
            *owed = false;
            out.extend(self.stage.protocol.bell());
        }
        if self.round.begun || out.len() > before {
            let epilogue = self.protocol().epilogue(&self.scene);
            out.extend(epilogue.filter(|epilogue| out.last() != Some(epilogue)));
        }
        self.round = Round::default();
    }

    fn rest_cursor(&mut self, out: &mut Vec<Command>) {
        if let Some(cell) = self.glass.resting_place(&self.scene) {
            self.brush(out).go(cell);
        }
    }

    fn brush<'a>(&'a mut self, out: &'a mut Vec<Command>) -> Brush<'a> {
        Brush {
            glass: &mut self.glass,
            scene: &self.scene,
            protocol: self.stage.protocol.as_ref(),
            out,
        }
    }

    fn changes_page(&self) -> bool {
        self.stage.model.rom.paging == Paging::WholeScreen && self.glass.page != self.scene.page
    }
}
