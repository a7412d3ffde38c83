//! The handlers that tell the client's sessions of a `fork`.

use std::sync::Once;

use crate::client::fork;

/// Registers the handlers, the first time that it is called.
pub fn watch() {
    static REGISTER: Once = Once::new();
    // SAFETY: the handlers are async-signal-safe, and libc forgets them if it unloads us.
    REGISTER.call_once(|| unsafe {
        libc::pthread_atfork(None, Some(in_parent), Some(in_child));
    });
}

extern "C" fn in_parent() {
    fork::in_parent();
}

extern "C" fn in_child() {
    // SAFETY: the descriptor is the library's, and its owner leaves it alone in a child.
    fork::in_child(|descriptor| unsafe {
        libc::close(descriptor);
    });
}
