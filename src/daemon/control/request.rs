//! Carries out one request of the control socket.

use std::ops::ControlFlow::{self, Break, Continue};
use std::time::Duration;

use crate::client::protocol::{Action, Failure, MAX_WRITE_BYTES, Reply, Request, Topic};
use crate::daemon::clock;
use crate::daemon::fleet::Fleet;
use crate::daemon::pos::{ClientId, Outcome};
use crate::daemon::unit::Unit;
use crate::dialect;
use crate::driver::DeviceCommand;
use crate::screen::{Frame, Moment, Now};
use crate::text;

/// How long `Show` waits for a picture that is still being drawn.
const SHOW_WAIT: Duration = Duration::from_millis(25);

/// Who asks.
#[derive(Clone, Copy, Debug)]
pub struct Caller {
    pub id: ClientId,
    /// Root, or the daemon's own user.
    pub privileged: bool,
}

/// How far a request got.
pub enum Step {
    Done(Reply),
    /// Try again after anything has happened, and at this time at the latest.
    Wait(Option<Moment>),
    Watch(Topic),
    /// A device command has begun.
    Job,
}

pub fn failed(kind: Failure, message: impl Into<String>) -> Reply {
    let message = message.into();
    Reply::Failed { kind, message }
}

fn refuse(kind: Failure, message: impl Into<String>) -> Step {
    Step::Done(failed(kind, message))
}

/// Answers a request that is about no one display, or else finds that display's number.
pub fn begin(fleet: &mut Fleet, request: Request) -> ControlFlow<Reply, (usize, Action)> {
    let faces = fleet.faces();
    let (display, action) = match request {
        Request::Display { display, action } => (display, action),
        Request::List => {
            let info = |&(_, unit, side): &(_, usize, _)| fleet.units[unit].info(side);
            return Break(Reply::Displays(faces.iter().map(info).collect()));
        }
        Request::Reload => {
            let refusal = |error: crate::config::Error| failed(Failure::Invalid, error.to_string());
            return Break(fleet.reload().map_or_else(refusal, |()| Reply::Done));
        }
    };
    let mut all = (faces.iter()).map(|&(_, unit, side)| &fleet.units[unit].faces[side]);
    let names = all.clone().map(|face| face.name.as_str());
    if let Some(face) = all.find(|face| display.is_empty() || face.is_called(&display)) {
        return Continue((face.number, action));
    }
    let message = match names.collect::<Vec<_>>().join(", ").as_str() {
        "" => "there is no display; plug one in, or name one with `vfdctl add`".into(),
        names => format!(
            "there is no display {}; there is {names}",
            text::excerpt(&display)
        ),
    };
    Break(failed(Failure::NoSuchDisplay, message))
}

/// Tries `action`, which was first tried at `asked`, on the display of this `number`.
pub fn attempt(
    fleet: &mut Fleet,
    caller: Caller,
    (number, action): (usize, &Action),
    asked: Moment,
    now: Now,
) -> Step {
    if asked == now.moment {
        fleet.notice_clients();
    }
    let Some((unit, side)) = fleet.face(number) else {
        return Step::Done(removed(number));
    };
    if asked == now.moment {
        unit.catch_up(side, now);
    }
    let face = &mut unit.faces[side];
    match action {
        Action::Info => Step::Done(Reply::Info(unit.info(side))),
        Action::Show => {
            face.advance(now);
            if face.screen().is_held() && now.moment < asked + SHOW_WAIT {
                return Step::Wait(Some(asked + SHOW_WAIT));
            }
            Step::Done(Reply::Shown(Box::new(unit.shown(side))))
        }
        Action::Write(text) if text.len() > MAX_WRITE_BYTES => refuse(
            Failure::Invalid,
            format!("the text is over {MAX_WRITE_BYTES} bytes; send less"),
        ),
        Action::Write(_) if face.holder().is_some_and(|holder| holder != caller.id) => refuse(
            Failure::Busy,
            format!("a program has claimed vfd{number}; stop it first"),
        ),
        Action::Write(text) => {
            let complaint = dialect::show_text(text, face.edit(), unit.config.driver.marks);
            Step::Done(complaint.map_or(Reply::Done, |it| failed(Failure::Invalid, it)))
        }
        Action::Watch(topic) => Step::Watch(*topic),
        Action::Overlay { lines, raw } => {
            let mut frame = Frame::of_lines(face.screen().rows(), face.screen().columns(), lines);
            frame.raw = raw.clone();
            face.cover(caller.id, frame);
            Step::Done(Reply::Shown(Box::new(unit.shown(side))))
        }
        Action::Device(command) => start_job(unit, caller, command, now.moment),
        Action::Pos(call) => {
            face.advance(now);
            let facts = unit.facts(side, now.moment);
            let outcome = unit.faces[side].call(caller.id, call, asked, &facts);
            match outcome {
                Outcome::Done(answer) => {
                    unit.wake();
                    Step::Done(Reply::Pos(answer))
                }
                Outcome::Wait(until) => {
                    let drained = unit.link.drained_at().filter(|at| *at > now.moment);
                    Step::Wait(clock::earliest([until, drained]))
                }
            }
        }
        Action::Forget if unit.problem(side).is_none() => refuse(
            Failure::Invalid,
            format!("vfd{number} is online; only a display that is gone can be forgotten"),
        ),
        Action::Forget => {
            let place = unit.config.place.clone();
            if fleet.forget(number) {
                return Step::Done(Reply::Done);
            }
            let message = format!("vfd{number} is named at {place}; remove it there and reload");
            refuse(Failure::Invalid, message)
        }
    }
}

/// The answer about a display that has gone from the config meanwhile.
pub fn removed(number: usize) -> Reply {
    failed(Failure::NoSuchDisplay, format!("vfd{number} was removed"))
}

fn start_job(unit: &mut Unit, caller: Caller, command: &DeviceCommand, now: Moment) -> Step {
    if command.writes_flash() && !caller.privileged {
        let message = "only root or vfdd's own user may write the display's flash; use sudo";
        return refuse(Failure::NotPermitted, message);
    }
    if let Some(problem) = unit.problem(0).filter(|_| !unit.link.is_connected()) {
        return refuse(Failure::Offline, problem);
    }
    if unit.has_job() {
        return refuse(
            Failure::Busy,
            "another device command is running; try again",
        );
    }
    match unit.start_job(caller.id, command.clone(), now) {
        Ok(()) => Step::Job,
        Err(error) => refuse(Failure::Invalid, error.to_string()),
    }
}
