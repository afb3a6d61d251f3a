//! Surviving the end of the program in a daemon thread.
//!
//! Before 3.14, CPython ends such a thread with `pthread_exit` when it next wants the GIL, which
//! can be inside any Python code that we call. glibc then unwinds the stack, and aborts the process
//! on reaching Rust frames. So each thread that calls us gets a cleanup handler that runs before
//! any frame is unwound, and parks the thread for good, as CPython itself does from 3.14 on.

#![allow(unsafe_code)]

/// True from the moment that daemon threads can no longer run.
pub fn has_begun() -> bool {
    // SAFETY: this reads one flag, and may be called at any time, attached or not.
    unsafe { pyo3::ffi::Py_IsInitialized() == 0 }
}

/// Registers the handler. Once for each thread is enough.
#[cfg(all(target_os = "linux", target_env = "gnu", not(Py_3_14)))]
pub fn protect_this_thread() {
    use std::cell::UnsafeCell;
    use std::ffi::c_void;

    /// Room for glibc's `struct _pthread_cleanup_buffer`.
    type Buffer = [usize; 4];

    unsafe extern "C" {
        fn _pthread_cleanup_push(
            buffer: *mut Buffer,
            handler: extern "C" fn(*mut c_void),
            argument: *mut c_void,
        );
        fn _pthread_cleanup_pop(buffer: *mut Buffer, execute: i32);
    }

    extern "C" fn park(_: *mut c_void) {
        while has_begun() {
            std::thread::sleep(std::time::Duration::from_secs(3600));
        }
    }

    /// glibc runs a handler once unwinding has left its buffer behind. One that is not on the stack
    /// at all counts as left behind from the start.
    struct Registration(Box<UnsafeCell<Buffer>>);

    impl Drop for Registration {
        fn drop(&mut self) {
            // SAFETY: the thread is ending, so any buffer pushed after this one has been popped.
            unsafe { _pthread_cleanup_pop(self.0.get(), 0) };
        }
    }

    thread_local!(static REGISTRATION: Registration = {
        let buffer = Box::new(UnsafeCell::new(Buffer::default()));
        // SAFETY: the buffer is large enough, and stays in place until it is popped.
        unsafe { _pthread_cleanup_push(buffer.get(), park, std::ptr::null_mut()) };
        Registration(buffer)
    });
    let _ = REGISTRATION.try_with(|_| ());
}

/// Other C libraries end a thread without unwinding.
#[cfg(not(all(target_os = "linux", target_env = "gnu", not(Py_3_14))))]
pub fn protect_this_thread() {}
