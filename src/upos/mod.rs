//! The UnifiedPOS LineDisplay service and its windows.

pub mod service;
mod window;
