//! A Linux userspace driver for the vacuum fluorescent displays on tills and machines.

pub mod charset;
pub mod client;
pub mod config;
pub mod daemon;
pub mod dialect;
pub mod driver;
mod ffi;
pub mod port;
pub mod screen;
pub mod sim;
pub mod text;
