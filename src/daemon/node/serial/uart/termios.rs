//! The kernel's termios, and what its flags do to the bytes.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::fuse::{u32_at, words};

/// The kernel's `NCCS`, which is less than the C library's.
const CHARACTERS: usize = 19;
const TERMIO_CHARACTERS: usize = 8;
const TAB_WIDTH: u8 = 8;
const BACKSPACE: u8 = 0x08;

/// The speeds of `B0` to `B38400`, and then those of `B57600` to `B4000000`.
const SPEEDS: [u32; 31] = [
    0, 50, 75, 110, 134, 150, 200, 300, 600, 1200, 1800, 2400, 4800, 9600, 19200, 38400, 57600,
    115200, 230400, 460800, 500000, 576000, 921600, 1000000, 1152000, 1500000, 2000000, 2500000,
    3000000, 3500000, 4000000,
];

/// A form in which ioctls pass the settings. Its value is its size in bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Termio = 18,
    Termios = 36,
    Termios2 = 44,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Termios {
    input: u32,
    output: u32,
    pub control: u32,
    local: u32,
    line: u8,
    characters: [u8; CHARACTERS],
    input_speed: u32,
    pub output_speed: u32,
}

/// Raw, so that a script's commands arrive unchanged.
impl Default for Termios {
    fn default() -> Self {
        let mut characters = [0; CHARACTERS];
        characters[libc::VMIN] = 1;
        Self {
            input: 0,
            output: 0,
            control: libc::B9600 | libc::CS8 | libc::CREAD | libc::HUPCL | libc::CLOCAL,
            local: 0,
            line: 0,
            characters,
            input_speed: 9600,
            output_speed: 9600,
        }
    }
}

impl Termios {
    pub fn encode(&self, layout: Layout) -> Vec<u8> {
        let flags = [self.input, self.output, self.control, self.local];
        let mut bytes = match layout {
            Layout::Termio => flags.map(|it| (it as u16).to_ne_bytes()).concat(),
            _ => words(&flags),
        };
        bytes.push(self.line);
        bytes.extend(self.characters);
        bytes.extend(words(&[self.input_speed, self.output_speed]));
        bytes.truncate(layout as usize);
        bytes
    }

    /// These settings, changed by all that `layout` has room for.
    pub fn decode(mut self, layout: Layout, bytes: &[u8]) -> Option<Self> {
        let (width, count) = match layout {
            Layout::Termio => (2, TERMIO_CHARACTERS),
            _ => (4, CHARACTERS),
        };
        let (flags, rest) = bytes.split_at_checked(4 * width)?;
        let fields = [
            &mut self.input,
            &mut self.output,
            &mut self.control,
            &mut self.local,
        ];
        for (field, bytes) in fields.into_iter().zip(flags.chunks(width)) {
            *field = match *bytes {
                [a, b] => *field & !0xFFFF | u32::from(u16::from_ne_bytes([a, b])),
                _ => u32_at(bytes, 0)?,
            };
        }
        self.line = *rest.first()?;
        self.characters[..count].copy_from_slice(rest.get(1..=count)?);
        if layout == Layout::Termios2 {
            self.input_speed = u32_at(rest, 1 + CHARACTERS)?;
            self.output_speed = u32_at(rest, 5 + CHARACTERS)?;
        }
        self.output_speed = speed(self.control).unwrap_or(self.output_speed);
        self.input_speed = match speed(self.control >> libc::IBSHIFT) {
            Some(0) => self.output_speed,
            named => named.unwrap_or(self.input_speed),
        };
        Some(self)
    }

    pub fn is_canonical(&self) -> bool {
        self.local & libc::ICANON != 0
    }

    pub fn ends_line(&self, byte: u8) -> bool {
        byte == b'\n' || byte != 0 && byte == self.characters[libc::VEOL]
    }

    /// `VMIN` and `VTIME`. A canonical read waits for a line, however long that takes.
    pub fn read_limits(&self) -> (usize, Duration) {
        if self.is_canonical() {
            return (1, Duration::ZERO);
        }
        let time = Duration::from_millis(100) * self.characters[libc::VTIME].into();
        (self.characters[libc::VMIN].into(), time)
    }

    /// What a client reads for a byte of a reply. Nothing is echoed: the echo would be shown.
    pub fn process_input(&self, byte: u8) -> Option<u8> {
        let has = |flag| self.input & flag != 0;
        match if has(libc::ISTRIP) { byte & 0x7F } else { byte } {
            b'\r' if has(libc::IGNCR) => None,
            b'\r' if has(libc::ICRNL) => Some(b'\n'),
            b'\n' if has(libc::INLCR) => Some(b'\r'),
            byte => Some(byte),
        }
    }

    /// What the line carries for a client's `bytes`. `column` is the one that the tty counts.
    pub fn process_output(&self, bytes: &[u8], column: &mut u32) -> Vec<u8> {
        let has = |flag| self.output & flag != 0;
        if !has(libc::OPOST) {
            return bytes.into();
        }
        let mut line = Vec::new();
        for &byte in bytes {
            let to_tab = TAB_WIDTH - *column as u8 % TAB_WIDTH;
            match byte {
                b'\n' if has(libc::ONLCR) => line.extend(b"\r\n"),
                b'\r' if has(libc::ONOCR) && *column == 0 => {}
                b'\r' if has(libc::OCRNL) => line.push(b'\n'),
                b'\t' if self.output & libc::TABDLY == libc::XTABS => {
                    line.extend(std::iter::repeat_n(b' ', to_tab.into()));
                }
                _ if has(libc::OLCUC) => line.push(byte.to_ascii_uppercase()),
                _ => line.push(byte),
            }
            *column = match byte {
                b'\n' if has(libc::ONLCR) || has(libc::ONLRET) => 0,
                b'\r' if !has(libc::OCRNL) || has(libc::ONLRET) => 0,
                b'\t' => column.wrapping_add(to_tab.into()),
                BACKSPACE => column.saturating_sub(1),
                0x80..0xC0 if self.input & libc::IUTF8 != 0 => *column,
                _ => column.wrapping_add((!byte.is_ascii_control()).into()),
            };
        }
        line
    }
}

/// The speed that the `CBAUD` bits of `flags` name. `BOTHER` names none.
fn speed(flags: u32) -> Option<u32> {
    let index = match flags & libc::CBAUD {
        libc::BOTHER => return None,
        code if code > libc::BOTHER => code - libc::BOTHER + libc::B38400,
        code => code,
    };
    SPEEDS.get(index as usize).copied()
}
