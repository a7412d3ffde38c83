//! Which part of a window a marquee shows at each of its steps.

use serde::{Deserialize, Serialize};

use super::Pair;

/// Where text moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Direction {
    Up,
    Down,
    Left,
    Right,
}

impl Direction {
    /// The part of `pair` that this direction changes.
    pub(super) fn axis(self, pair: &mut Pair) -> &mut usize {
        match self {
            Self::Up | Self::Down => &mut pair.row,
            Self::Left | Self::Right => &mut pair.column,
        }
    }

    pub(super) fn along(self, mut pair: Pair) -> usize {
        *self.axis(&mut pair)
    }

    /// Whether the text moves toward row or column 0.
    pub(super) fn is_forward(self) -> bool {
        matches!(self, Self::Up | Self::Left)
    }
}

/// How a marquee fills its viewport.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Format {
    /// The text comes in from the far edge.
    #[default]
    Walk,
    /// The text is laid down from the near edge, and moves once the viewport is full.
    Place,
}

/// A running marquee.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Marquee {
    pub direction: Direction,
    pub format: Format,
    /// How many rows or columns of the window have come into view in this round.
    pub entered: usize,
}

impl Marquee {
    pub fn at_end(&self, size: Pair) -> bool {
        self.entered >= self.direction.along(size)
    }

    pub fn step(&mut self, size: Pair) {
        self.entered = if self.at_end(size) {
            1
        } else {
            self.entered + 1
        };
    }

    /// The place in the window that shows at `place` in the viewport, unless that is blank.
    pub fn source(&self, mut place: Pair, viewport: Pair, size: Pair) -> Option<Pair> {
        let direction = self.direction;
        let (view, length) = (direction.along(viewport), direction.along(size));
        let mirror = |unit, of: usize| {
            if direction.is_forward() {
                unit
            } else {
                of - 1 - unit
            }
        };
        let entered = self.entered.min(length);
        let far_edge = match self.format {
            Format::Walk => entered,
            Format::Place => entered.max(view),
        };
        let unit = (mirror(direction.along(place), view) + far_edge).checked_sub(view)?;
        *direction.axis(&mut place) = mirror(unit, length);
        (unit < entered).then_some(place)
    }
}
