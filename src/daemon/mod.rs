//! The daemon.

pub mod pos;
