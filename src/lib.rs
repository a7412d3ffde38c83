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
//!
//! With `default-features = false`, the crate is only this client, and needs no libudev.

mod client;
mod ffi;
mod protocol;
mod text;

#[cfg(feature = "daemon")]
mod charset;
#[cfg(feature = "daemon")]
mod config;
#[cfg(feature = "daemon")]
mod daemon;
#[cfg(feature = "daemon")]
mod discovery;
#[cfg(feature = "daemon")]
mod driver;
#[cfg(feature = "daemon")]
mod input;
#[cfg(feature = "daemon")]
mod port;
#[cfg(feature = "daemon")]
mod screen;
#[cfg(feature = "daemon")]
mod sim;
#[cfg(feature = "daemon")]
mod time;
#[cfg(feature = "daemon")]
mod upos;
#[cfg(feature = "daemon")]
mod wire;

pub use client::{Client, DisplayInfo, Error, Failure};

/// What this package's programs, tests and fuzz targets need. Any release may change it.
#[doc(hidden)]
pub mod internal {
    macro_rules! export {
        ($($module:ident),*) => { $(pub mod $module { pub use crate::$module::*; })* };
    }
    export!(client, protocol, text);
    #[cfg(feature = "daemon")]
    export!(
        charset, config, daemon, discovery, driver, input, port, screen, sim, time, wire
    );
}
