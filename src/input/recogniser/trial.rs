//! Reads a writer's recent bytes in each dialect, and finds the reading with the fewest doubts.

use super::Pole;
use crate::input::ansi::Ansi;
use crate::input::ascii::{CR, FF, HT, LF, SPACE};
use crate::input::emulator::Characters;
use crate::input::{Dialect, EMULATED, Output, Setup, aedex};
use crate::screen::{Screen, grid};

/// A writer's recent bytes, and the state from before them.
pub struct History {
    pub screen: Screen,
    pub ansi: Ansi,
    /// The bytes before these were for the remembered pole display.
    pub follows_pole: bool,
    /// They were this writer's, too.
    pub same_writer: bool,
    /// The bytes begin with a line of text, which must not run on from a till's last price.
    pub is_echo: bool,
    pub bytes: Vec<u8>,
    /// How many bytes of replies the writer has been sent for them.
    pub answered: usize,
}

pub enum Reading {
    Ansi(Box<Ansi>),
    Pole(Pole),
}

impl Reading {
    pub fn pole(&self) -> Option<&Pole> {
        match self {
            Self::Ansi(_) => None,
            Self::Pole(pole) => Some(pole),
        }
    }
}

/// What one dialect has made of a history.
pub struct Trial {
    pub reading: Reading,
    pub screen: Screen,
    pub doubts: usize,
    pub out: Output,
}

impl History {
    /// The best reading. A tie goes to `ansi`, or to the dialect that this writer has used so far.
    /// Only with `tries_all` are new dialects tried. If these are the `last` bytes for now, an
    /// unfinished command counts against a new dialect.
    pub fn best(
        &self,
        remembered: Option<&Pole>,
        tries_all: bool,
        last: bool,
        setup: &Setup,
        present: &Screen,
    ) -> Trial {
        let mut remembered = remembered.cloned();
        let characters = remembered
            .as_mut()
            .map(|it| (it.language.name, it.emulation.characters().clone()));
        let mut best = self.try_on(
            Reading::Ansi(Box::new(self.ansi.between_sequences())),
            present,
        );
        // What a dialect needs to beat: a new one, and one that has the remembered characters.
        let remaps = characters.as_ref().is_some_and(|it| self.needs(&it.1));
        let mut bars = [
            best.doubts,
            best.doubts + usize::from(remaps || self.same_writer),
        ];
        let mut consider = |pole: Pole, is_remembered: bool, is_new: bool| {
            let bar = bars[usize::from(is_remembered)];
            if bar > 0 {
                let mut trial = self.try_on(Reading::Pole(pole), present);
                let is_unfinished = trial
                    .reading
                    .pole()
                    .is_some_and(|it| !it.emulation.unfinished().is_empty());
                trial.doubts += usize::from(last && is_new && is_unfinished);
                if trial.doubts < bar {
                    bars = [trial.doubts; 2];
                    best = trial;
                }
            }
            bars != [0; 2]
        };
        let mut goes_on = remembered.is_none_or(|mut pole| {
            if !self.follows_pole {
                pole.emulation.take_over(&self.screen);
            }
            consider(pole, true, false)
        });
        for &language in EMULATED.iter().filter(|_| tries_all) {
            let Some(mut emulation) = language.emulate(setup).filter(|_| goes_on) else {
                break;
            };
            emulation.take_over(&self.screen);
            // Their commands for pages and countries look like Epson's until another one comes.
            let inherited = characters
                .as_ref()
                .filter(|it| it.0 == "epson" && matches!(language.name, "cd5220" | "wincor"));
            if let Some((_, characters)) = inherited {
                *emulation.characters() = characters.clone();
            }
            goes_on = consider(
                Pole {
                    language,
                    emulation,
                },
                inherited.is_some(),
                true,
            );
        }
        best
    }

    fn try_on(&self, mut reading: Reading, present: &Screen) -> Trial {
        let mut screen = self.screen.at_time_of(present);
        let dialect: &mut dyn Dialect = match &mut reading {
            Reading::Ansi(ansi) => {
                if self.is_echo {
                    begin_line(&mut screen);
                }
                ansi.as_mut()
            }
            Reading::Pole(pole) => pole.emulation.as_mut(),
        };
        // In one piece, so that each command is judged with what follows it.
        let mut out = Output::default();
        dialect.feed(&self.bytes, &mut screen, &mut out);
        let is_aedex = reading
            .pole()
            .is_some_and(|pole| pole.language.name == "aedex");
        out.unusual += usize::from(!is_aedex && self.begins_as_aedex());
        out.replies.drain(..self.answered.min(out.replies.len()));
        Trial {
            reading,
            screen,
            doubts: out.unknown + out.unusual,
            out,
        }
    }

    /// Whether the bytes could need a page or a national set that an earlier message has chosen.
    pub fn remembered_may_differ(&self) -> bool {
        !is_line(&self.bytes) || str::from_utf8(&self.bytes).is_err()
    }

    /// Whether the bytes have turned out to be UTF-8, or a whole line.
    pub fn looks_like_text(&self) -> bool {
        str::from_utf8(&self.bytes).is_ok_and(|text| !text.is_ascii() || is_line(&self.bytes))
    }

    /// Whether the bytes are text in `characters` that `ansi` would show differently.
    fn needs(&self, characters: &Characters) -> bool {
        match str::from_utf8(&self.bytes) {
            Ok(text) => {
                text.is_ascii()
                    && !has_bare_line_feed(&self.bytes)
                    && self.bytes.iter().any(|&byte| characters.remaps(byte))
            }
            Err(error) => {
                error.error_len().is_some() || self.bytes[..error.valid_up_to()].is_ascii()
            }
        }
    }

    /// Whether the bytes begin with a whole Aedex command, which has only printable ones before CR.
    pub fn begins_as_aedex(&self) -> bool {
        let Some([b'1'..=b'9', text @ ..]) = self.bytes.strip_prefix(&aedex::ATTENTION) else {
            return false;
        };
        let end = text.iter().position(|&byte| byte < SPACE);
        end.is_some_and(|end| text[end] == CR && text.get(end + 1) != Some(&LF))
    }
}

fn has_bare_line_feed(bytes: &[u8]) -> bool {
    bytes.first() == Some(&LF) || bytes.windows(2).any(|pair| pair[0] != CR && pair[1] == LF)
}

/// Whether `bytes` are what `echo` writes: text that ends with a line feed, and no CR before it.
pub fn is_line(bytes: &[u8]) -> bool {
    let is_text = |&byte: &u8| byte >= SPACE || matches!(byte, HT | LF | FF);
    bytes.last() == Some(&LF) && bytes.iter().all(is_text)
}

/// The same, with characters in UTF-8, which a pole display's program does not send.
pub fn is_utf8_line(bytes: &[u8]) -> bool {
    is_line(bytes) && !bytes.is_ascii() && str::from_utf8(bytes).is_ok()
}

/// Goes to the line below the screen's text, unless the cursor is on a blank row.
pub fn begin_line(screen: &mut Screen) {
    let has_text = |&row: &usize| !grid::is_blank(screen.grid().row(row));
    if let Some(last) = (0..screen.rows())
        .rfind(has_text)
        .filter(|_| has_text(&screen.cursor.row))
    {
        screen.move_to(last + 1, 0);
        screen.cursor.scroll_waiting = last + 1 == screen.rows();
    }
}
