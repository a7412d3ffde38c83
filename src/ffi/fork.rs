//! Keeps the library's descriptors out of forked children.
//!
//! A claim lasts as long as its socket, and close-on-exec does nothing for a child that never
//! calls `exec`: it would keep the claim of a parent that has died.

use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};
use std::os::fd::{AsFd, AsRawFd};
use std::sync::Once;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicI32, AtomicUsize};

use crate::client::pos::Fault;
use crate::client::pos::numbers::VFD_E_BUSY;

const MAX_DESCRIPTORS: usize = 1024;
const FREE: i32 = -1;

// Only atomics, since `fork` may come at any moment, even from a signal handler.
static DESCRIPTORS: [AtomicI32; MAX_DESCRIPTORS] =
    [const { AtomicI32::new(FREE) }; MAX_DESCRIPTORS];
static GENERATION: AtomicUsize = AtomicUsize::new(0);
static CHILDREN: AtomicUsize = AtomicUsize::new(0);

/// A number that is different in a child.
pub fn generation() -> usize {
    GENERATION.load(SeqCst)
}

/// A descriptor that a child finds closed. It may only be dropped there.
pub struct Private<T> {
    owner: ManuallyDrop<T>,
    slot: &'static AtomicI32,
    generation: usize,
}

impl<T: AsFd> Private<T> {
    pub fn open<E: From<Fault>>(open: impl Fn() -> Result<T, E>) -> Result<Self, E> {
        static REGISTER: Once = Once::new();
        // SAFETY: the handlers are async-signal-safe, and libc forgets them if it unloads us.
        REGISTER.call_once(|| unsafe {
            libc::pthread_atfork(None, Some(in_parent), Some(in_child));
        });
        let children = CHILDREN.load(SeqCst);
        let first = Self::register(open()?)?;
        if CHILDREN.load(SeqCst) == children {
            return Ok(first);
        }
        // Another thread has forked meanwhile, perhaps before the descriptor was in the table.
        Ok(Self::register(open()?)?)
    }

    fn register(owner: T) -> Result<Self, Fault> {
        let descriptor = owner.as_fd().as_raw_fd();
        let take = |slot: &&AtomicI32| {
            slot.compare_exchange(FREE, descriptor, SeqCst, SeqCst)
                .is_ok()
        };
        let full = || Fault::new(VFD_E_BUSY, "this process has too many handles; close some");
        let slot = DESCRIPTORS.iter().find(take).ok_or_else(full)?;
        Ok(Self {
            owner: ManuallyDrop::new(owner),
            slot,
            generation: generation(),
        })
    }
}

impl<T> Deref for Private<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.owner
    }
}

impl<T> DerefMut for Private<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.owner
    }
}

impl<T> Drop for Private<T> {
    fn drop(&mut self) {
        // In a child the number may be another file's by now.
        if self.generation == generation() {
            self.slot.store(FREE, SeqCst);
            // SAFETY: this is the owner's only drop, and nothing uses it afterwards.
            unsafe { ManuallyDrop::drop(&mut self.owner) };
        }
    }
}

extern "C" fn in_parent() {
    CHILDREN.fetch_add(1, SeqCst);
}

extern "C" fn in_child() {
    GENERATION.fetch_add(1, SeqCst);
    for slot in DESCRIPTORS.iter().filter(|slot| slot.load(SeqCst) != FREE) {
        // SAFETY: the descriptor is ours, and in the new generation its owner leaves it alone.
        unsafe { libc::close(slot.swap(FREE, SeqCst)) };
    }
}
