//! The link procedure of one Serial I/O address (4680 Serial I/O Architecture, pages 6 to 19).

use std::collections::VecDeque;

use super::side::{Effect, SYSTEM, Side};
use super::{END_OF_POLL, LINK, frame};
use crate::sim::outputs::Outputs;
use crate::sim::{Setup, Word};

const RR: u8 = 0x01;
const NSI: u8 = 0x03;
const ROL: u8 = 0x0F;
const NSA: u8 = 0x63;
const SNRM: u8 = 0x83;
const CMDR: u8 = 0x87;

/// The bits of a control byte that are not the receive count.
const KIND: u8 = 0x1F;
/// These bits are clear in the control byte of an I-frame.
const NOT_INFORMATION: u8 = 0x11;
const MODULUS: u8 = 8;

const COMMAND_REJECT: u8 = 0x80;
const MOST_WAITING: usize = 8;

/// The whole display, with both its sides, starts again.
#[derive(PartialEq, Eq)]
pub struct Reset;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// Sending ROL.
    Offline {
        host_told: bool,
    },
    Online,
    /// Sending CMDR.
    Rejecting,
}

pub struct Station {
    pub address: u8,
    pub side: Side,
    state: State,
    send_count: u8,
    receive_count: u8,
    /// The receive count that the host was last sent.
    count_told: u8,
    owes_nsa: bool,
    owes_rr: bool,
    /// Messages for the host. The first is repeated until it is acknowledged.
    waiting: VecDeque<Vec<u8>>,
    first_sent: bool,
}

impl Station {
    pub fn new(address: u8, setup: &Setup) -> Self {
        Self {
            address,
            side: Side::new(setup),
            state: State::Offline { host_told: false },
            send_count: 0,
            receive_count: 0,
            count_told: 0,
            owes_nsa: false,
            owes_rr: false,
            waiting: VecDeque::new(),
            first_sent: false,
        }
    }

    pub fn answer_poll(&mut self) -> Vec<Word> {
        let (control, data): (u8, &[u8]) = match (self.state, self.waiting.front()) {
            (State::Offline { .. }, _) => {
                self.state = State::Offline { host_told: true };
                (ROL, &[])
            }
            (State::Rejecting, _) => (CMDR, &[]),
            _ if std::mem::take(&mut self.owes_nsa) => (NSA, &[]),
            (_, Some(message)) => {
                (self.first_sent, self.owes_rr) = (true, false);
                (self.receive_count << 5 | self.send_count << 1, message)
            }
            _ if std::mem::take(&mut self.owes_rr) => (self.receive_count << 5 | RR, &[]),
            _ => return vec![Word::marked(END_OF_POLL)],
        };
        if control & KIND == RR || control & NOT_INFORMATION == 0 {
            self.count_told = self.receive_count;
        }
        frame(&[&[self.address, control], data].concat())
    }

    /// Takes a frame with a good CRC.
    pub fn take(&mut self, control: u8, data: &[u8], outputs: &mut Outputs) -> Result<(), Reset> {
        match (self.state, control, data) {
            (_, SNRM, []) => self.go_online(),
            (State::Offline { host_told: false } | State::Rejecting, ..) => {}
            (State::Offline { .. }, ..) => complain(control, "only SNRM may follow ROL", outputs),
            (_, NSI, _) => {
                self.owes_nsa = true;
                self.carry_out(data, outputs)?;
            }
            (_, _, []) if control & KIND == RR => self.acknowledge(control, outputs),
            _ if control & NOT_INFORMATION == 0 => self.information(control, data, outputs)?,
            _ => {
                self.state = State::Rejecting;
                outputs.refuse(&[control], "not a control byte that a host may send");
            }
        }
        Ok(())
    }

    pub fn take_broadcast(
        &mut self,
        control: u8,
        data: &[u8],
        outputs: &mut Outputs,
    ) -> Result<(), Reset> {
        if control != NSI || data.first() != Some(&SYSTEM) {
            outputs.refuse(data, "a broadcast must be a system command in an NSI frame");
            return Ok(());
        }
        // The architecture forbids this answer, but the display's own manual has it.
        self.owes_nsa |= self.state == State::Online;
        self.carry_out(data, outputs)
    }

    fn go_online(&mut self) {
        if matches!(self.state, State::Offline { .. }) {
            self.side.show_online();
        }
        self.state = State::Online;
        (self.send_count, self.receive_count, self.count_told) = (0, 0, 0);
        (self.owes_nsa, self.owes_rr, self.first_sent) = (true, false, false);
        self.waiting.clear();
    }

    fn acknowledge(&mut self, control: u8, outputs: &mut Outputs) {
        let next = (self.send_count + 1) % MODULUS;
        if self.first_sent && control >> 5 == next {
            self.waiting.pop_front();
            (self.send_count, self.first_sent) = (next, false);
        } else if control >> 5 != self.send_count {
            complain(control, "acknowledges a frame that was never sent", outputs);
        }
    }

    fn information(
        &mut self,
        control: u8,
        data: &[u8],
        outputs: &mut Outputs,
    ) -> Result<(), Reset> {
        self.acknowledge(control, outputs);
        if self.first_sent {
            return Ok(());
        }
        self.owes_rr = true;
        let count = (control & KIND) >> 1;
        if count != self.receive_count {
            if (count + 1) % MODULUS != self.receive_count {
                complain(
                    control,
                    "the send count is neither the next nor a repeat",
                    outputs,
                );
            }
            return Ok(());
        }
        if self.receive_count != self.count_told {
            complain(
                control,
                "sent before the previous frame was acknowledged",
                outputs,
            );
        }
        self.receive_count = (count + 1) % MODULUS;
        self.carry_out(data, outputs)
    }

    fn carry_out(&mut self, message: &[u8], outputs: &mut Outputs) -> Result<(), Reset> {
        let answer = match self.side.execute(message) {
            Ok(Effect::Done) => return Ok(()),
            Ok(Effect::Reset) => return Err(Reset),
            Ok(Effect::Answer(answer)) => answer,
            Ok(Effect::Doubtful(why)) => {
                outputs.refuse(message, why);
                return Ok(());
            }
            Err(why) => {
                outputs.refuse(message, why);
                vec![COMMAND_REJECT]
            }
        };
        if self.waiting.len() < MOST_WAITING {
            self.waiting.push_back(answer);
        }
        Ok(())
    }
}

fn complain(control: u8, why: &str, outputs: &mut Outputs) {
    outputs.violation(format_args!("{LINK}control byte {control:02X}: {why}"));
}
