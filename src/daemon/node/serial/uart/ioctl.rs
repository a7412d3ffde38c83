//! The settings of the port, and the ioctls that read and change them.

use nix::errno::Errno;
use serde::{Deserialize, Serialize};

use super::client::Client;
use super::fuse::{self, Ioctl, u32_at, words};
use super::termios::{Layout, Termios};

const OUTPUT_LINES: u32 = (libc::TIOCM_DTR | libc::TIOCM_RTS) as u32;
const INPUT_LINES: u32 = (libc::TIOCM_DSR | libc::TIOCM_CTS | libc::TIOCM_CD) as u32;
/// `TIOCSER_TEMT`
const TRANSMITTER_EMPTY: u32 = 1;
const N_TTY: u32 = 0;

const WINSIZE_BYTES: usize = 8;
const RS485_BYTES: usize = 32;
const ICOUNT_WORDS: usize = 20;
/// `serial_struct` ends in a pointer and a `long`, so its size depends on the caller. The bytes
/// before those are the same for all.
const SERIAL_COMMON_BYTES: usize = 44;
const SERIAL_32_BYTES: usize = 60;
const SERIAL_64_BYTES: usize = 72;

/// What all clients of the port share.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// The latest that any client has set. As on a UART, they outlast that client.
    pub termios: Termios,
    pub exclusive: bool,
    /// The bytes that have crossed the line from and to the display.
    pub received: u32,
    pub sent: u32,
    modem_lines: u32,
    window: Option<Vec<u8>>,
    serial: Option<Vec<u8>>,
    rs485: [u8; RS485_BYTES],
}

/// Why an ioctl has no result yet.
enum Stop {
    NeedsInput(usize),
    Failed(Errno),
}

impl Settings {
    /// Prepares the port for a client that finds no other.
    pub fn start_up(&mut self) {
        (self.exclusive, self.window, self.modem_lines) = (false, None, OUTPUT_LINES);
    }

    /// The body of the reply to `call`. `size` is the screen's rows and columns.
    pub fn ioctl(
        &mut self,
        call: &Ioctl<'_>,
        client: &mut Client,
        size: [u16; 2],
    ) -> Result<Vec<u8>, Errno> {
        // No ioctl with output changes anything, so each may run twice.
        match self.run(call, client, size) {
            Ok(output) if output.len() <= call.room => Ok(fuse::ioctl_out(&output)),
            Ok(output) => Ok(fuse::ioctl_retry(call, output.len(), false)),
            Err(Stop::NeedsInput(length)) => Ok(fuse::ioctl_retry(call, length, true)),
            Err(Stop::Failed(error)) => Err(error),
        }
    }

    fn run(
        &mut self,
        call: &Ioctl<'_>,
        client: &mut Client,
        size: [u16; 2],
    ) -> Result<Vec<u8>, Stop> {
        let termios = client.termios.unwrap_or(self.termios);
        Ok(match call.command {
            libc::TCGETA => termios.encode(Layout::Termio),
            libc::TCGETS => termios.encode(Layout::Termios),
            libc::TCGETS2 => termios.encode(Layout::Termios2),
            libc::TIOCGSOFTCAR => words(&[(termios.control & libc::CLOCAL != 0).into()]),
            libc::TIOCMGET => words(&[self.modem_lines | INPUT_LINES]),
            libc::FIONREAD => words(&[client.available(&termios) as u32]),
            libc::TIOCOUTQ => words(&[0]),
            libc::TIOCSERGETLSR => words(&[TRANSMITTER_EMPTY]),
            libc::TIOCGEXCL => words(&[self.exclusive.into()]),
            libc::TIOCGETD => words(&[N_TTY]),
            libc::TIOCGRS485 => self.rs485.into(),
            libc::TIOCGWINSZ => (self.window.clone())
                .unwrap_or_else(|| [size[0], size[1], 0, 0].map(u16::to_ne_bytes).concat()),
            libc::TIOCGICOUNT => {
                // The changes of four modem lines come first, and the errors last.
                let mut counts = [0; ICOUNT_WORDS];
                (counts[4], counts[5]) = (self.received, self.sent);
                words(&counts)
            }
            libc::TIOCGSERIAL => {
                let mut serial = self.serial.clone().unwrap_or_else(plain_16550a);
                let length = match call.from_32_bits {
                    true => SERIAL_32_BYTES,
                    false => SERIAL_64_BYTES,
                };
                serial.resize(length, 0);
                serial
            }
            _ => self.change(call, client).map(|()| Vec::new())?,
        })
    }

    fn change(&mut self, call: &Ioctl<'_>, client: &mut Client) -> Result<(), Stop> {
        let input = |length| call.input.get(..length).ok_or(Stop::NeedsInput(length));
        let number = || u32_at(call.input, 0).ok_or(Stop::NeedsInput(size_of::<u32>()));
        let mut termios = client.termios.unwrap_or(self.termios);
        let layout = match call.command {
            libc::TCSETA | libc::TCSETAW | libc::TCSETAF => Some(Layout::Termio),
            libc::TCSETS | libc::TCSETSW | libc::TCSETSF => Some(Layout::Termios),
            libc::TCSETS2 | libc::TCSETSW2 | libc::TCSETSF2 => Some(Layout::Termios2),
            _ => None,
        };
        if let Some(layout) = layout {
            let new = termios.decode(layout, call.input);
            let new = new.ok_or(Stop::NeedsInput(layout as usize))?;
            // The speed 0 hangs up.
            match (termios.output_speed, new.output_speed) {
                (1.., 0) => self.modem_lines = 0,
                (0, 1..) => self.modem_lines = OUTPUT_LINES,
                _ => {}
            }
            if matches!(call.command, libc::TCSETAF | libc::TCSETSF | libc::TCSETSF2) {
                client.input.clear();
            }
            (self.termios, client.termios) = (new, Some(new));
            return Ok(());
        }
        match (call.command, call.argument as i32) {
            (libc::TIOCSSOFTCAR, _) => {
                termios.control &= !libc::CLOCAL;
                termios.control |= if number()? == 0 { 0 } else { libc::CLOCAL };
                (self.termios, client.termios) = (termios, Some(termios));
            }
            (libc::TIOCMSET, _) => self.modem_lines = number()? & OUTPUT_LINES,
            (libc::TIOCMBIS, _) => self.modem_lines |= number()? & OUTPUT_LINES,
            (libc::TIOCMBIC, _) => self.modem_lines &= !number()?,
            (libc::TIOCEXCL, _) => self.exclusive = true,
            (libc::TIOCNXCL, _) => self.exclusive = false,
            (libc::TIOCSWINSZ, _) => self.window = Some(input(WINSIZE_BYTES)?.into()),
            (libc::TIOCSSERIAL, _) => self.serial = Some(input(SERIAL_COMMON_BYTES)?.into()),
            (libc::TIOCSRS485, _) => self.rs485.copy_from_slice(input(RS485_BYTES)?),
            (libc::TCFLSH, libc::TCIFLUSH | libc::TCIOFLUSH) => client.input.clear(),
            // The display has taken every byte by the end of its write, and ignores a break. So
            // there is nothing to flush, drain or hold back.
            (libc::TCFLSH, libc::TCOFLUSH)
            | (libc::TCXONC, libc::TCOOFF..=libc::TCION)
            | (libc::TCSBRK | libc::TCSBRKP | libc::TIOCSBRK | libc::TIOCCBRK, _) => {}
            (libc::TIOCSETD, _) if number()? == N_TTY => {}
            (libc::TCFLSH | libc::TCXONC | libc::TIOCSETD, _) => {
                return Err(Stop::Failed(Errno::EINVAL));
            }
            _ => return Err(Stop::Failed(Errno::ENOTTY)),
        }
        Ok(())
    }
}

/// The start of the `serial_struct` of a PC's serial port.
fn plain_16550a() -> Vec<u8> {
    const PORT_16550A: u32 = 4;
    const FIFO_BYTES: u32 = 16;
    const BAUD_BASE: u32 = 115_200;
    const CLOSE_DELAY_CS: u16 = 50;
    const CLOSING_WAIT_CS: u16 = 3000;

    let times = [CLOSE_DELAY_CS, 0, 0, 0, CLOSING_WAIT_CS, 0].map(u16::to_ne_bytes);
    let hardware = words(&[PORT_16550A, 0, 0, 0, 0, FIFO_BYTES, 0, BAUD_BASE]);
    [hardware, times.concat()].concat()
}
