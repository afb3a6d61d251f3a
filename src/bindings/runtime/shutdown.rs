//! Surviving the end of the program in a daemon thread.
//!
//! Before 3.14, CPython ends such a thread with `pthread_exit` when it next wants the GIL, which
//! can be inside any Python code that we call. glibc then unwinds the stack, and aborts the process
//! on reaching Rust frames. So each thread that calls us gets a cleanup handler that runs before
//! any frame is unwound, and parks the thread for good, as CPython itself does from 3.14 on.
//!
//! A `longjmp`, as SciPy makes for an error in a callback, discards the handler. So every call puts
//! it back.

#![allow(unsafe_code)]

/// True from the moment that daemon threads can no longer run.
pub fn has_begun() -> bool {
    // SAFETY: this reads one flag, and may be called at any time, attached or not.
    unsafe { pyo3::ffi::Py_IsInitialized() == 0 }
}

/// Other C libraries end a thread without unwinding.
#[cfg(not(all(target_os = "linux", target_env = "gnu", not(Py_3_14))))]
mod guard {
    pub fn is_needed() -> bool {
        false
    }

    pub fn arm() {}
}

#[cfg(all(target_os = "linux", target_env = "gnu", not(Py_3_14)))]
mod guard {
    use std::cell::UnsafeCell;
    use std::ffi::c_void;

    /// Space for glibc's `struct _pthread_cleanup_buffer`.
    type Buffer = [usize; 4];

    unsafe extern "C" {
        fn _pthread_cleanup_push(
            buffer: *mut Buffer,
            handler: extern "C" fn(*mut c_void),
            argument: *mut c_void,
        );
        fn _pthread_cleanup_pop(buffer: *mut Buffer, execute: i32);
    }

    /// The buffer of our handler. glibc runs a handler as soon as the stack has been unwound past its buffer.
    /// This one is not on the stack, so its handler runs before any frame is unwound.
    struct Registration(Box<UnsafeCell<Buffer>>);

    thread_local!(static REGISTRATION: Registration = Registration(Box::default()));

    /// Whether this thread needs the handler. The main thread is never a daemon, so it does not.
    pub fn is_needed() -> bool {
        // SAFETY: neither call takes an argument or can fail.
        unsafe { libc::syscall(libc::SYS_gettid) != libc::c_long::from(libc::getpid()) }
    }

    /// Makes the handler this thread's only one.
    pub fn arm() {
        let _ = REGISTRATION.try_with(|registration| {
            registration.cancel();
            // SAFETY: the buffer is large enough, and stays in place until it is popped.
            unsafe { _pthread_cleanup_push(registration.0.get(), park, std::ptr::null_mut()) };
        });
    }

    extern "C" fn park(_: *mut c_void) {
        while super::has_begun() {
            std::thread::sleep(std::time::Duration::from_secs(3600));
        }
    }

    impl Registration {
        fn cancel(&self) {
            // SAFETY: this empties the thread's list, since the buffer's link is null. Only glibc
            // itself uses that list, and never around Python code.
            unsafe { _pthread_cleanup_pop(self.0.get(), 0) };
        }
    }

    impl Drop for Registration {
        fn drop(&mut self) {
            self.cancel();
        }
    }
}

pub use guard::{arm, is_needed};
