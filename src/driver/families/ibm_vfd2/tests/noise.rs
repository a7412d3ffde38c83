//! A line that drops, corrupts and repeats frames, and a display that says anything at all.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::super::frame::{Control, frame};
use super::commands::perform;
use super::*;
use crate::driver::{DeviceCommand, DeviceError};
use crate::sim::{NoiseSwitch, Noisy};

const SEEDS: u64 = 90;
const ITEMS: [&str; 5] = ["Milk 1L", "Хлеб", "Καφές", "ZZ ~ Żurek", ""];
const SIGNS: [&str; 4] = ["€", "₹", "$", "₴"];

fn noisy_bus(seed: u64) -> (Bus, NoiseSwitch) {
    let setup = [one_sided(false), one_sided(true), two_sided()];
    let noisy = Noisy::new(display(&setup[seed as usize % 3]), seed);
    let switch = noisy.switch();
    let mut bus = Bus::with(&Options::default(), Box::new(noisy));
    bus.adapter.echoes = seed % 2 == 1;
    bus.adapter.latency = [0, 2, 16, 25, 1][seed as usize % 5] * MS;
    (bus, switch)
}

fn is_right(bus: &mut Bus) -> bool {
    (0..bus.display.sides().len()).all(|side| bus.shows(side, side))
}

#[test]
fn glass_gets_right_during_the_noise_and_stays_right_after_it() {
    for seed in 0..SEEDS {
        let (mut bus, noise) = noisy_bus(seed);
        for sale in seed as usize..seed as usize + 20 {
            let total = format!("TOTAL {sale}.{seed} {}", SIGNS[sale % 4]);
            bus.show(sale % 3 % 2, &[ITEMS[sale % 5], &total]);
            bus.run((sale * sale % 300) as u32 * MS);
        }
        assert!(bus.run_until(60 * SECOND, is_right), "seed {seed}");
        noise.set(false);
        bus.run(3 * SECOND);
        assert!(is_right(&mut bus) && bus.driver.settled(0), "seed {seed}");
        assert_eq!(bus.display.violations(), [""; 0], "seed {seed}");
    }
}

#[test]
fn question_in_the_noise_gets_the_true_answer_or_a_timeout() {
    let mut answered = 0;
    for seed in 0..SEEDS {
        match perform(&mut noisy_bus(seed).0, DeviceCommand::EcLevel) {
            Ok(facts) if facts == ["EC level: 12h"] => answered += 1,
            other => assert_eq!(other, Err(DeviceError::Timeout), "seed {seed}"),
        }
    }
    assert!(answered >= SEEDS * 9 / 10, "{answered}");
}

/// Any characters, or a frame with a good CRC that makes no sense where it comes.
fn nonsense() -> impl Strategy<Value = Vec<Word>> {
    let character = any::<(u8, bool)>().prop_map(|(byte, marked)| Word { byte, marked });
    let control = prop_oneof![
        4 => (0..8u8, 0..8u8).prop_map(|(sent, received)| Control::Information { sent, received }),
        2 => (0..8u8).prop_map(|received| Control::ReceiveReady { received }),
        1 => Just(Control::Acknowledge),
        1 => Just(Control::RequestOnLine),
        1 => Just(Control::Reject),
    ];
    let data = prop::collection::vec(any::<u8>(), 0..8);
    let framed = (0x23..=0x26u8, control, data).prop_map(|(address, control, data)| {
        let ops = frame("", address, control, &data).ops.into_iter();
        ops.filter_map(Op::word).collect()
    });
    prop_oneof![prop::collection::vec(character, 0..300), framed]
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(3),
        failure_persistence: None,
        ..ProptestConfig::with_cases(100)
    })]

    #[test]
    fn nonsense_from_the_bus_is_mended_by_a_refresh(
        bursts in prop::collection::vec((nonsense(), 0..40u32), 1..40),
    ) {
        let mut bus = Bus::new(&Setup::default());
        bus.show(0, &SALE);
        for (words, gap) in bursts {
            bus.driver.receive(&words, bus.now);
            bus.run(gap * MS);
        }
        bus.run(2 * SECOND);
        bus.driver.refresh();
        bus.run(2 * SECOND);
        prop_assert!(bus.shows(0, 0) && bus.driver.settled(0) && bus.driver.sides() == 1);
    }
}

#[test]
fn display_that_hears_only_polls_is_not_online() {
    let mut bus = Bus::after_sale(&one_sided(false));
    bus.adapter.spoils_frames = true;
    bus.show(0, &["Change", "0.71"]);
    assert!(bus.run_until(10 * SECOND, |bus| !bus.driver.answering()));
    bus.adapter.spoils_frames = false;
    bus.run(2 * SECOND);
    assert!(bus.driver.answering() && bus.shows(0, 0));
}
