//! What becomes of coders with threads in the child of a `fork`.
//!
//! A fork copies only the thread that calls it, so this binary has only one test.
#![cfg(target_os = "linux")]

use std::io::{Write, stderr};
use std::panic::{AssertUnwindSafe, catch_unwind, set_hook};
use surprisal::frame::Encoder;
use surprisal::{Machine, Method, Op, Options, compress, decompress, write};

#[path = "../src/test_data.rs"]
mod test_data;

/// An encoder that has taken `content`, and whose workers still hold most of it.
fn encoder_with_jobs(content: &[u8], options: &Options) -> Encoder {
    let packed_len = compress(content, options).len();
    let mut room = vec![0; content.len()];
    // Workers that take the caller's core can finish everything within the step.
    let attempt = |_| {
        let mut encoder = Encoder::new(options);
        let progress = encoder.step(content, &mut room, Op::Continue).unwrap();
        (progress.consumed == content.len() && progress.produced < packed_len / 2)
            .then_some(encoder)
    };
    (0..1000).find_map(attempt).expect("a step returns before its jobs are done")
}

#[test]
fn a_child_gets_its_own_workers_and_an_error_for_jobs_that_it_left_behind() {
    let (content, options) =
        (test_data::text(3 << 20, 1), Options::new(Method::ShannonFano).threads(2));
    let mut idle = write::Encoder::new(Vec::new(), &options);
    idle.write_all(&content).and_then(|()| idle.flush()).unwrap();
    let mut busy = encoder_with_jobs(&content, &options);

    let in_child = AssertUnwindSafe(|| {
        // The harness would keep the message in the child's memory.
        set_hook(Box::new(|panic| drop(writeln!(stderr(), "in the child: {panic}"))));
        let mut new = write::Encoder::new(Vec::new(), &options);
        new.write_all(&content).unwrap();
        assert!(new.finish().unwrap() == compress(&content, &options));
        idle.write_all(&content).unwrap();
        assert!(decompress(&idle.finish().unwrap()).unwrap() == content.repeat(2));
        let error = busy.step(&[], &mut vec![0; content.len()], Op::Flush).unwrap_err();
        assert!(error.to_string().contains("forked"), "{error}");
        drop(busy);
    });
    let mut status = 0;
    // SAFETY: glibc and musl keep the allocator usable in the child, which leaves by `_exit`
    // without returning to the test harness. The alarm turns a hang into a failure.
    unsafe {
        match libc::fork() {
            0 => {
                libc::alarm(120);
                libc::_exit(catch_unwind(in_child).is_err().into())
            }
            child => assert_eq!(libc::waitpid(child, &mut status, 0), child),
        }
    }
    assert_eq!(status, 0);
}
