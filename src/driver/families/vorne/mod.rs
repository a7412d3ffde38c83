//! Vorne's 2000B: one row of characters behind eight data pins, which never answers.

mod control;
mod encoder;
#[cfg(test)]
mod tests;

use crate::charset::{Charset, Choices};
use crate::driver::{Driver, Features, Model, Options, Support};
use crate::wire::{Line, Pins};
use control::DigitTime;

const COLUMNS: usize = 20;

const FEATURES: Features = Features {
    brightness: Support::Native,
    blank: Support::Native,
    reverse: Support::Native,
    ..Features::TEXT_ONLY
};

pub const MODELS: &[Model] = &[Model {
    rows: 1,
    columns: COLUMNS,
    line: Line::Strobed,
    features: FEATURES,
    keys: &[
        "digits",
        "digit-time",
        "reset-on-refresh",
        "schmitt",
        "pins",
        "gpio",
    ],
    pins: Some(Pins::Vorne),
    ..Model::new(
        "vorne-2000b",
        "Vorne 2005B, 2009B and 2015B, on a parallel port, GPIO, SPI or a bridge",
        build,
    )
}];

fn build(model: &'static Model, options: &Options) -> Result<Box<dyn Driver>, String> {
    let digits = options.digits.unwrap_or(COLUMNS);
    if !(1..=COLUMNS).contains(&digits) {
        return Err(format!("`digits` is {digits}; choose 1 to {COLUMNS}"));
    }
    let digit_time = DigitTime::new(options.digit_time)?;
    let mut site = options.characters.iter();
    if let Some(line) = site.find(|line| line.code & control::FLAG != 0) {
        return Err(format!(
            "`characters` names code {:02X}, but this display's codes end at 7F; remove it",
            line.code
        ));
    }
    let choices = Choices {
        pages: options.pages.as_deref(),
        site: &options.characters,
        ..Choices::default()
    };
    let charset = Charset::new(model.rom, &choices)?;
    let encoder = encoder::Encoder::new(charset, digits, digit_time, options);
    Ok(Box::new(encoder))
}
