//! Config files and `--attach`, good and bad.

use std::time::Duration;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::edit::Draft;
use super::*;
use crate::driver;

const HP: &str = "[[display]]\nmodel = \"hp-ap5000\"\nport = \"/dev/ttyS1\"\n";

fn parse(text: &str) -> Result<Config, Error> {
    Config::parse(text, "/etc/vfd/vfdd.toml".as_ref(), &[])
}

fn attach(flags: &[&str], text: &str) -> Result<Config, Error> {
    let flags: Vec<_> = flags.iter().map(|&flag| flag.into()).collect();
    Config::parse(text, "vfdd.toml".as_ref(), &flags)
}

#[test]
fn each_mistake_is_told_with_its_line_and_fix() {
    #[rustfmt::skip]
    let cases = [
        ("buad = 9600", "4: unknown key buad, did you mean baud?"),
        ("baud = \"fast\"", "4: `baud` is \"fast\"; give a whole number from 50 to"),
        ("dialect = \"epsn\"", "4: unknown dialect epsn"),
        ("encoding = \"klingon\"", "4: `encoding` is \"klingon\"; give a code page"),
        ("refresh = -1", "4: `refresh` is \"-1\"; give a number of seconds"),
        ("refresh = nan", "4: `refresh` is \"nan\"; give a number of seconds"),
        ("idle-after = 0", "4: `idle-after` is \"0\"; give more than 0"),
        ("idle-each = 'soon'", "4: `idle-each` is \"soon\"; give a number of seconds"),
        ("history = '3m'", "4: `history` is \"3m\"; give a number of days"),
        ("open = ['Sun closed']", "4: `open` has only closed days"),
        ("open = ['Mon-Sat 9-18', 'Feb 30 closed']", "4: in `open`, \"Feb 30 closed\": the calendar has no"),
        ("history = true", "4: `history` is \"true\"; give a number of days"),
        ("mirror = true", "4: hp-ap5000 has no `mirror` setting; remove it"),
        ("usb-serial = \"A1\"", "4: `port` and `usb-serial` both name the port"),
        ("Port = \"/dev/ttyS2\"", "4: `port` is given twice"),
        ("group = \"root\"", "4: move `group` above the first [[display]]"),
        ("greeting = Hello", "in `greeting = Hello`; write each setting as key = \"value\""),
        ("greeting = “Hello”", "use straight quotes"),
        ("greeting = \"\\u001B]vfd;marque;1;x\\u0007\"", "4: "),
        ("; a comment", "begin a comment with #"),
        ("model = \"epson\"", "begin the next display with [[display]]"),
        ("[display.characters]\n\"ZZ\" = \"x\"", "5: `zz` is not a code"),
        ("[display.characters]\n\"B9\" = \"xy\"", "5: `b9` is \"xy\"; give one character"),
        ("[display.characters]\n\"31\" = \"7\"", "4: characters: \"31\": this code is '1'"),
        ("[[display.node]]\ndialect = \"ansi\"", "4: this [[display.node]] has no `path`"),
        ("[[display.node]]\npath = \"/dev/vfd3\"", "5: `path` is \"/dev/vfd3\"; give a name"),
        ("[[display.node]]\npath = \"a\"\nbaud = 1", "6: move `baud` above"),
        (HP, "4: the port /dev/ttyS1 is also used at /etc/vfd/vfdd.toml:1"),
        ("\n[[display]]\nport = \"sim\"", "5: the display has no `model`"),
        ("[[display]]\nmodel = \"epson\"", "4: the display has no port"),
        ("[[display]]\nmodel = \"epson\"\nport = \"COM4\"", "6: `port` is \"COM4\"; give its Linux name: /dev/ttyS3"),
        ("[[display]]\nmodel = 'epson'\nport = 'tcp://127.0.0.1:4001'", "make a pty with socat"),
        ("[[display]]\nmodel = 'epson'\nport = 'till.example:4001'", "make a pty with socat"),
        ("[[display]]\nmodel = \"epson\"\nport = \"ttyUSB0\"", "give the whole path, /dev/ttyUSB0"),
    ];
    for (line, message) in cases {
        let error = parse(&format!("{HP}{line}\n")).unwrap_err().to_string();
        assert!(error.starts_with("/etc/vfd/vfdd.toml:"), "{error}");
        assert!(error.contains(message), "{line}: {error}");
    }
}

#[test]
fn mistakes_above_the_displays_are_told() {
    for (text, message) in [
        ("version = 2", "1: the file is for a later vfd"),
        ("model = \"epson\"", "1: put a [[display]] line above"),
        ("[[displays]]", "1: unknown key displays, did you mean"),
        ("group = \"no-such-group\"", "give a group that"),
    ] {
        let error = parse(text).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn order_of_keys_does_not_matter() {
    let takes = |keys: [&str; 2]| {
        [keys.join(","), format!("{},{}", keys[1], keys[0])]
            .map(|keys| attach(&[&format!("vorne-2000b:sim,{keys}")], "").is_ok())
    };
    let column_15 = "greeting=\\e]vfd;brightness;50;15\x07";
    let column_99 = "greeting=\\e]vfd;brightness;50;99\x07";
    assert_eq!(takes([column_15, "digits=9"]), [true; 2]);
    assert_eq!(takes([column_99, "digits=9"]), [false; 2]);
}

#[test]
fn mistake_in_the_wiring_is_told_at_its_key() {
    let text = "[[display]]\nmodel = 'vorne-2000b'\nport = '/absent/gpiochip0'\npins = { wr = 1 }";
    let error = parse(text).unwrap_err().to_string();
    assert!(error.contains(":4: there is no pin \"wr\""), "{error}");
}

#[test]
fn models_list_only_keys_that_are_for_some_models() {
    for name in driver::models().flat_map(|model| model.keys) {
        let scope = keys::find(keys::DISPLAY, name).map(|key| key.scope);
        assert_eq!(scope, Some(keys::Scope::SomeModels), "{name}");
    }
}

#[test]
fn spelling_of_keys_and_values_is_free() {
    let text = "[Display]\nModel = ' HP_AP5000 '\nUSB_Serial = 12345\nBAUD = '9600'\nrefresh = 0";
    let display = &parse(text).unwrap().displays[0];
    assert_eq!(display.model.name, "hp-ap5000");
    assert_eq!(display.locator, Locator::UsbSerial("12345".into()));
    assert_eq!((display.port.baud, display.refresh), (Some(9600), None));
    for (time, seconds) in [
        ("0.5 s", 0.5),
        ("1.5 Hours", 5400.0),
        ("1m 500ms", 60.5),
        ("0.1min", 6.0),
    ] {
        let display = &parse(&format!("{HP}refresh = '{time}'")).unwrap().displays[0];
        assert_eq!(display.refresh, Some(Duration::from_secs_f64(seconds)));
    }
    let keys = "idle-after = '5 Min'\nidle-each = '8s'\nhistory = '30 days'";
    let display = &parse(&format!("{HP}{keys}")).unwrap().displays[0];
    let stand_ins = display.stand_ins();
    let seconds = [stand_ins.idle_after, stand_ins.idle_each].map(|it| it.as_secs());
    assert_eq!((seconds, display.history_days), ([300, 8], 30));
}

const EPSON: &str = "[[display]]\nmodel = 'epson'\nport = 'sim'\n";

fn epson(keys: &str) -> DisplayConfig {
    let config = parse(&format!("{EPSON}{keys}"));
    config
        .unwrap_or_else(|error| panic!("{error}"))
        .displays
        .remove(0)
}

#[test]
fn words_for_no_screen_are_not_shown() {
    for word in ["false", "'none'", "'off'"] {
        let keys = format!("greeting = {word}\nidle = {word}\nidle-after = 5\nclosed = {word}");
        let standby = epson(&keys).standby;
        assert_eq!((standby.greeting, standby.closed), (None, None));
        assert_eq!(standby.idle, Some(Vec::new()));
    }
    let standby = epson("idle = 'blank'\nclosed = 'dark'\ngreeting = ['off']").standby;
    assert_eq!(standby.idle.unwrap(), [""]);
    assert_eq!(
        [standby.closed, standby.greeting].map(Option::unwrap),
        ["", "off"]
    );
}

#[test]
fn defaults_may_be_written_as_the_manual_has_them() {
    let keys = "dialect = 'Auto'\nlabel = 'none'\nnumber = 'remembered'\nbaud = \"the model's\"";
    let (display, plain) = (epson(keys), epson(""));
    assert_eq!((display.label, display.number), (None, None));
    assert_eq!((display.nodes, display.port), (plain.nodes, plain.port));
    assert_eq!(epson("refresh = false").refresh, None);
    assert_eq!(
        epson("pages = [0x00, 2, 0x13]").driver.pages.unwrap(),
        [0, 2, 19]
    );
}

#[test]
fn text_that_stays_readable_in_latin_letters_passes_the_check() {
    assert_eq!(epson("greeting = '500円 Xin chào'").warnings, []);
    let warnings = epson("pages = 'none'\nglyphs = false\ngreeting = 'Чай'").warnings;
    assert!(warnings[0].to_string().contains("cannot show"));
}

#[test]
fn doubt_fails_a_check_but_the_display_starts() {
    let directory = tempfile::tempdir().unwrap();
    let sources = Sources::new(None, Some(directory.path()), Vec::new());
    for (line, both) in [
        (
            "closed = true",
            "closed = \"blank\" for a setting, or closed = [\"true\"]",
        ),
        ("idle = 'OFF'", "a setting or a word"),
        ("open = 'Sat 1-5'", "13:00-17:00 or 01:00-05:00"),
        (
            "open = ['Mon-Sat 9-13', 'Thu 15-19']",
            "\"Thu 15:00-19:00\" or",
        ),
        ("pages = [0, 13]", "write 0x0D or 0x13"),
        ("greeting = 'สวัสดี'", "and would show \"swasdii\""),
        (r#"greeting = "Hi\u001B]vfd;marque;1;x\u0007""#, "marque"),
        ("greeting = 'Tea 🍵'", "epson cannot show \"🍵\""),
    ] {
        for text in [
            format!("{EPSON}{line}"),
            format!("[defaults]\n{line}\n{EPSON}"),
        ] {
            std::fs::write(&sources.file, text).unwrap();
            let error = Config::load(&sources).unwrap_err();
            assert!(error.to_string().contains(both), "{error}");
            let config = Config::salvage(&sources).unwrap();
            assert_eq!(
                (&config.displays[0].mistake, config.left_out.len()),
                (&None, 0)
            );
            assert!(config.doubts.contains(&error));
        }
    }
}

#[test]
fn flag_takes_colons_in_the_port_and_commas_in_the_greeting() {
    let port = "/dev/serial/by-path/pci-0000:00:14.0-usb-0:2:1.0";
    let flag = format!("epson:{port},greeting=Hi, you\\nWelcome,node=lcd:ansi:cp437,refresh=0.5");
    let display = &attach(&[&flag], "").unwrap().displays[0];
    assert_eq!(display.locator, Locator::Port(port.into()));
    assert_eq!(
        display.standby.greeting.as_deref(),
        Some("Hi, you\nWelcome")
    );
    assert_eq!(display.nodes[1].path, Some("lcd".into()));
    assert_eq!(display.refresh, Some(Duration::from_millis(500)));
}

#[test]
fn bad_flags_name_themselves() {
    for (flag, message) in [
        ("epson", "--attach epson: the model or the port is missing"),
        ("epson:", "--attach epson:: `port` is empty"),
        ("epson:sim,9600", "`9600` is not KEY=VALUE"),
        ("hp-ap500:sim", "did you mean hp-ap5000?"),
    ] {
        let error = attach(&[flag], "").unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn flags_are_numbered_in_order_around_set_numbers() {
    let config = attach(&["epson:sim", "epson:sim"], &format!("{HP}number = 1")).unwrap();
    let numbers: Vec<_> = config.displays.iter().map(|it| it.number).collect();
    assert_eq!(numbers, [Some(0), Some(2), Some(1)]);
}

fn edit(old: &[u8], model: &str, port: &str, options: &str) -> String {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("vfdd.toml");
    std::fs::write(&path, old).unwrap();
    let locator = Locator::Port(port.into());
    let draft = Draft::with_display(&path, (model, &locator, options), |it| *it == locator);
    draft.unwrap().save().unwrap();
    std::fs::read_to_string(path).unwrap()
}

#[test]
fn added_display_leaves_comments_and_line_ends() {
    assert_eq!(
        edit("# Café\r\n".as_bytes(), "EPSON", "/dev/ttyS0", "baud=19200"),
        "# Café\r\n\r\n[[display]]\r\nmodel = \"epson\"\r\nport = \"/dev/ttyS0\"\r\nbaud = 19200\r\n"
    );
}

#[test]
fn adding_a_port_again_changes_its_display() {
    let old = "[[display]]\nModel = 'hp-ap5000' # front\nport = '/dev/ttyS1'\ndim = 50\n# end\n";
    assert_eq!(
        edit(old.as_bytes(), "epson", "/dev/ttyS1", ""),
        old.replace("'hp-ap5000'", "\"epson\"")
    );
}

#[test]
fn display_is_added_to_any_form_of_config() {
    let old =
        "# Lane 3\n[defaults]\ndim = 50\n\n[Display]\nmodel = 'epson' # old\nport = 'sim'\n# end\n";
    let inline = "display = [{ model = 'epson', port = 'sim' }]\n";
    for old in [old, inline] {
        let new = edit(
            old.as_bytes(),
            "epson",
            "/dev/ttyS1",
            "node=a,characters=B9:°",
        );
        let again = edit(
            new.as_bytes(),
            "wincor-ba63",
            "/dev/ttyS1",
            "node=b,baud=1200",
        );
        let displays = parse(&again).unwrap().displays;
        let brief = displays
            .iter()
            .map(|it| (it.model.name, it.nodes.len(), it.port.baud));
        assert_eq!(
            Vec::from_iter(brief),
            [("epson", 1, None), ("wincor-ba63", 3, Some(1200))]
        );
        assert_eq!(
            again.matches('#').count(),
            old.matches('#').count(),
            "{again}"
        );
    }
    let fresh = "version = 1\n\n[[display]]\nmodel = \"epson\"\nport = \"/dev/ttyS1\"\n";
    assert_eq!(edit(b"", "epson", "/dev/ttyS1", ""), fresh);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_value_of_any_key_is_taken_or_told(
        model in prop::sample::select(driver::models().collect::<Vec<_>>()),
        key in prop::sample::select(keys::display_names().collect::<Vec<_>>()),
        value in "-?[0-9]{0,22}|[a-d0-9:+.]{0,9}|\\PC{0,6}",
    ) {
        let flag = format!("{}:sim,{key}={value}", model.name);
        if let Err(error) = attach(&[&flag], "") {
            prop_assert!(error.to_string().starts_with("--attach "));
        }
    }
}
