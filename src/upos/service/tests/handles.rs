//! Claims, transactions, waits and restarts.

use super::*;

impl Till {
    /// A restart that keeps the saved state.
    fn restart(&mut self) {
        let saved = serde_json::to_string(&(&self.pos, &self.screen)).unwrap();
        (self.pos, self.screen) = serde_json::from_str(&saved).unwrap();
    }

    /// A restart that keeps nothing.
    fn start_afresh(&mut self, columns: usize) {
        (self.pos, self.screen) = (Service::default(), Screen::new(2, columns));
    }

    fn restore(&mut self) -> i32 {
        self.result(Operation::Restore {
            number: self.numbered,
            state: self.state.clone(),
        })
    }
}

#[test]
fn claim_keeps_others_from_writing_but_not_from_reading() {
    let mut till = Till::new();
    till.claiming = true;
    assert_eq!(till.result(Operation::Claim { wait_ms: 0 }), VFD_OK);
    (till.client, till.claiming) = (2, false);
    assert_eq!(till.commit([text("x")]), VFD_E_CLAIMED);
    assert_eq!(till.get(VFD_PROP_CLAIMED), 0);

    till.claiming = true;
    assert_eq!(till.result(Operation::Claim { wait_ms: 0 }), VFD_E_TIMEOUT);
    let outcome = till.send(0, Operation::Claim { wait_ms: 50 });
    assert!(matches!(outcome, Outcome::Wait(Some(until)) if until.uptime().as_millis() == 50));
    till.pos.disconnect(1);
    assert_eq!(till.result(Operation::Claim { wait_ms: 50 }), VFD_OK);
    assert_eq!(till.pos.holder(), Some(2));
}

#[test]
fn claim_is_not_saved_but_taken_again() {
    let mut till = Till::new();
    till.claiming = true;
    till.make([text("x")]);
    till.restart();
    assert_eq!(till.pos.holder(), None);
    assert_eq!(till.get(VFD_PROP_CLAIMED), 1);
}

#[test]
fn failed_edit_undoes_its_whole_call() {
    let mut till = Till::new();
    assert_eq!(
        till.commit([line(0, "Tea", "2.50"), line(2, "", "")]),
        VFD_E_ILLEGAL
    );
    assert_eq!(
        till.commit(vec![text("x"); VFD_MAX_TRANSACTION_CALLS + 1]),
        VFD_E_ILLEGAL
    );
    till.refuses([text(&"x".repeat(VFD_MAX_TRANSACTION_TEXT + 1))]);
    till.shows(["        ", "        "]);
}

#[test]
fn clear_inside_a_transaction_shows_no_half_picture() {
    let mut till = Till::new();
    assert_eq!(
        till.commit([text("9.99"), Edit::Clear, text("1.29")]),
        VFD_OK
    );
    till.shows(["1.29    ", "        "]);
}

#[test]
fn flush_says_why_the_time_ran_out() {
    let mut till = Till::new();
    let flush = Operation::Flush { wait_ms: 0 };
    assert_eq!(till.result(flush.clone()), VFD_OK);
    till.status.settled = false;
    assert_eq!(till.result(flush.clone()), VFD_E_TIMEOUT);
    till.status.online = false;
    assert_eq!(till.result(flush), VFD_E_NOHARDWARE);
}

#[test]
fn call_that_was_saved_but_not_answered_is_not_made_twice() {
    let mut till = Till::new();
    till.make([text("1")]);
    till.restart();
    till.numbered -= 1;
    till.make([text("1"), text("2")]);
    till.shows(["12      ", "        "]);
}

#[test]
fn daemon_that_lost_everything_gets_the_picture_and_the_marquee_back() {
    let mut till = Till::new();
    till.make([line(1, "Tea", "2.50")]);
    till.make(marquee(VFD_MT_LEFT, VFD_MF_WALK));
    till.start_afresh(8);
    let outcome = till.send(till.numbered, Operation::Flush { wait_ms: 0 });
    assert!(matches!(outcome, Outcome::Done(Answer::Behind)));
    assert_eq!(till.restore(), VFD_OK);
    till.wait(0);
    till.wait(100);
    till.shows([" ab     ", "Tea 2.50"]);
    assert_eq!(till.get(VFD_PROP_CURRENT_WINDOW), 1);
}

#[test]
fn outdated_state_gives_back_windows_and_settings_but_no_text() {
    let mut till = Till::new();
    till.make([set(VFD_PROP_DEVICE_BRIGHTNESS, 40), text_at(1, 0, "Sum")]);
    till.make([window((0, 4), (2, 4), (2, 4)), line(1, "", "5.79")]);
    till.make(marquee(VFD_MT_LEFT, VFD_MF_WALK));
    till.start_afresh(8);
    till.outdated = true;
    assert_eq!(till.restore(), VFD_OK);
    assert_eq!(till.wait(100), None);
    till.make([Edit::RefreshWindow(0), Edit::RefreshWindow(2)]);
    till.make([set(VFD_PROP_CURRENT_WINDOW, 1), line(0, "Tea", "")]);
    till.shows(["    Tea ", "        "]);
    assert_eq!(till.get(VFD_PROP_DEVICE_BRIGHTNESS), 40);
}

#[test]
fn outdated_text_that_a_restart_has_kept_goes_but_newer_text_stays() {
    let mut till = Till::new();
    till.make([line(1, "Sum", "5.79")]);
    till.restart();
    till.outdated = true;
    till.make([line(0, "Tea", "2.00")]);
    till.wait(100);
    till.shows(["Tea 2.00", "        "]);

    // The daemon made that call, and died before it had answered.
    till.restart();
    till.numbered -= 1;
    till.make([line(0, "Tea", "2.00")]);
    till.wait(100);
    till.shows(["Tea 2.00", "        "]);

    till.echo("\x0cClosed");
    till.restart();
    till.make([line(1, "Sum", "7.79")]);
    till.wait(100);
    till.shows(["Closed  ", "Sum 7.79"]);
}

#[test]
fn old_picture_never_covers_newer_text() {
    let mut till = Till::new();
    till.make([line(1, "Tea", "2.50"), window((0, 4), (1, 4), (1, 4))]);
    till.start_afresh(8);
    till.echo("Bun");
    assert_eq!(till.restore(), VFD_OK);
    till.make([text("0.80")]);
    till.shows(["Bun 0.80", "        "]);
}

#[test]
fn watching_the_power_asks_for_no_old_picture() {
    let query = Query::Property(VFD_PROP_POWER_STATE);
    let outcome = Till::new().send(
        7,
        Operation::Preview {
            earlier: 0,
            edits: Vec::new(),
            query,
        },
    );
    assert!(matches!(
        outcome,
        Outcome::Done(Answer::Done(VFD_PS_ONLINE))
    ));
}

#[test]
fn display_of_another_size_is_an_error_only_to_windows() {
    let mut till = Till::new();
    till.make([text("Tea")]);
    till.start_afresh(4);
    assert_eq!(till.restore(), VFD_OK);
    till.make([window((0, 0), (1, 4), (1, 4))]);
    till.start_afresh(8);
    assert_eq!(till.restore(), VFD_E_FAILURE);
}

#[test]
fn handles_are_limited_and_dead_ones_make_room() {
    let mut till = Till::new();
    for client in 0..=MAX_HANDLES {
        till.client = client;
        let expected = if client < MAX_HANDLES {
            VFD_OK
        } else {
            VFD_E_BUSY
        };
        assert_eq!(till.result(Operation::Flush { wait_ms: 0 }), expected);
    }
    till.restart();
    till.make([text("x")]);
    assert_eq!(till.pos.handles.len(), MAX_HANDLES);
}

#[test]
fn one_connection_cannot_hoard_handles() {
    let mut till = Till::new();
    for handle in 0..100 {
        let call = Call {
            outdated: false,
            handle,
            after: 0,
            claiming: true,
            operation: Operation::Claim { wait_ms: 0 },
        };
        (till.pos).call(1, &call, Moment::ZERO, &mut till.screen, &till.status);
    }
    assert_eq!(till.pos.handles.len(), MAX_DEPARTED + 1);
}
