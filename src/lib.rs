//! A Linux userspace driver for the vacuum fluorescent displays on tills and machines.
//!
//! Programs can simply write to `/dev/vfd0`. [`Client`] also lists the displays and reads them back.
//!
//! ```no_run
//! let client = vfd::Client::default();
//! for display in client.list()? {
//!     client.write(&display.name, "Milk 1.29\nTOTAL 1.29")?;
//! }
//! # Ok::<(), vfd::Error>(())
//! ```

mod charset;
mod client;
mod config;
mod daemon;
mod discovery;
mod driver;
mod ffi;
mod input;
mod port;
mod protocol;
mod screen;
mod sim;
mod text;
mod time;
mod upos;
mod wire;

pub use client::{Client, DisplayInfo, Error, Failure};

/// What this package's programs, tests and fuzz targets need. Any release may change it.
#[doc(hidden)]
pub mod internal {
    macro_rules! export {
        ($($module:ident),*) => { $(pub mod $module { pub use crate::$module::*; })* };
    }
    export!(
        charset, client, config, daemon, discovery, driver, input, port, protocol, screen, sim,
        text, time, wire
    );
}
