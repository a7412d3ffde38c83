//! The source tree: its layers, its generated files, and what `make install` makes of it.

#[cfg(feature = "web")]
#[path = "../common/mod.rs"]
mod common;
mod generated;
#[cfg(feature = "web")]
mod install;
mod layout;
