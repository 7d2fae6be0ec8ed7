//! Any content, options, adapters, chunking and flushes.
#![no_main]

use surprisal_fuzz::support::{pick_options, properties::round_trip};
use surprisal_fuzz::{Messages, Timing};

libfuzzer_sys::fuzz_target!(|input: ([u8; 4], [u8; 3], Timing, Messages)| {
    let (options, adapters, timing, messages) = input;
    round_trip(&pick_options(options), &messages.contents(), adapters, &timing.schedule());
});
