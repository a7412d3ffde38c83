//! What the fuzz targets share.

use std::time::Duration;

use vfd::internal::config::{DisplayConfig, Locator};
use vfd::internal::daemon::display::link::Link;
use vfd::internal::dialect::{Language, Output, Setup};
use vfd::internal::screen::Screen;
use vfd::internal::time::Now;
use vfd::internal::{driver, port, sim};

/// Feeds `input` to a dialect, and its screens through a driver to a strict simulator.
///
/// The first byte picks the model, and the second the size of the writes.
pub fn dialect(name: &str, input: &[u8]) {
    let [model, size, input @ ..] = input else {
        return;
    };
    let models: Vec<_> = driver::models().collect();
    let model = models[usize::from(*model) % models.len()];
    let config = DisplayConfig::new(model.name, &Locator::Simulated, "", "fuzz").unwrap();
    let display = sim::for_model(model.simulated_as, &sim::Setup::default()).unwrap();
    let mut link = Link::new(config.build_driver().unwrap());
    let mut now = Now::default();
    link.connect(port::simulated(model.interface(), display, &config.port), now.moment);

    let setup = Setup {
        encoding: None,
        marks: size & 1 == 1,
    };
    let mut dialect = Language::named(name).unwrap().create(&setup);
    let mut screen = Screen::new(model.rows, model.columns);
    for write in input.chunks(usize::from(*size).max(input.len() / 8) + 1) {
        dialect.feed(write, &mut screen, &mut Output::default());
        if size & 2 == 2 {
            dialect.hang_up(&mut screen);
            dialect.restore(dialect.modes());
        }
        screen.deadline();
        link.driver.show(0, &screen.frame(), now.moment);
        for _ in 0..24 {
            now.moment += Duration::from_millis(30);
            link.pump(now.moment, |_| {}).unwrap();
        }
        screen.tick(now);
        assert_eq!(link.violations(), [""; 0]);
    }
}
