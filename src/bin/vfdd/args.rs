//! The command line of `vfdd`.

use std::path::PathBuf;

/// Drives vacuum fluorescent displays
///
/// Each display gets a node, /dev/vfdN, that takes UTF-8 text and ANSI escapes. SIGHUP reloads the
/// config; SIGTERM sends the last text and stops.
#[derive(Debug, clap::Parser)]
#[command(name = "vfdd", version)]
pub struct Args {
    /// Read this config, not /etc/vfd/vfdd.toml or DIR/vfdd.toml
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,

    /// Keep the nodes, the socket and the state in DIR; needs no root
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    pub dir: Option<PathBuf>,

    /// Drive only the displays that are named with a port
    #[arg(long)]
    pub no_udev: bool,

    /// Drive this display; PORT is a path or `sim`, and the keys are those of the config
    #[arg(long, value_name = "MODEL:PORT[,KEY=VALUE...]")]
    pub attach: Vec<String>,

    /// Only check the config and the flags
    #[arg(long)]
    pub check: bool,

    /// Only free the serial ports' clients when the service hangs; vfdd-guard.service runs this
    #[arg(long, exclusive = true)]
    pub guard: bool,
}
