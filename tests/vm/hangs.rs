//! No fault of the daemon holds up a program on a serial port, and no such program holds up sleep.

use crate::serial::{PYTHON, client, till_with};
use crate::till::{ON_SERIAL_PORT, Till};

/// A process in a frozen cgroup of this old kind cannot be killed, like one that waits for a disk.
const MOUNT_FREEZER: &str = "mkdir -p /run/freezer && mount -t cgroup -o freezer none /run/freezer";

fn uptime(till: &mut Till) -> f64 {
    till.run("cut -d ' ' -f 1 /proc/uptime").parse().unwrap()
}

/// Runs `fault` while one program waits in `read`, and then has another write a price. Returns
/// whether that write succeeded, and whether the reader still waits.
fn outcome_of(till: &mut Till, name: &str, fault: &str) -> (bool, bool) {
    let reader = till.run("cat /dev/ttyVFD0 > /dev/null 2>&1 & echo $!");
    till.wait_for("grep -x 1 /sys/class/cuse/ttyVFD0/waiting");
    let start = uptime(till);
    let write = "echo TOTAL 1.29 | dd of=/dev/ttyVFD0 conv=nocreat";
    till.run(&format!(
        "rm -f /run/written; {fault} && {{ ({write}; echo $? > /run/written) & }}"
    ));
    till.wait_for("test -s /run/written");
    let seconds = uptime(till) - start;
    println!("\n{name}: a write ended after {seconds:.1} s");
    let is_written = till.run("cat /run/written") == "0";
    let is_waiting = till.attempt("grep -x 1 /sys/class/cuse/ttyVFD0/waiting");
    let _ = till.attempt(&format!("kill -KILL {reader}"));
    till.wait_for(&format!("! kill -0 {reader}"));
    (is_written, is_waiting.is_ok())
}

fn assert_port_is_back(till: &mut Till) {
    till.wait_for(r"printf '\fBack' | dd of=/dev/ttyVFD0 conv=nocreat");
    assert_eq!(till.run("vfdctl show vfd0 --plain"), "Back");
}

#[test]
fn hung_daemon_is_replaced_and_its_clients_are_served() {
    let mut till = Till::with_config(ON_SERIAL_PORT);
    // On a loaded host the restart may take longer than the guard waits.
    let hang = "systemctl kill -s STOP vfdd vfdd-guard";
    let outcome = outcome_of(&mut till, "hung", hang);
    till.run("systemctl kill -s CONT vfdd-guard");
    assert_eq!(outcome, (true, true));
    assert_eq!(till.run("vfdctl show vfd0 --plain"), "TOTAL 1.29");
}

#[test]
fn idle_daemon_is_left_alone() {
    let mut till = Till::with_config(&format!("{ON_SERIAL_PORT}refresh = 0"));
    let daemon = till.run("systemctl show -P MainPID vfdd");
    till.run("exec 3> /dev/ttyVFD0; sleep 30; echo Still here >&3");
    assert_eq!(till.run("systemctl show -P MainPID vfdd"), daemon);
}

#[test]
fn clients_get_an_error_while_the_daemon_cannot_start() {
    let mut till = Till::with_config(ON_SERIAL_PORT);
    till.amend_unit("ReadWritePaths=/no/such/directory");
    let crash = "systemctl kill -s KILL vfdd";
    assert_eq!(outcome_of(&mut till, "no start", crash), (false, false));
    till.wait_for("journalctl -u vfdd-guard | grep 'ttyVFD0 fail'");
    till.amend_unit("");
    assert_port_is_back(&mut till);
}

#[test]
fn clients_get_an_error_while_the_daemon_cannot_be_killed() {
    let mut till = Till::with_config(ON_SERIAL_PORT);
    let daemon = till.run("systemctl show -P MainPID vfdd");
    let stick = format!(
        "{MOUNT_FREEZER} && cd /run/freezer && mkdir stuck && echo {daemon} > stuck/cgroup.procs \
         && echo FROZEN > stuck/freezer.state"
    );
    let outcome = outcome_of(&mut till, "stuck", &stick);
    till.run("echo THAWED > /run/freezer/stuck/freezer.state");
    till.wait_for("rmdir /run/freezer/stuck && umount /run/freezer");
    assert_eq!(outcome, (false, false));
    assert_port_is_back(&mut till);
}

#[test]
fn machine_suspends_while_clients_wait_and_they_carry_on() {
    let mut till = till_with(ON_SERIAL_PORT);
    let wait = client(&format!("{PYTHON} uart.py wait"));
    till.run(&format!("rm -f /run/done; {wait} > /run/wait 2>&1 &"));
    till.wait_for("grep waiting /run/wait");
    till.run(
        "exec 3< /dev/ttyVFD0; vfdctl doctor | grep 'suspend the machine only through systemd'",
    );
    till.run("echo freezer > /sys/power/pm_test");
    till.run("echo 0 > /sys/module/suspend/parameters/pm_test_delay");
    // The hook uses the old kind of cgroup where that is mounted.
    for (before, after) in [("true", "true"), (MOUNT_FREEZER, "umount /run/freezer")] {
        till.run(before);
        let slept = till.attempt("systemctl start systemd-suspend");
        till.wait_for("systemctl show -P ActiveState vfdd-sleep | grep -E 'inactive|failed'");
        let left = till.run("find /sys/fs/cgroup /run -name vfd-sleep");
        till.run(after);
        assert_eq!((slept, left), (Ok("".into()), "".into()));
    }
    till.run("touch /run/done");
    till.wait_for("cat /run/wait; grep answered /run/wait");
}
