//! UnifiedPOS LineDisplay: its constants, the calls of libvfd, its windows and the service.

mod call;
mod character_set;
pub mod constants;
pub mod properties;
pub mod service;
mod window;

pub use call::{Answer, Call, Edit, Fault, Operation, Query};
pub use character_set::CharacterSet;
