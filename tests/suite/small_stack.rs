//! Coders fit the stacks of embedded threads and of musl.

use crate::support::*;
use crate::test_data::{skewed, text};

#[test]
fn every_coder_runs_on_a_128_kib_stack() {
    let run = || {
        for method in methods() {
            let len = if affordable(method) { 150_000 } else { 5000 };
            let content = [text(len, 1), skewed(len, 2)].concat();
            for options in variants(method).chain([method.into()]) {
                let wire =
                    encoder(Adapter::Write, options, &Schedule::smooth()).run(&content).unwrap();
                let back = decoder(Adapter::Read, &Schedule::smooth()).run(&wire).unwrap();
                assert_same(&back, &content);
            }
        }
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(run).unwrap().join().unwrap();
}
