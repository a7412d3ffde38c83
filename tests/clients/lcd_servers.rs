//! LCDproc and lcd4linux, unchanged, with a node as their display.

use std::fs;
use std::process::Stdio;

use crate::common::{Daemon, Display, Lcdd, assert_glass, command, till};

const SALE: [&str; 2] = ["Milk 1L         1.29", "TOTAL           1.29"];

/// Starts LCDproc's server on `vfd0`, and rings up a sale through it.
fn lcdd_sale(daemon: &Daemon, display: &Display, driver: &str, display_type: &str) -> Lcdd {
    let lcdd = Lcdd::start(driver, display_type, &daemon.path("vfd0"));
    lcdd.set(1, SALE[0]);
    lcdd.set(2, SALE[1]);
    assert_glass(display, SALE);
    lcdd.set(2, "TOTAL          12.58");
    assert_glass(display, [SALE[0], "TOTAL          12.58"]);
    lcdd
}

#[test]
fn lcdd_drives_the_node_as_a_vt100() {
    let (daemon, display) = till("hp-ap5000", "encoding=cp437");
    let lcdd = lcdd_sale(&daemon, &display, "serialVFD", "8");
    lcdd.set(1, "Café           £2.50");
    assert_glass(&display, ["Café           £2.50", "TOTAL          12.58"]);
}

#[test]
fn lcdd_drives_the_node_as_an_epson() {
    let (daemon, display) = till("hp-ap5000", "dialect=epson");
    lcdd_sale(&daemon, &display, "serialPOS", "Epson");
}

#[test]
fn lcdd_drives_the_node_as_a_logic_controls() {
    let (daemon, display) = till("hp-ap5000", "dialect=logic-controls");
    lcdd_sale(&daemon, &display, "serialPOS", "LogicControls");
}

#[test]
fn lcd4linux_drives_the_node_as_a_wincor_and_updates_single_digits() {
    let (daemon, display) = till("epson", "");
    let (config, total) = (daemon.path("lcd4linux.conf"), daemon.path("total"));
    let widget = |name, text: &str| {
        format!(
            "Widget {name} {{\n class 'Text'\n expression {text}\n width 20\n align 'R'\n update 50\n}}\n"
        )
    };
    let text = format!(
        "Display Pole {{\n Driver 'WincorNixdorf'\n Model 'BA63'\n Port '{}'\n Speed 9600\n}}\n{}{}\
         Layout Sale {{\n Row1 {{\n Col1 'Item'\n }}\n Row2 {{\n Col1 'Total'\n }}\n}}\n\
         Display 'Pole'\nLayout 'Sale'\n",
        daemon.path("vfd0").canonicalize().unwrap().display(),
        widget("Item", "'Milk 1L 1.29'"),
        widget(
            "Total",
            &format!("file::readline('{}', 1)", total.display())
        ),
    );
    fs::write(&config, text).unwrap();
    fs::set_permissions(&config, std::os::unix::fs::PermissionsExt::from_mode(0o600)).unwrap();
    let set =
        |text: &str| vfd::internal::text::replace(&total, format!("{text}\n").as_bytes()).unwrap();
    set("TOTAL 129.50");
    let mut program = command("lcd4linux");
    program
        .args(["-F", "-q", "-f"])
        .arg(&config)
        .stdout(Stdio::null());
    // Its plugins would otherwise join the machine's buses.
    let nowhere = format!("unix:path={}", daemon.path("no-bus").display());
    program
        .envs(["DBUS_SESSION_BUS_ADDRESS", "DBUS_SYSTEM_BUS_ADDRESS"].map(|name| (name, &nowhere)));
    let program = Stopped(program.spawn().expect("`make test` installs lcd4linux"));
    for text in [
        "TOTAL 129.50",
        "TOTAL 129.57",
        "TOTAL 139.57",
        "TOTAL 9.50",
        "TOTAL1,009.50",
    ] {
        set(text);
        assert_glass(&display, ["        Milk 1L 1.29", &format!("{text:>20}")]);
    }
    drop(program);
}

/// Ends lcd4linux by the signal on which it removes its lock file.
struct Stopped(std::process::Child);

impl Drop for Stopped {
    fn drop(&mut self) {
        let process = nix::unistd::Pid::from_raw(self.0.id() as i32);
        let _ = nix::sys::signal::kill(process, nix::sys::signal::Signal::SIGTERM);
        let _ = self.0.wait();
    }
}
