//! Sequences of operations on the core and its `unsafe` store, checked after every step.

#![no_main]

use padovan::model::{play, play_indices};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Shrunk thresholds reach the corners of the ladder with few entries.
    match bytes {
        [0..32, script @ ..] => drop(play::<false>(script)),
        [32..112, script @ ..] => play_indices(script),
        [_, script @ ..] => drop(play::<true>(script)),
        [] => {}
    }
});
