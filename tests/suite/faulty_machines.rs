//! A machine from another crate that breaks its contract gets an error, not an endless loop.

use crate::support::*;
use surprisal::{Error, Machine, Op, Progress, Status};

struct Always(Progress);

impl Machine for Always {
    fn step(&mut self, _: &[u8], _: &mut [u8], _: Op) -> Result<Progress, Error> {
        Ok(self.0)
    }

    fn reset(&mut self) {}
}

#[test]
fn stuck_and_boasting_machines_are_errors() {
    let idle = |status| Progress { consumed: 0, produced: 0, status };
    let faults = [
        (idle(Status::NeedsInput), "stuck"),
        (idle(Status::NeedsOutput), "stuck"),
        (idle(Status::Flushed), "stuck"),
        (Progress { consumed: 99, ..idle(Status::NeedsInput) }, "more bytes"),
        (Progress { produced: usize::MAX, ..idle(Status::Done) }, "more bytes"),
    ];
    for adapter in Adapter::all() {
        for (progress, complaint) in faults {
            for input in [&b""[..], b"input"] {
                let mut session = Session::new(adapter, Always(progress), &Schedule::smooth());
                let message = session.run(input).unwrap_err().to_string();
                assert!(message.contains(complaint), "{adapter:?}, {progress:?}: {message}");
            }
        }
    }
}
