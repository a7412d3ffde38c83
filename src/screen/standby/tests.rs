//! A shop's day on a virtual clock.

use super::*;
use crate::screen::{Style, cells_of};
use crate::time::Now;

const IDLE_AFTER: u64 = 300;

struct Till {
    screen: Screen,
    standby: Standby,
}

fn saying(text: &str) -> Screen {
    let mut screen = Screen::new(1, 8);
    screen.put_cells(0, 0, &cells_of(text, Style::PLAIN));
    screen
}

impl Till {
    fn new(greeting: Option<&str>, idle: &[&str]) -> Self {
        let screen = saying("");
        let mut standby = Standby::new(&screen, None, Moment::ZERO);
        standby.stand_ins = StandIns {
            greeting: greeting.map(saying),
            idle: idle.iter().map(|text| saying(text)).collect(),
            idle_after: Duration::from_secs(IDLE_AFTER),
            idle_each: Duration::from_secs(10),
            closed: Some(saying("Closed")),
            dim: None,
        };
        Self { screen, standby }
    }

    fn wait(&mut self, seconds: u64) -> &mut Self {
        self.pass(Duration::from_secs(seconds))
    }

    fn pass(&mut self, time: Duration) -> &mut Self {
        self.standby.notice(&mut self.screen);
        let moment = self.screen.now.moment + time;
        let local = Duration::ZERO;
        self.screen.tick(Now { moment, local });
        self.standby.notice(&mut self.screen);
        self
    }

    /// Makes a write, and waits a second.
    fn write(&mut self, edit: impl FnOnce(&mut Screen)) -> &mut Self {
        self.screen.touch();
        edit(&mut self.screen);
        self.wait(1)
    }

    fn overwrite(&mut self, text: &str) -> &mut Self {
        self.write(|screen| screen.put_cells(0, 0, &cells_of(text, Style::PLAIN)))
    }

    fn repaint(&mut self, text: &str) -> &mut Self {
        self.screen.clear();
        self.overwrite(text)
    }

    fn close(&mut self, is_closed: bool) -> &mut Self {
        self.standby.is_closed = is_closed;
        self.wait(0)
    }

    fn frame(&self) -> Frame {
        self.standby.frame(&self.screen).0
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Self {
        assert_eq!(self.frame().grid.lines()[0].trim_end(), text);
        self
    }

    fn next_change(&self) -> Option<u64> {
        let now = self.screen.now.moment;
        (self.standby.next_change(now)).map(|at| (at - now).as_secs())
    }
}

#[test]
fn greeting_dimming_and_idle_screens_take_turns() {
    let mut till = Till::new(Some("Hi"), &["Bread", "Coffee"]);
    till.standby.stand_ins.dim = Some((Duration::from_secs(100), 25));
    till.shows("Hi").overwrite("1.29").shows("1.29");
    assert_eq!(till.next_change(), Some(99));
    assert_eq!(till.wait(99).frame().panel.brightness, 25);
    assert_eq!(till.next_change(), Some(200));
    assert_eq!(till.wait(203).shows("Bread").next_change(), Some(7));
    till.wait(7).shows("Coffee").wait(10).shows("Bread");
    till.overwrite("1.29").shows("1.29");
    assert_eq!(till.frame().panel.brightness, 100);
}

#[test]
fn setting_never_brings_back_the_last_total() {
    let mut till = Till::new(Some("Hi"), &["Next"]);
    till.write(|screen| screen.panel.brightness = 75)
        .shows("Hi");
    till.overwrite("1.29").wait(IDLE_AFTER);
    till.write(|screen| screen.panel.brightness = 25)
        .shows("Next");
    assert_eq!(till.frame().panel.brightness, 25);
    till.write(|screen| screen.move_to(0, 3)).shows("Next");
    assert_eq!(till.write(|_| ()).shows("Next").next_change(), None);
}

#[test]
fn last_total_does_not_flash_while_the_next_is_drawn() {
    let mut till = Till::new(None, &["Next"]);
    till.overwrite("1.29").wait(IDLE_AFTER);
    till.screen.touch();
    till.screen.clear();
    till.wait(0).shows("Next").overwrite("2.00").shows("2.00");
}

#[test]
fn late_sale_shows_but_repaints_do_not_keep_the_shop_open() {
    let mut till = Till::new(None, &[]);
    till.close(true).shows("Closed").repaint("1.29");
    for _ in 1..IDLE_AFTER {
        till.shows("1.29").repaint("1.29");
    }
    till.shows("Closed").repaint("1.29").shows("Closed");
    till.wait(IDLE_AFTER).overwrite("1.29").shows("Closed");
    till.overwrite("2.00").shows("2.00");
}

#[test]
fn repaint_that_is_slow_or_rare_does_not_keep_the_shop_open() {
    let mut till = Till::new(None, &[]);
    till.close(true).repaint("Welcome").wait(IDLE_AFTER);
    till.repaint("Welcome").shows("Closed");
    till.screen.touch();
    till.screen.clear();
    till.pass(Duration::from_millis(100)).shows("Closed");
    till.overwrite("Welcome").shows("Closed");
}

#[test]
fn same_total_after_a_clear_is_a_new_customer() {
    let mut till = Till::new(None, &[]);
    till.close(true).repaint("1.29").wait(IDLE_AFTER);
    till.shows("Closed").repaint("1.29").shows("1.29");
    for _ in 0..IDLE_AFTER {
        till.repaint("1.29");
    }
    till.shows("Closed").write(Screen::clear);
    till.overwrite("1.29").shows("1.29");
}

#[test]
fn opening_brings_back_text_but_no_total() {
    for (greeting, last, morning) in [
        (None, "Welcome", "Welcome"),
        (None, "12.50", ""),
        (Some("Hi"), "12.50", "Hi"),
    ] {
        let mut till = Till::new(greeting, &[]);
        till.overwrite(last).close(true).shows(last);
        till.wait(IDLE_AFTER).shows("Closed");
        till.close(false).shows(morning).overwrite(last).shows(last);
    }
}

#[test]
fn ceiling_outlasts_a_reset_and_a_closed_shop_without_text_is_dark() {
    let mut till = Till::new(None, &[]);
    (till.standby.ceiling, till.standby.stand_ins.closed) = (50, None);
    assert_eq!(till.write(Screen::reset).frame().panel.brightness, 50);
    let night = till.close(true).wait(IDLE_AFTER).frame().panel;
    assert_eq!((night.brightness, night.power_save), (0, true));
}
