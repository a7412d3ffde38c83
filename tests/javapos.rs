//! The JavaPOS service under the working group's control and loader, in each Java that
//! `make test-java` names. The tills are in bindings/java/test.

mod c;
mod common;

use std::env;

use c::{Prefix, Program};
use common::{Daemon, Display, assert_becomes, assert_glass, till, wait_until};
use nix::sys::signal::Signal;

const JNA: &str = "net.java.dev.jna+jna+5.17.0.jar";
const XERCES: &str = "xerces+xercesImpl+2.12.2.jar:xml-apis+xml-apis+1.4.01.jar";
/// With loader 3, which needs Xerces.
const JPOS_1_14: &str = "org.javapos+javapos+1.14.4.jar";
const LOADER_4: &str = "org.javapos+javapos-config-loader+4.0.2.jar";
/// With loader 5, which needs SLF4J.
const JPOS_1_15: &str = "org.javapos+javapos+1.15.8.jar:org.slf4j+slf4j-api+1.7.36.jar";

/// What the loader and Java 25 print of their own accord.
const NOISE: &[&str] = &["SLF4J: ", "jpos/res/jpos.properties ", "WARNING: ", "\n"];

fn setting(name: &str) -> String {
    env::var(name).expect("run these tests by `make test-java`")
}

/// One Java with a daemon and a display.
struct Rig {
    java: String,
    prefix: Prefix,
    daemon: Daemon,
    display: Display,
}

/// A fresh rig for each Java.
fn rigs(model: &str) -> impl Iterator<Item = Rig> {
    let javas = setting("VFD_JAVAS");
    let javas: Vec<String> = javas.split_whitespace().map(Into::into).collect();
    javas.into_iter().map(move |java| {
        println!("with {java}");
        let (daemon, display) = till(model, "");
        let prefix = Prefix::install();
        prefix.shell(r#"cp "$SOURCE/bindings/java/jpos.xml" .; ln -s "$VFD_JAVA_WORK"/*.jar ."#);
        Rig {
            java,
            prefix,
            daemon,
            display,
        }
    })
}

impl Rig {
    fn test(&self, name: &str) -> Program {
        self.test_with(&[JNA, JPOS_1_15], name)
    }

    fn test_with(&self, jars: &[&str], name: &str) -> Program {
        self.test_of("vfd-jpos.jar", "jpos.xml", jars, name)
    }

    fn test_of(&self, service: &str, entries: &str, jars: &[&str], name: &str) -> Program {
        let mut java = self.prefix.command(&self.java);
        java.arg("-cp")
            .arg(format!("{service}:tests.jar:{}", jars.join(":")))
            .arg("-Djpos.config.regPopulatorClass=jpos.config.simple.xml.SimpleXmlRegPopulator")
            .arg(format!("-Djpos.config.populatorFile={entries}"))
            .args(["-XX:TieredStopAtLevel=1", "vfd.jpos.Checks", name]);
        Program::start(&mut java, &self.daemon).ignoring(NOISE)
    }

    fn await_online(&self, online: bool) {
        wait_until("the plug", || self.daemon.list()[0].online == online);
    }
}

#[test]
fn unicenta_goes_on_after_a_replug_and_a_restart() {
    for mut rig in rigs("hp-ap5000") {
        let mut till = rig.test("Tills.uniCenta");
        till.at("unplug", || {
            let first = ["Café            2.50", "Total           2.50"];
            assert_glass(&rig.display, first);
            rig.display.unplug();
            rig.await_online(false);
        });
        till.at("plug and restart", || {
            let second = ["Milk            1.29", "Total           3.79"];
            rig.display.plug();
            assert_glass(&rig.display, second);
            rig.daemon.restart();
            assert_becomes(|| rig.daemon.screen("vfd0"), second);
        });
        till.at("stop", || rig.daemon.stop(Signal::SIGTERM));
        till.at("launch", || rig.daemon.launch());
        till.finish();
        assert_glass(&rig.display, ["Thank you", ""]);
    }
}

#[test]
fn possum_closes_from_inside_its_listener() {
    for mut rig in rigs("hp-ap5000") {
        let mut till = rig.test_with(&[JNA, LOADER_4, JPOS_1_14], "Tills.possum");
        till.at("online", || rig.await_online(true));
        till.at("unplug", || rig.display.unplug());
        till.at("plug", || rig.display.plug());
        till.finish();
        assert_glass(&rig.display, ["Welcome", "back"]);
    }
}

#[test]
fn power_events_follow_the_plug_and_the_daemon_and_can_be_frozen() {
    for mut rig in rigs("hp-ap5000") {
        let mut till = rig.test("Tills.powerEvents");
        till.at("online", || rig.await_online(true));
        till.at("unplug", || rig.display.unplug());
        till.at("plug", || rig.display.plug());
        till.at("stop", || rig.daemon.stop(Signal::SIGTERM));
        till.at("launch", || rig.daemon.launch());
        till.finish();
    }
}

/// An older jpos is stood in for by one without the newer interfaces of the service.
#[test]
fn service_has_the_newest_version_that_jpos_knows() {
    for rig in rigs("epson") {
        rig.prefix
            .shell(&format!("mkdir jpos; cd jpos; jar xf ../{JPOS_1_14}"));
        for (missing, version) in [("115", "1014000"), ("11?", "1009000"), ("1[89]", "1007000")] {
            let interfaces = format!("jpos/jpos/services/LineDisplayService{missing}.class");
            rig.prefix.shell(&format!("rm -f {interfaces}"));
            rig.test_with(&[JNA, "jpos", XERCES], "Tills.sale").finish();
            assert_glass(&rig.display, ["Version", version]);
        }
    }
}

#[test]
fn debian_package_works_with_debians_jna() {
    for rig in rigs("epson") {
        (rig.prefix).shell(r#"dpkg-deb --extract "$VFD_JAVA_WORK"/vfd-javapos_*.deb ."#);
        let (service, entries) = ("usr/share/java/vfd-jpos.jar", "usr/share/vfd/jpos.xml");
        let jars = ["/usr/share/java/jna.jar", JPOS_1_14, XERCES];
        rig.test_of(service, entries, &jars, "Tills.sale").finish();
        assert_glass(&rig.display, ["Version", "1014000"]);
    }
}

#[test]
fn folder_of_make_javapos_needs_only_the_tills_jpos() {
    for rig in rigs("epson") {
        rig.prefix.shell(
            r#"rm -r lib
               make -C "$SOURCE" javapos BUILT= BUILD="$BUILD" JAVAPOS="$PWD/javapos""#,
        );
        let (service, entries) = ("javapos/vfd-jpos.jar", "javapos/jpos.xml");
        (rig.test_of(service, entries, &[JPOS_1_15], "Tills.sale")).finish();
        assert_glass(&rig.display, ["Version", "1015000"]);
    }
}

#[test]
fn missing_library_display_or_daemon_gives_the_cause_and_the_fix() {
    for mut rig in rigs("hp-ap5000") {
        rig.prefix.shell(
            r#"sed -n '/<JposEntry/,/<\/JposEntry/ {s/"vfd">/"absent">/; s/value=""/value="vfd9"/; p}' jpos.xml >entry
               sed -i '/^<jposEntries>/r entry' jpos.xml"#,
        );
        let mut till = rig.test("Tills.missingParts");
        till.at("stop", || rig.daemon.stop(Signal::SIGTERM));
        till.at("launch", || rig.daemon.launch());
        till.finish();
        rig.test_with(&[JPOS_1_15], "Tills.missingJna").finish();
    }
}

#[test]
fn closing_leaves_no_thread_or_descriptor() {
    rigs("epson").for_each(|rig| rig.test("Tills.closingLeavesNothing").finish());
}

#[test]
fn each_method_needs_its_state_and_statistics_follow_the_standard() {
    for rig in rigs("ibm-vfd2") {
        for test in ["Standard.states", "Standard.statistics"] {
            let mut till = rig.test(test);
            till.at("online", || rig.await_online(true));
            till.finish();
        }
    }
}

#[test]
fn properties_start_as_the_standard_says_and_keep_what_is_set() {
    rigs("ibm-vfd2").for_each(|rig| rig.test("Standard.properties").finish());
}

#[test]
fn text_rows_windows_and_glyphs_reach_the_glass() {
    for rig in rigs("ibm-vfd2") {
        let mut till = rig.test("Standard.text");
        for (step, rows) in [
            ("unicode", ["Milk 1.29", "Café £2"]),
            ("code page", ["mapped £1", "bytes £2"]),
            ("rows", ["A very long na £1.29", "Thank you"]),
            ("too wide", ["####################", "Tea             2.00"]),
        ] {
            till.at(step, || assert_glass(&rig.display, rows));
        }
        till.finish();
        assert_glass(&rig.display, [" ▒", "  defg"]);
        assert_becomes(|| rig.display.glass(0).triangles[19], true);
    }
}

#[test]
fn bad_arguments_are_illegal_and_change_nothing() {
    for rig in rigs("ibm-vfd2") {
        rig.test("Standard.badArguments").finish();
        assert_eq!(rig.daemon.screen("vfd0"), ["kept"]);
    }
}
