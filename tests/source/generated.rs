//! The udev rules, man pages, C header and lists of config keys are made from the code. `make generate` rewrites them.

#[path = "../../src/bin/vfd-web/args.rs"]
mod vfd_web;
#[path = "../../src/bin/vfdctl/args.rs"]
mod vfdctl;
#[path = "../../src/bin/vfdd/args.rs"]
mod vfdd;

use std::fmt::Write;
use std::path::Path;

use clap::{Command, CommandFactory};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};
use vfd::internal::config::keys::{self, Key, Scope};
use vfd::internal::driver::{self, Binding, DeviceCommand, UsbId};

const RULES_HEAD: &str = r#"# Made from the files in models/ by `make generate`; do not edit.
#
# This file comes last, so that it sees the VFD_MODEL of a site's own rules, such as:
#   SUBSYSTEM=="tty", ATTRS{serial}=="A50285BI", ENV{VFD_MODEL}="epson", ENV{VFD_OPTIONS}="baud=19200"

ACTION=="remove", GOTO="vfd_end"

# vfdd's own serial ports are no modems.
SUBSYSTEM=="cuse", KERNEL=="ttyVFD*", ENV{ID_MM_DEVICE_IGNORE}="1", ENV{ID_MM_PORT_IGNORE}="1"

SUBSYSTEM!="usb|tty|hidraw", GOTO="vfd_end"
"#;

const RULES_TAIL: &str = r#"
SUBSYSTEM=="usb", GOTO="vfd_end"
ENV{VFD_MODEL}=="?*", GOTO="vfd_port"
GOTO="vfd_end"

# A modem probe would put AT commands on the display.
LABEL="vfd_display"
ENV{ID_MM_DEVICE_IGNORE}="1"
SUBSYSTEM=="usb", GOTO="vfd_end"

LABEL="vfd_port"
ENV{ID_MM_PORT_IGNORE}="1", GROUP="dialout", MODE="0660"

LABEL="vfd_end"
"#;

const NEW_ID: &str = "/sys/bus/usb-serial/drivers/ftdi_sio/new_id";

const VFDD_TAIL: &str = r".SH FILES
.TP
.I /etc/vfd/vfdd.toml
The config, which may be absent.
.TP
.I /etc/vfd/models/NAME.toml
Model files of your own.
.TP
.I /dev/vfdN
The device file of each display, for root and the group dialout.
.TP
.I /run/vfd/control.sock
The socket of vfdctl and libvfd.
.TP
.I /var/lib/vfd
The numbers of the displays that have been seen.
";

const VFD_WEB_TAIL: &str = r".SH FILES
.TP
.I /etc/default/vfd-web
Sets VFD_WEB_FLAGS, the flags of vfd-web.service. It may be absent.
";

const SEE_ALSO: &str = r".SH SEE ALSO
.BR vfdd (8),
.BR vfdctl (1),
.BR vfd-web (8),
.BR vfdd.toml (5),
and the manual in
.I share/doc/vfd/docs
under the prefix, such as /usr.
";

fn assert_current(path: &str, made: &str) {
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    if std::env::var_os("VFD_REWRITE_DOCS").is_some() {
        std::fs::write(&file, made).unwrap();
    }
    let saved = std::fs::read_to_string(file).unwrap_or_default();
    assert!(saved == made, "{path} is stale; run `make generate`");
}

fn usb_ids() -> impl Iterator<Item = &'static UsbId> {
    driver::models().flat_map(|model| model.usb)
}

fn rules() -> String {
    let mut rules = RULES_HEAD.to_owned();
    for id in usb_ids() {
        let (vendor, product) = (format!("{:04x}", id.vendor), format!("{:04x}", id.product));
        let matches =
            |key| format!(r#"{key}{{idVendor}}=="{vendor}", {key}{{idProduct}}=="{product}""#);
        writeln!(rules, "\n# {}", id.name).unwrap();
        if matches!(id.binding, Binding::Bulk(_)) {
            let open = r#"GROUP="dialout", MODE="0660""#;
            writeln!(rules, r#"SUBSYSTEM=="usb", {}, {open}"#, matches("ATTR")).unwrap();
        }
        if matches!(id.binding, Binding::Ftdi) {
            // The driver keeps every id that it is given, twice over too.
            let add = format!(
                "grep -qx {vendor}.{product} {NEW_ID} || echo {vendor} {product} > {NEW_ID}"
            );
            writeln!(
                rules,
                "{}, RUN{{builtin}}+=\"kmod load ftdi_sio\", \\\n  RUN+=\"/bin/sh -c '{add}'\"",
                matches("ATTR")
            )
            .unwrap();
        }
        writeln!(rules, r#"{}, GOTO="vfd_display""#, matches("ATTRS")).unwrap();
    }
    rules + RULES_TAIL
}

#[test]
fn udev_rules_follow_the_model_files() {
    assert_current("udev-rules/99-vfd.rules", &rules());
}

#[test]
fn manual_lists_the_model_files() {
    const PATH: &str = "docs/devices.md";
    const HEAD: &str = "| `model` | Display | Size | Line | Confidence |\n|---|---|---|---|---|\n";
    let mut page = saved(PATH);
    page.truncate(page.find(HEAD).unwrap() + HEAD.len());
    for model in driver::models() {
        let usb = if model.usb.is_empty() { "" } else { ", USB id" };
        let cells = [
            format!("`{}`", model.name),
            model.description.into(),
            format!("{}x{}", model.columns, model.rows),
            format!("{}{usb}", model.line),
            model.confidence.unwrap().to_string(),
        ];
        writeln!(page, "| {} |", cells.join(" | ")).unwrap();
    }
    assert_current(PATH, &page);
}

#[test]
fn no_usb_id_is_claimed_twice() {
    let driven = usb_ids().map(|id| (id.vendor, id.product));
    let unsupported = driver::UNSUPPORTED_USB
        .iter()
        .map(|id| (id.vendor, id.product));
    let mut taken = Vec::new();
    for id in driven.chain(unsupported) {
        assert!(!taken.contains(&id), "{id:04x?}");
        taken.push(id);
    }
}

/// What `render` writes, without the preamble that every piece starts with.
fn piece(render: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> String {
    let mut bytes = Vec::new();
    render(&mut bytes).unwrap();
    String::from_utf8(bytes)
        .unwrap()
        .replace(&Roff::new().render(), "")
}

/// One page has all the subcommands, where `clap_mangen` would give each its own.
fn describe_subcommands(parent: &Command, page: &mut String) {
    for command in parent.get_subcommands() {
        let usage = command.clone().render_usage().to_string();
        let about = command.get_about().unwrap().to_string();
        let mut heading = Roff::new();
        heading.control("SS", [command.get_bin_name().unwrap()]);
        heading.text([bold(usage.trim_start_matches("Usage: "))]);
        heading.control("PP", []).text([roman(about + ".")]);
        *page += &heading.to_roff();
        let man = Man::new(command.clone().mut_args(|arg| {
            let says_nothing = arg.get_help().is_none() || arg.get_id() == "help";
            arg.hide(says_nothing)
        }));
        *page += &piece(|out| man.render_options_section(out)).replace(".SH OPTIONS\n", "");
        describe_subcommands(command, page);
    }
}

fn man_page(command: Command, section: &str, tail: &str) -> String {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let man = Man::new(command.clone()).section(section).source("vfd");
    let mut page =
        ".\\\" Made from the command line's definition by `make generate`; do not edit.\n"
            .to_owned()
            + &Roff::new().render();
    page += &piece(|out| {
        man.render_title(out)?;
        man.render_name_section(out)?;
        man.render_synopsis_section(out)?;
        man.render_description_section(out)?;
        man.render_options_section(out)
    });
    if command.has_subcommands() {
        page += ".SH COMMANDS\n";
        describe_subcommands(&command, &mut page);
    }
    page + tail + SEE_ALSO
}

#[test]
fn man_pages_follow_the_command_lines() {
    let vfdd = man_page(vfdd::Args::command(), "8", VFDD_TAIL);
    assert_current("packaging/man/vfdd.8", &vfdd);
    let vfdctl = man_page(vfdctl::Args::command(), "1", "");
    assert_current("packaging/man/vfdctl.1", &vfdctl);
    let vfd_web = man_page(vfd_web::Args::command(), "8", VFD_WEB_TAIL);
    assert_current("packaging/man/vfd-web.8", &vfd_web);
}

#[test]
fn header_is_what_cbindgen_makes() {
    let config = cbindgen::Config::from_file("cbindgen.toml").unwrap();
    let mut builder = cbindgen::Builder::new().with_config(config);
    for source in [
        "protocol/pos/constants",
        "protocol/pos/properties",
        "ffi/handle",
        "ffi/common",
        "ffi/rows",
        "ffi/line_display",
    ] {
        builder = builder.with_src(format!("src/{source}.rs"));
    }
    let mut header = Vec::new();
    builder.generate().unwrap().write(&mut header);
    assert_current("include/vfd.h", &String::from_utf8(header).unwrap());
}

/// The name, default and meaning of each key, in the lists that the manual has.
fn key_lists() -> [(&'static str, Vec<[&'static str; 3]>); 4] {
    fn rows<T>(keys: &[Key<T>], for_some: bool) -> Vec<[&'static str; 3]> {
        let wanted = keys
            .iter()
            .filter(|key| (key.scope == Scope::SomeModels) == for_some);
        wanted
            .map(|key| [key.name, key.default, key.meaning])
            .collect()
    }
    [
        ("Keys above the displays", rows(keys::TOP, false)),
        ("Keys of a display", rows(keys::DISPLAY, false)),
        ("Keys of some models", rows(keys::DISPLAY, true)),
        ("Keys of a node", rows(keys::NODE, false)),
    ]
}

fn saved(path: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

#[test]
fn manual_lists_the_keys_of_the_table() {
    const PATH: &str = "docs/configuration.md";
    const HEAD: &str = "| Key | Default | Meaning |\n|---|---|---|\n";
    let mut page = saved(PATH);
    for (heading, rows) in key_lists() {
        let section = page.find(&format!("## {heading}\n")).unwrap();
        let start = section + page[section..].find(HEAD).unwrap() + HEAD.len();
        let old = page[start..].lines().take_while(|it| it.starts_with('|'));
        let end = start + old.map(|line| line.len() + 1).sum::<usize>();
        let row =
            |[name, default, meaning]: [&str; 3]| format!("| `{name}` | {default} | {meaning} |\n");
        page.replace_range(start..end, &rows.into_iter().map(row).collect::<String>());
    }
    assert_current(PATH, &page);
}

#[test]
fn man_page_lists_the_keys_of_the_table() {
    const PATH: &str = "packaging/man/vfdd.toml.5";
    let mut lists = Roff::new();
    for (heading, rows) in key_lists() {
        lists.control("SH", [heading.to_uppercase().as_str()]);
        for [name, default, meaning] in rows {
            let text = match default {
                "" => format!("{meaning}."),
                _ => format!("{meaning}. Default: {default}."),
            };
            let style = |(index, part)| {
                if index % 2 == 1 {
                    bold(part)
                } else {
                    roman(part)
                }
            };
            lists.control("TP", []).text([bold(name)]);
            lists.text(text.split('`').enumerate().map(style).collect::<Vec<_>>());
        }
    }
    let mut page = saved(PATH);
    let (start, end) = (page.find(".SH \"KEYS"), page.find(".SH EXAMPLE"));
    page.replace_range(start.unwrap()..end.unwrap(), &lists.to_roff());
    assert_current(PATH, &page);
}
