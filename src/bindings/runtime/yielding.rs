//! Letting a signal handler have a lock that the call which it has interrupted still holds.

#![allow(unsafe_code)]

use std::cell::Cell;
use std::ptr::NonNull;

/// The address of a lock, and a function that releases it.
type Offer = (usize, NonNull<dyn FnMut()>);

thread_local!(static OFFER: Cell<Option<Offer>> = const { Cell::new(None) });

/// Runs `work`. If that asks for the lock at this address, `release` is called first.
pub fn while_running<R>(lock: usize, release: &mut dyn FnMut(), work: impl FnOnce() -> R) -> R {
    struct Restore(Option<Offer>);
    impl Drop for Restore {
        fn drop(&mut self) {
            OFFER.set(self.0);
        }
    }
    // SAFETY: this only erases the lifetime. The offer is withdrawn before this function ends.
    let release: NonNull<dyn FnMut()> = unsafe { std::mem::transmute(NonNull::from(release)) };
    let _outer = Restore(OFFER.replace(Some((lock, release))));
    work()
}

/// Makes this thread release the lock at this address, if it has offered to. Returns whether it has.
pub fn ask_for(lock: usize) -> bool {
    let Some((_, mut release)) = OFFER.get().filter(|offer| offer.0 == lock) else { return false };
    OFFER.set(None);
    // SAFETY: `while_running` is still on this thread's stack, and holds the only other reference. The offer
    // has been taken, so the function cannot be entered twice.
    unsafe { release.as_mut()() };
    true
}
