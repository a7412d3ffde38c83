//! The Vorne's strobe, reset and two input modes.

use super::*;
use crate::sim::{Setup, VorneLevels, VornePins};

const TOTAL: [&str; 1] = ["TOTAL           1.29"];

impl Display for VornePins {
    fn set(&mut self, levels: Levels, at: Moment) {
        let (load, por) = (levels.control.write, levels.control.reset);
        let data = levels.data.expect("the Vorne is never read");
        self.set(VorneLevels { data, load, por }, at.uptime());
    }

    fn glass(&self) -> Glass {
        self.glass()
    }

    fn violations(&mut self) -> Vec<String> {
        self.violations()
    }
}

fn bench(data: Data, schmitt: bool, has_board: bool) -> Bench<VornePins> {
    let display = VornePins::new(&Setup {
        schmitt: has_board,
        ..Setup::default()
    });
    let mut bench = Bench::new("vorne-2000b", Signalling::Vorne { schmitt }, data, display);
    bench.write(&TOTAL).unwrap();
    bench
}

fn every_wiring() -> impl Iterator<Item = Bench<VornePins>> {
    let both = |data| [false, true].map(|schmitt| bench(data, schmitt, schmitt));
    [Data::OutputOnly, Data::Spi].into_iter().flat_map(both)
}

#[test]
fn parallel_and_clocked_serial_keep_both_sets_of_times() {
    for mut bench in every_wiring() {
        bench.assert_glass(&TOTAL);
        bench.write(&["Change          0.71"]).unwrap();
        bench.assert_glass(&["Change          0.71"]);
    }
}

#[test]
fn direct_times_are_too_short_for_the_schmitt_board() {
    let violations = bench(Data::OutputOnly, false, true).display().violations();
    assert!(violations[0].contains("LD high"), "{violations:?}");
}

#[test]
fn refresh_starts_the_display_again_whether_or_not_it_lost_power() {
    for mut bench in every_wiring() {
        for loses_power in [false, true, false] {
            if loses_power {
                bench.display().power_cycle();
                bench.assert_glass(&[""]);
            }
            let before = bench.port.pins.now;
            bench.driver.refresh();
            bench.run().unwrap();
            bench.assert_glass(&TOTAL);
            assert!(bench.port.pins.now - before < 30 * MS);
        }
    }
}

#[test]
fn text_sent_to_a_display_that_lost_power_stays_unseen_until_the_reset() {
    let mut bench = bench(Data::OutputOnly, false, false);
    bench.display().power_cycle();
    bench.write(&["TOTAL          12.58"]).unwrap();
    bench.display().violations();
    bench.assert_glass(&[""]);
    let report = bench.perform(DeviceCommand::Reset);
    assert_eq!(report, Ok(DeviceReport::default()));
    bench.assert_glass(&["TOTAL          12.58"]);
}

#[test]
fn reset_is_not_cut_short_by_a_caller_that_comes_early() {
    let mut bench = bench(Data::OutputOnly, false, false);
    let mut ops = [Op::Reset, Op::byte(b'x')].into();
    while bench
        .port
        .send(&mut ops, Moment::ZERO + Duration::from_secs(9))
        .unwrap()
        != Wait::Ready
    {
        bench.port.pins.now += MS / 7;
    }
    bench.assert_glass(&[""]);
}
