//! Running a chain of shops: the history, monitoring, the shop's day and one config for all.

#[path = "../common/mod.rs"]
mod common;
mod config;
mod day;
mod history;
mod monitoring;
