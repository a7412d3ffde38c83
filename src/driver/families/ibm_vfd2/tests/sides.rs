//! The two-sided display.

use super::*;

#[test]
fn each_side_shows_its_own_screen_also_after_a_reset() {
    let mut bus = Bus::after_sale(&two_sided());
    assert_eq!(bus.driver.sides(), 2);
    bus.assert_glass(1, ["", ""]);
    bus.show(1, &["Change", "0.71 ₹"]);
    assert!(bus.driver.settled(0) && !bus.driver.settled(1));
    for _ in 0..2 {
        bus.run(SECOND);
        bus.assert_glass(0, SALE_DRAWN);
        bus.assert_glass(1, ["Change", "0.71 ▒"]);
        assert!(bus.shows(0, 0) && bus.shows(1, 1));
        bus.display.power_cycle();
    }
}

#[test]
fn front_text_never_shows_on_the_back_whichever_side_answers_first() {
    for delay in (0..100).step_by(5) {
        let mut bus = Bus::new(&two_sided());
        bus.now = Moment::ZERO + delay * MS;
        bus.show(0, &SALE);
        assert!(!bus.run_until(SECOND, |bus| bus.shows(1, 0)));
        assert!(bus.shows(0, 0));
    }
}

#[test]
fn mirror_is_one_screen_that_settles_when_both_sides_have_it() {
    let options = Options {
        mirror: true,
        ..Options::default()
    };
    let mut bus = Bus::with(&options, display(&two_sided()));
    bus.show(0, &SALE);
    assert!(bus.run_until(SECOND, |bus| bus.driver.settled(0)));
    assert_eq!(bus.driver.sides(), 1);
    bus.assert_glass(0, SALE_DRAWN);
    bus.assert_glass(1, SALE_DRAWN);
}

#[test]
fn one_sided_replacement_at_25h_shows_the_front() {
    let mut bus = Bus::after_sale(&two_sided());
    bus.show(1, &["Back"]);
    bus.display = display(&one_sided(true));
    bus.run(2 * SECOND);
    assert_eq!(bus.driver.sides(), 1);
    assert!(bus.driver.settled(0));
    bus.assert_glass(0, SALE_DRAWN);
}

#[test]
fn busy_front_does_not_starve_the_back() {
    let mut bus = Bus::after_sale(&two_sided());
    bus.show(1, &["Back"]);
    for count in 0..3 {
        bus.show(0, &[&count.to_string()]);
        bus.step(Moment::MAX);
    }
    bus.assert_glass(1, ["Back", ""]);
}

#[test]
fn sides_that_need_more_glyphs_than_one_has_slots_both_settle() {
    let mut bus = Bus::after_sale(&two_sided());
    bus.show(0, &["←↑→↓₹₽₺ 25.00"]);
    bus.show(1, &["ąęłśżćń 25.00"]);
    bus.run(SECOND);
    assert!(bus.shows(0, 0) && bus.shows(1, 1));
}
