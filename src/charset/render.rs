//! Turns a frame into an image: chooses the page, and then renders each row.

use super::plan::{self, Cost, Plan, Planner};
use super::row::Row;
use super::spelling::MISSING;
use super::tables::UPPER_HALF;
use super::wanted::{self, Wanted};
use super::{Charset, FIRST_PRINTABLE, Image, Paging, Symbol, Tile};
use crate::screen::{Frame, RawCodes};

impl Charset {
    /// Turns a frame into what the display can show.
    pub fn render(&mut self, frame: &Frame) -> Image {
        let mut image = Image {
            columns: frame.grid.columns(),
            tiles: Vec::with_capacity(frame.grid.cells().len()),
            page: 0,
            cursor: frame.cursor,
            panel: frame.panel.clone(),
            substitutions: Vec::new(),
        };
        let raw_page = |raw: &RawCodes| self.pages().position(|page| page.number == raw.page);
        let forced = frame.raw.as_ref().and_then(raw_page);
        self.current = match self.paging {
            Paging::WholeScreen => forced.unwrap_or(self.current),
            Paging::PerCell => forced.unwrap_or(0),
        };
        if !self.render_as_written(frame, &mut image.tiles) {
            image.tiles.clear();
            self.render_unicode(frame, forced.is_some(), &mut image);
        }
        image.page = self.pages[self.current].page.number;
        if let Some(raw) = &frame.raw {
            self.overlay(raw, &mut image);
        }
        image
    }

    /// Fills `tiles`, or gives up at the first cell that the current page does not have as it is
    /// written. A shop's own language seldom needs more.
    fn render_as_written(&self, frame: &Frame, tiles: &mut Vec<Tile>) -> bool {
        let is_as_written = |character: &char| {
            wanted::stands_alone(*character)
                && self.in_rom(self.current, *character)
                && !frame.glyphs.contains_key(character)
        };
        for cell in frame.grid.cells() {
            let Some(character) = cell.text.single().filter(is_as_written) else {
                return false;
            };
            tiles.push(Tile {
                symbol: Symbol::Rom(character),
                style: cell.style,
            });
        }
        true
    }

    pub(super) fn render_unicode(
        &mut self,
        frame: &Frame,
        page_is_forced: bool,
        image: &mut Image,
    ) {
        let wanted = Wanted::all(frame);
        let (page, plan) = self.best_plan(&wanted, image.columns, page_is_forced);
        let rows = wanted
            .chunks(image.columns)
            .zip(plan.cells.chunks(image.columns));
        for (number, (wanted, choices)) in rows.enumerate() {
            let row = Row {
                number,
                cells: frame.grid.row(number),
                wanted,
                choices,
                in_rom: &|character| self.in_rom(page, character),
            };
            row.append_to(image);
        }
        image.substitutions.sort_by_key(|s| (s.row, s.column));
        self.current = page;
        self.loaded = plan::distinct_bitmaps(&plan.cells);
    }

    /// The index of the best page, and the plan for it. The current page wins a tie.
    fn best_plan(&self, wanted: &[Wanted], columns: usize, page_is_forced: bool) -> (usize, Plan) {
        let words = plan::words(wanted, columns);
        let plan_on = |page: usize| {
            let planner = Planner {
                wanted,
                words: &words,
                in_rom: &|character| self.in_rom(page, character),
                slots: self.slots,
                loaded: &self.loaded,
            };
            (page, planner.plan())
        };
        let mut best = plan_on(self.current);
        if self.paging == Paging::PerCell || page_is_forced {
            return best;
        }
        for page in (0..self.pages.len()).filter(|&page| page != self.current) {
            if best.1.cost == Cost::default() {
                break;
            }
            let other = plan_on(page);
            if other.1.cost < best.1.cost {
                best = other;
            }
        }
        best
    }

    /// Whether the ROM can show `character` on a screen whose page has this index.
    fn in_rom(&self, page: usize, character: char) -> bool {
        let pages = match self.paging {
            Paging::WholeScreen => &self.pages[page..=page],
            Paging::PerCell => &self.pages,
        };
        pages.iter().any(|usable| {
            if character.is_ascii() {
                usable.has_ascii(character)
            } else {
                self.code_on(usable, character).is_some()
            }
        })
    }

    /// Lays raw codes over the image; one that the display would take as a command shows as `?`.
    fn overlay(&self, raw: &RawCodes, image: &mut Image) {
        let columns = image.columns;
        let page = self.numbered(raw.page).map(|it| &it.page);
        let start = raw.row.saturating_mul(columns).saturating_add(raw.column);
        for (tile, &code) in image.tiles.iter_mut().skip(start).zip(&raw.codes) {
            let single = page.is_some_and(|page| code < UPPER_HALF || !page.is_two_byte());
            tile.symbol = if single && code >= FIRST_PRINTABLE {
                Symbol::Raw {
                    page: raw.page,
                    code,
                }
            } else {
                Symbol::Rom(MISSING)
            };
        }
        let covered = start..start.saturating_add(raw.codes.len());
        image
            .substitutions
            .retain(|s| !covered.contains(&(s.row * columns + s.column)));
    }
}
