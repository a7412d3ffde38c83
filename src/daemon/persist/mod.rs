//! What outlives the daemon: the ptys and screens that systemd keeps for the next one.

pub mod record;
pub mod snapshot;
pub mod store;
