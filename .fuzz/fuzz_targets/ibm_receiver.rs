//! The IBM master hears noise, and frames with a good CRC and any contents.
#![no_main]

use std::time::Duration;

use vfd::internal::config::{DisplayConfig, Locator};
use vfd::internal::driver::DeviceCommand;
use vfd::internal::screen::Frame;
use vfd::internal::time::Moment;
use vfd::internal::wire::Word;

const FLAG: u8 = 0x7E;
const END_OF_POLL: u8 = 0x5A;
const CRC: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_IBM_SDLC);

fn words(kind: u8, data: &[u8]) -> Vec<Word> {
    let word = |byte, marked| Word { byte, marked };
    match kind % 4 {
        0 => (data.chunks_exact(2).map(|it| word(it[0], it[1] & 1 == 1))).collect(),
        1 => vec![word(END_OF_POLL, true)],
        side => {
            let mut frame = [&[0x22 + side], data].concat();
            frame.extend(CRC.checksum(&frame).to_le_bytes());
            let frame = frame.iter().enumerate().map(|(at, &it)| word(it, at == 0));
            frame.chain([word(FLAG, true)]).collect()
        }
    }
}

libfuzzer_sys::fuzz_target!(|steps: Vec<(u8, &[u8])>| {
    let config = DisplayConfig::new("ibm-vfd2", &Locator::Simulated, "", "fuzz").unwrap();
    let mut driver = config.build_driver().unwrap();
    let mut now = Moment::ZERO;
    driver.connect(now);
    for (kind, data) in steps {
        let command = match kind >> 2 & 7 {
            0 => Some(DeviceCommand::SelfTest),
            1 => Some(DeviceCommand::Identity),
            2 => Some(DeviceCommand::Reset),
            _ => None,
        };
        command.map(|command| driver.start(command, now));
        let frame = Frame::of_lines(2, 20, &[format!("{kind} €")]);
        driver.show(usize::from(kind & 1), &frame, now);
        let mut rounds = 0..1000;
        let mut commands = Vec::new();
        loop {
            driver.next(now, &mut commands);
            if std::mem::take(&mut commands).is_empty() {
                break;
            }
            rounds.next().expect("the master never waits for an answer");
        }
        driver.receive(&words(kind, data), now);
        driver.event();
        now += Duration::from_millis(u64::from(kind >> 5).pow(3));
    }
});
