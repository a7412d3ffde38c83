//! The command line of `vfdctl`.

use std::path::PathBuf;

use clap::{Parser, Subcommand};

use super::DeviceCommand;

/// Sets up, inspects and tests the customer displays that vfdd drives
///
/// DISPLAY is a name such as vfd0, or a device file such as /dev/vfd0. Where it is optional, the
/// default is the first display. Set VFD_DIR to reach a daemon that runs with --dir.
#[derive(Debug, Parser)]
#[command(name = "vfdctl", version)]
pub struct Args {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
// A till may run `vfdctl line` for each price, so only the arguments of that command are set up.
#[command(defer = true)]
pub enum Command {
    /// List the displays
    List {
        /// Print a JSON array
        #[arg(long)]
        json: bool,
    },
    /// List the models of display that vfd can drive
    Models {
        /// Show this model's settings, effects and commands
        model: Option<String>,
        /// Print a JSON array
        #[arg(long)]
        json: bool,
        /// Print the model's file, to copy and change
        #[arg(long, requires = "model", conflicts_with = "json")]
        source: bool,
    },
    /// Draw what a display shows, and name the characters that were substituted
    Show {
        display: Option<String>,
        /// Print only the screen's rows, as they were written
        #[arg(long)]
        plain: bool,
        /// Save a dot-matrix picture of the display
        #[arg(long, value_name = "FILE")]
        png: Option<PathBuf>,
    },
    /// Clear a display, then show a text, a file or standard input
    Write {
        #[arg(required_unless_present = "text")]
        display: Option<String>,
        file: Option<PathBuf>,
        /// The text to show, in which \n begins a new row, \t is a tab, \e is ESC and \a is BEL
        #[arg(long, conflicts_with_all = ["file", "encoding"], allow_hyphen_values = true)]
        text: Option<String>,
        /// The file's encoding, such as windows-1252, if it is not UTF-8
        #[arg(long, value_name = "NAME")]
        encoding: Option<String>,
    },
    /// Replace one row with a label and an amount, both taken as plain text
    Line(LineArgs),
    /// Show a text over the till's screen, and then give the screen back
    Notice(NoticeArgs),
    /// Clear a display
    Clear { display: Option<String> },
    /// Set the highest brightness, whatever programs ask for, until vfdd is stopped
    Brightness {
        display: String,
        /// 0 to 100
        #[arg(value_parser = percent)]
        percent: u8,
    },
    /// Draw what a display shows, live, also across a restart of vfdd
    Watch {
        display: Option<String>,
        /// Print one JSON object on each line
        #[arg(long)]
        json: bool,
    },
    /// Draw what a display showed earlier, if the config has `history`
    History(HistoryArgs),
    /// Record what programs send to a display and what it shows, until Ctrl-C
    Record {
        display: Option<String>,
        /// The file to write, which only you and the displays' group may read
        #[arg(long, short, value_name = "FILE")]
        output: PathBuf,
    },
    /// Play a recording with no daemon, and draw its pictures
    Replay(ReplayArgs),
    /// Check the displays as a monitoring plugin: exit 0 for OK, 1 WARNING, 2 CRITICAL, 3 UNKNOWN
    #[command(version)]
    Check {
        /// Check only this display
        display: Option<String>,
        /// Give up as CRITICAL after this long
        #[arg(long, short, value_name = "SECONDS", default_value_t = 10)]
        timeout: u32,
    },
    /// Print metrics for Prometheus
    Metrics,
    /// Simulate a display on a pty, and draw what it shows
    Sim(Sim),
    /// Print the bytes that go to and from a display, with their meaning
    Trace { display: Option<String> },
    /// Show a display's character codes on it, page by page
    Test(Test),
    /// Add a display to the config, after testing it or searching for its settings
    Add(Add),
    /// Find out why a display does not work
    Doctor {
        /// The daemon's config, if it runs with --config
        #[arg(long, value_name = "FILE")]
        config: Option<PathBuf>,
        /// Print a JSON array
        #[arg(long)]
        json: bool,
    },
    /// Print versions, ids, settings and start-up bytes for a bug report, without screen text
    Report {
        /// The daemon's config, if it runs with --config
        #[arg(long, value_name = "FILE")]
        config: Option<PathBuf>,
    },
    /// Run one of a display's own commands
    Device {
        display: String,
        #[command(subcommand)]
        command: Device,
    },
    /// Make the daemon read its config again, and print any error in it
    Reload,
    /// Free the number of a USB display that is no longer used
    Forget { display: String },
}

#[derive(Debug, clap::Args)]
pub struct LineArgs {
    pub display: String,
    /// Counted from 1
    pub row: usize,
    /// The text at the left, which is shortened if it does not fit
    #[arg(allow_hyphen_values = true)]
    pub left: String,
    /// The text at the right, which is never cut
    #[arg(allow_hyphen_values = true)]
    pub right: Option<String>,
    /// Make the row blink
    #[arg(long)]
    pub blink: bool,
    /// Put LEFT in the middle of the row
    #[arg(long, visible_alias = "center", conflicts_with = "right")]
    pub centre: bool,
}

#[derive(Debug, clap::Args)]
pub struct NoticeArgs {
    pub display: Option<String>,
    /// The text to show, in which \n begins a new row, \t is a tab, \e is ESC and \a is BEL
    #[arg(long, required_unless_present = "end", allow_hyphen_values = true)]
    pub text: Option<String>,
    /// End it after this time; otherwise it stays until --end
    #[arg(long = "for", value_name = "SECONDS")]
    pub time: Option<String>,
    /// End the notice that is showing
    #[arg(long, conflicts_with_all = ["text", "time"])]
    pub end: bool,
}

#[derive(Debug, clap::Args)]
pub struct HistoryArgs {
    pub display: Option<String>,
    /// What it showed in this minute, such as 14:32, "yesterday 14:32" or "2026-03-01 14:32"
    #[arg(long, value_name = "TIME", conflicts_with_all = ["since", "until"])]
    pub at: Option<String>,
    /// All that it showed from this time on; by default, 24 hours
    #[arg(long, value_name = "TIME")]
    pub since: Option<String>,
    /// All that it showed up to the end of this minute or day
    #[arg(long, value_name = "TIME")]
    pub until: Option<String>,
    /// Print one JSON object on each line
    #[arg(long)]
    pub json: bool,
    /// Save that time as a recording, if the config has `history-input`
    #[arg(long, value_name = "FILE", conflicts_with = "json")]
    pub recording: Option<PathBuf>,
}

#[derive(Debug, clap::Args)]
pub struct ReplayArgs {
    pub file: PathBuf,
    /// Play it with this key changed, such as encoding=cp866
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// Play it on this model
    #[arg(long)]
    pub model: Option<String>,
    /// Print a JSON object for each picture
    #[arg(long)]
    pub json: bool,
    /// Fail if a picture differs from the recorded one
    #[arg(long)]
    pub check: bool,
}

#[derive(Debug, clap::Args)]
pub struct Sim {
    pub model: String,
    /// Have two sides (ibm-vfd2)
    #[arg(long)]
    pub two_sided: bool,
    /// Have point, comma and triangle marks
    #[arg(long)]
    pub marks: bool,
    /// Share the port with no cash drawer (ibm-surepos)
    #[arg(long)]
    pub no_drawer: bool,
}

#[derive(Debug, clap::Args)]
pub struct Test {
    pub display: Option<String>,
    /// Show only this character page
    #[arg(long, value_name = "HEX")]
    pub page: Option<String>,
    /// Go to the next page after this time, without waiting for Enter
    #[arg(long)]
    pub seconds: Option<f64>,
}

#[derive(Debug, clap::Args)]
pub struct Add {
    /// The model; `vfdctl models` lists them
    #[arg(long)]
    pub model: Option<String>,
    /// The port; a USB one is saved by its serial number or its socket
    #[arg(long, value_name = "PATH", group = "where")]
    pub port: Option<PathBuf>,
    /// The serial number of the USB adapter
    #[arg(long, value_name = "SERIAL", group = "where")]
    pub usb_serial: Option<String>,
    /// The socket of the USB adapter, as in /dev/serial/by-path
    #[arg(long, value_name = "PATH", group = "where")]
    pub usb_path: Option<String>,
    /// Another setting, such as baud=19200
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// The config to write, if not the daemon's usual one
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// Ask nothing; needed without a terminal
    #[arg(long, short)]
    pub yes: bool,
    /// Only list the ports that a display could be on
    #[arg(long)]
    pub list: bool,
}

#[derive(Debug, Subcommand)]
pub enum Device {
    #[command(flatten)]
    Plain(DeviceCommand),
    /// The glyphs in flash that replace codes 20 to FF
    UserFont {
        #[command(subcommand)]
        action: Font,
    },
    /// The page of glyphs in flash, codes 80 to FF
    UserTable {
        #[command(subcommand)]
        action: Font,
    },
}

#[derive(Debug, Subcommand)]
pub enum Font {
    /// Write the glyphs of a BDF font, unless the flash holds them already
    #[command(override_usage = font_usage("write [OPTIONS] <FILE>"))]
    Write {
        file: PathBuf,
        /// The font's code that becomes the display's first, such as U+0410
        #[arg(long, value_name = "HEX")]
        first: Option<String>,
    },
    /// Read the glyphs back as a BDF font
    #[command(override_usage = font_usage("read [FILE]"))]
    Read {
        /// Where to save it, if not to standard output
        file: Option<PathBuf>,
    },
    /// Delete the glyphs
    #[command(override_usage = font_usage("delete"))]
    Delete,
}

/// clap leaves out the display for a subcommand this deep.
fn font_usage(action: &str) -> String {
    format!("vfdctl device <DISPLAY> <user-font|user-table> {action}")
}

fn percent(text: &str) -> Result<u8, &'static str> {
    let number = text.trim_end_matches('%').parse().ok();
    (number.filter(|percent| *percent <= 100)).ok_or("give a whole number from 0 to 100")
}
