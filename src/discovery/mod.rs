//! Finds displays: what udev knows, which device each display gets, and its number.

pub mod assignment;
pub mod numbering;
pub mod taken;
pub mod udev;
