//! The async adapters under any order of calls, each polled once and then given up, and the codec
//! under any pieces and cuts.
#![no_main]

use arbitrary::Arbitrary;
use surprisal::{Options, decompress, frame};
use surprisal_fuzz::support::adapters::Open;
use surprisal_fuzz::support::{
    Adapter, Schedule, Session, assert_same, encoder, items, pick_options,
};
use surprisal_fuzz::{Messages, Timing};

#[derive(Arbitrary, Debug)]
enum Call {
    Write(u16),
    Flush,
    Finish,
    Close,
}

/// The stream holds exactly the bytes that writes reported as taken, and ends once.
fn push(adapter: Adapter, options: &Options, schedule: &Schedule, content: &[u8], calls: &[Call]) {
    let mut session = encoder(adapter, options, schedule);
    let Open::Push(pusher) = &mut session.adapter else { unreachable!() };
    let mut taken = 0;
    for call in calls {
        match *call {
            Call::Write(len) => {
                let end = content.len().min(taken + usize::from(len));
                taken += pusher.write(&content[taken..end]).unwrap_or(0);
            }
            Call::Flush => drop(pusher.flush()),
            Call::Finish => drop(pusher.try_finish()),
            Call::Close => drop(pusher.close()),
        }
    }
    session.close().unwrap();
    assert_eq!(session.pipe.state().shutdowns, 1);
    assert_same(&decompress(&session.output()).unwrap(), &content[..taken]);
}

/// Flushes that come whenever the source stalls lose and repeat nothing.
fn pull(adapter: Adapter, options: &Options, schedule: &Schedule, messages: &[Vec<u8>]) {
    let machine = Box::new(frame::Encoder::new(options));
    let mut session =
        Session::with(schedule, |pipe| adapter.open_with(pipe.clone(), machine, true));
    for message in messages {
        session.feed(message).unwrap();
    }
    assert_same(&decompress(&session.run(b"").unwrap()).unwrap(), &messages.concat());
}

libfuzzer_sys::fuzz_target!(|input: (u8, [u8; 4], u16, Timing, Vec<Call>, Messages)| {
    let (choice, options, cut, timing, calls, messages) = input;
    let (options, schedule, messages) =
        (pick_options(options), timing.schedule(), messages.contents());
    match choice % 5 {
        0 => push(Adapter::TokioWrite, &options, &schedule, &messages.concat(), &calls),
        1 => push(Adapter::FuturesWrite, &options, &schedule, &messages.concat(), &calls),
        2 => pull(Adapter::TokioBufRead, &options, &schedule, &messages),
        3 => pull(Adapter::FuturesBufRead, &options, &schedule, &messages),
        _ => items::round_trip(&options, &messages, &schedule.lengths, cut.into()),
    }
});
