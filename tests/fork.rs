//! What becomes of coders with threads in the child of a `fork`.
//!
//! A fork copies only the thread that calls it, so this binary has only one test.
#![cfg(target_os = "linux")]

use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use surprisal::frame::Encoder;
use surprisal::{Machine, Method, Op, Options, compress, decompress, write};

#[path = "../src/test_data.rs"]
mod test_data;

#[test]
fn a_child_gets_its_own_workers_and_an_error_for_jobs_that_it_left_behind() {
    let (content, options) =
        (test_data::text(3 << 20, 1), Options::new(Method::ShannonFano).threads(2));
    let mut idle = write::Encoder::new(Vec::new(), &options);
    idle.write_all(&content).and_then(|()| idle.flush()).unwrap();
    let mut busy = Encoder::new(&options);
    busy.step(&content, &mut [0; 10], Op::Continue).unwrap();

    let in_child = AssertUnwindSafe(|| {
        let mut new = write::Encoder::new(Vec::new(), &options);
        new.write_all(&content).unwrap();
        assert!(new.finish().unwrap() == compress(&content, &options));
        idle.write_all(&content).unwrap();
        assert!(decompress(&idle.finish().unwrap()).unwrap() == content.repeat(2));
        let mut room = vec![0; 1 << 20];
        let error = (0..3).find_map(|_| busy.step(&[], &mut room, Op::Flush).err()).unwrap();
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
