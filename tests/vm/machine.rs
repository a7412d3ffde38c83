//! The virtual machine that `image.sh` makes: its shell, and its emulated hardware.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

/// How many gadgets `guest/gadget` can play at once.
pub const GADGET_SOCKETS: usize = 3;

/// An emulated processor on a loaded host is slow.
const BOOT_PATIENCE: Duration = Duration::from_secs(300);
const PATIENCE: Duration = Duration::from_secs(90);
const STEP: Duration = Duration::from_millis(1);

/// Ends QEMU when its input closes, which it does however the tests end.
const LEASH: &str = r#"qemu-system-x86_64 "$@" & read -r _; kill $!"#;

pub struct Machine {
    _leash: Child,
    /// Holds the console's log and what each port has received.
    files: PathBuf,
    agent: BufReader<UnixStream>,
    monitor: BufReader<UnixStream>,
}

/// Tries until `attempt` succeeds, and gives its last complaint if it never does.
pub fn eventually<T>(mut attempt: impl FnMut() -> Result<T, String>) -> Result<T, String> {
    let start = Instant::now();
    loop {
        let begun = Instant::now();
        match attempt() {
            // The guest has one processor, and needs it for what is being waited for.
            Err(_) if start.elapsed() < PATIENCE => std::thread::sleep(begun.elapsed() * 2 + STEP),
            outcome => return outcome,
        }
    }
}

fn accept(listener: &UnixListener) -> BufReader<UnixStream> {
    listener.set_nonblocking(true).unwrap();
    let (stream, _) = eventually(|| listener.accept().map_err(|error| error.to_string()))
        .expect("QEMU did not start; run `make test-vm`");
    stream.set_read_timeout(Some(BOOT_PATIENCE)).unwrap();
    BufReader::new(stream)
}

impl Machine {
    /// `name` tells its files from those of another machine.
    pub fn boot(name: &str) -> Self {
        let image = Path::new(env!("CARGO_MANIFEST_DIR")).join("target/vm");
        assert!(image.join("disk").exists(), "run `make test-vm`");
        let files = image.join(name);
        let _ = std::fs::remove_dir_all(&files);
        std::fs::create_dir(&files).unwrap();
        // A socket's path is limited to 107 bytes, which a deep checkout would pass.
        let sockets = tempfile::tempdir().unwrap();
        let (agent, monitor) = (sockets.path().join("agent"), sockets.path().join("monitor"));
        let listeners = [&agent, &monitor].map(|path| UnixListener::bind(path).unwrap());

        let mut qemu = Command::new("sh");
        qemu.args(["-c", LEASH, "sh"]);
        qemu.args("-accel tcg -m 512 -nodefaults -nic none -display none".split(' '));
        qemu.args("-kernel ../vmlinuz -initrd ../initrd -device qemu-xhci".split(' '));
        qemu.args([
            "-append",
            "console=ttyS0 quiet mitigations=off 8250.nr_uarts=5",
        ]);
        qemu.args(["-drive", "file=../disk,if=virtio,format=raw,snapshot=on"]);
        for disk in ["runtimes", "clients"] {
            let drive = format!("file=../{disk},if=virtio,format=raw,readonly=on");
            qemu.args(["-drive", &drive]);
        }
        qemu.args([
            "-smbios",
            "type=1,manufacturer=IBM CORPORATION,product=4852E66",
        ]);
        for port in ["console", "ttyS1", "ttyS2", "ttyS3"] {
            qemu.args(["-serial", &format!("file:{port}")]);
        }
        qemu.args(["-parallel", "file:parport0", "-device", "virtio-serial"]);
        qemu.args(["-qmp", &format!("unix:{}", monitor.display())]);
        let gadgets = (0..GADGET_SOCKETS).map(|socket| format!("gadget{socket}"));
        for name in gadgets.chain(["events".into(), "agent".into()]) {
            let backend = match name.as_str() {
                "agent" => format!("socket,path={}", agent.display()),
                _ => format!("file,path={name}"),
            };
            qemu.args(["-chardev", &format!("{backend},id={name}")]);
            qemu.args([
                "-device",
                &format!("virtserialport,chardev={name},name={name}"),
            ]);
        }
        let mut machine = Self {
            _leash: qemu
                .current_dir(&files)
                .stdin(Stdio::piped())
                .spawn()
                .unwrap(),
            files,
            agent: accept(&listeners[0]),
            monitor: accept(&listeners[1]),
        };
        machine.qemu("qmp_capabilities", json!({}));
        machine.await_boot();
        machine
    }

    pub fn reboot(&mut self) {
        self.send("systemctl reboot");
        self.await_boot();
    }

    fn await_boot(&mut self) {
        while self.answer().1 != "booted" {}
    }

    /// The host's file of what the guest has sent through `port`.
    pub fn file(&self, port: &str) -> PathBuf {
        self.files.join(port)
    }

    fn send(&mut self, command: &str) {
        writeln!(self.agent.get_mut(), "{command}").unwrap();
    }

    fn answer(&mut self) -> (String, String) {
        let [output, status] = [(); 2].map(|()| {
            let mut field = Vec::new();
            let _ = self.agent.read_until(0, &mut field);
            if field.pop() != Some(0) {
                // Later answers would be out of step with their commands.
                eprintln!("the machine is silent; see {:?}", self.file("console"));
                std::process::exit(1);
            }
            String::from_utf8_lossy(&field).into_owned()
        });
        (output, status)
    }

    /// Runs one line of shell as root. Either way the result is all that it printed.
    pub fn attempt(&mut self, command: &str) -> Result<String, String> {
        self.send(command);
        match self.answer() {
            (output, status) if status == "0" => Ok(output),
            (output, _) => Err(output),
        }
    }

    #[track_caller]
    pub fn run(&mut self, command: &str) -> String {
        match self.attempt(command) {
            Ok(output) => output.trim_end().into(),
            Err(output) => panic!("`{command}` failed:\n{output}"),
        }
    }

    /// Repeats a command until it succeeds.
    #[track_caller]
    pub fn wait_for(&mut self, command: &str) {
        if let Err(output) = eventually(|| self.attempt(command)) {
            panic!("`{command}` never succeeded:\n{output}");
        }
    }

    /// Gives QEMU a command of its machine protocol.
    pub fn qemu(&mut self, command: &str, arguments: Value) {
        let request = json!({ "execute": command, "arguments": arguments });
        writeln!(self.monitor.get_mut(), "{request}").unwrap();
        for line in (&mut self.monitor).lines() {
            let reply: Value = serde_json::from_str(&line.unwrap()).unwrap();
            assert!(reply.get("error").is_none(), "{request}: {reply}");
            if reply.get("return").is_some() {
                return;
            }
        }
        panic!("QEMU has gone");
    }
}
