//! Logic Controls' and Bematech's own pole displays: the LD9000, PD3000 and LDX1000.

use super::{Controller, DEFINE_GLYPH, MARQUEE, RESET, read_key};
use crate::sim::cell_buffer::ScrollMode;
use crate::sim::pages::Page;
use crate::sim::stream::{Board, CR, ESC, Firmware, OUT_OF_RANGE, Outcome, Stop, all};
use crate::sim::{Glass, Setup};

const PASS_THROUGH: u8 = 0x01;
const END_PASS_THROUGH: [u8; 3] = [0x21, 0x23, 0x02];
const NEXT_PART: u8 = 0x1C;

// After ESC.
const BOTTOM_MARQUEES: [u8; 4] = [0x06, 0x0B, 0x14, 0x16];
const TOP_MARQUEES: [u8; 3] = [0x07, 0x13, 0x15];
const BOTH_SIDES: u8 = 0x0C;
const FRONT: u8 = 0x0E;
const BACK: u8 = 0x0F;
const CLOCK: u8 = 0x1A;
const PAGE: u8 = 0x25;

/// In the order of `ESC %`. The maker's own table is not published.
const PAGES: [Page; 7] = [
    Page::Lost,
    Page::Pc(437),
    Page::Pc(850),
    Page::Pc(858),
    Page::Pc(863),
    Page::Pc(865),
    Page::Pc(852),
];

pub struct Pole {
    setup: Setup,
    has_pages: bool,
    /// The side that the simulator shows.
    front: Controller,
    back: Controller,
    front_selected: bool,
    page: Page,
    passing_through: bool,
    /// The last three bytes, the latest last.
    recent: [u8; 3],
}

impl Pole {
    pub fn new(has_pages: bool, setup: &Setup) -> Self {
        Self {
            setup: setup.clone(),
            has_pages,
            front: Controller::new(),
            back: Controller::new(),
            front_selected: true,
            page: Page::Lost,
            passing_through: false,
            recent: [0; 3],
        }
    }

    fn display(&mut self, command: &[u8]) -> Outcome {
        let controller = if self.front_selected {
            &mut self.front
        } else {
            &mut self.back
        };
        let rom = |code| self.page.shape(code);
        let scrolling = controller.tube.mode() == ScrollMode::Vertical;
        match *command {
            [code @ 0x20..=0xFF] => {
                // While scrolling, a pole display writes only on the bottom row. A SurePOS uses both.
                if scrolling && controller.tube.row() == 0 {
                    controller.tube.down();
                }
                controller.print(controller.cell(code, rom(code)));
            }
            [CR] if scrolling => {
                controller.tube.scroll_up(controller.tube.whole());
                controller.tube.go(1, 0);
            }
            [DEFINE_GLYPH, ref parameters @ ..] => {
                let (key, glyph) = read_key(parameters)?;
                controller.redefine_key(key, glyph, rom);
            }
            [MARQUEE, ref text @ ..] => controller.start_marquee(0, first_part(text)?, rom)?,
            [ESC, kind, ref text @ ..] if TOP_MARQUEES.contains(&kind) => {
                controller.start_marquee(0, first_part(text)?, rom)?;
            }
            [ESC, kind, ref text @ ..] if BOTTOM_MARQUEES.contains(&kind) => {
                controller.start_marquee(1, first_part(text)?, rom)?;
            }
            [ESC, CLOCK, ref time @ ..] => match all(time)? {
                [b'0' | b'1', b'0'..=b'9', b':', b'0'..=b'5', b'0'..=b'9'] => {
                    controller.start_marquee(1, time, rom)?;
                }
                _ => return Err(OUT_OF_RANGE),
            },
            [ESC, PAGE, ref number @ ..] if self.has_pages => {
                let [number] = *all(number)?;
                self.page = *PAGES.get(usize::from(number)).ok_or(OUT_OF_RANGE)?;
                if self.setup.page_change_alters_cells {
                    controller.change_page(|code| self.page.shape(code));
                }
            }
            [ESC] => return Err(Stop::Incomplete),
            _ => controller.control(command)?,
        }
        Ok(())
    }
}

/// What a marquee shows first, once all its text has come.
fn first_part(text: &[u8]) -> Result<&[u8], Stop> {
    let text = text.strip_suffix(&[CR]).ok_or(Stop::Incomplete)?;
    Ok(text
        .split(|&code| code == NEXT_PART)
        .next()
        .unwrap_or_default())
}

impl Firmware for Pole {
    fn execute(&mut self, command: &[u8], _: &mut Board) -> Outcome {
        self.recent = [self.recent[1], self.recent[2], command[command.len() - 1]];
        match *command {
            _ if self.passing_through => {
                self.passing_through = !command.ends_with(&END_PASS_THROUGH);
                if (1..END_PASS_THROUGH.len()).any(|n| command.ends_with(&END_PASS_THROUGH[..n])) {
                    return Err(Stop::Incomplete);
                }
            }
            [PASS_THROUGH] => self.passing_through = true,
            // The LD9100-PT's manual allows this sequence at any time. Its first two bytes were printed.
            [_] if self.recent == END_PASS_THROUGH => {}
            [RESET] => self.power_cycle(),
            [ESC, side @ (BOTH_SIDES | FRONT | BACK)] if self.setup.two_sided => {
                self.front_selected = side != BACK;
            }
            _ => self.display(command)?,
        }
        Ok(())
    }

    fn glass(&self) -> Glass {
        self.front.tube.glass()
    }

    fn power_cycle(&mut self) {
        *self = Self::new(self.has_pages, &self.setup);
    }
}
