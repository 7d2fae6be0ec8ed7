//! Any content and options: on every CPU path, on threads, through every adapter with any chunking
//! and flushes, under any order of async calls with or without workers, and through the
//! tokio-util codec.
#![no_main]

use arbitrary::Arbitrary;
use surprisal::{Options, compress, compress_bound, decompress, decompress_into, frame};
use surprisal_fuzz::support::adapters::Open;
use surprisal_fuzz::support::{
    Adapter, Schedule, Session, assert_same, encoder, flushed_frame, items, properties,
};
use surprisal_fuzz::{Choices, Messages, Timing, mutate_or_renew, pick, same_on_every_path};

#[derive(Arbitrary, Debug)]
enum Route {
    PathsFlushed,
    PathsAtOnce,
    Threads(Timing),
    Adapters { adapters: [u8; 3], declares_size: bool, timing: Timing },
    AsyncPush { runtime: u8, workers: u8, timing: Timing, calls: Vec<Call> },
    AsyncPull { runtime: u8, workers: u8, timing: Timing },
    Codec { cut: u16, timing: Timing },
}

#[derive(Arbitrary, Debug)]
enum Call {
    Write(u16),
    Flush,
    Finish,
    Close,
}

/// Each path writes the same bytes, and reads them back.
fn paths(content: &[u8], encode: impl Fn() -> Vec<u8>) -> Vec<u8> {
    same_on_every_path(|_| {
        let (wire, mut back) = (encode(), vec![0xa5; content.len()]);
        assert_eq!(decompress_into(&wire, &mut back), Ok(content.len()));
        assert_same(&back, content);
        wire
    })
}

fn threads(options: &Options, schedule: &Schedule, messages: &[Vec<u8>]) {
    let (wire, _) = flushed_frame(options.clone().threads(2), messages);
    assert_same(&wire, &flushed_frame(options, messages).0);
    let mut session = Session::new(Adapter::Read, frame::Decoder::new().threads(2), schedule);
    assert_same(&session.run(&wire).unwrap(), &messages.concat());
}

/// Each call is polled once and then given up. The stream holds exactly the bytes that writes
/// reported as taken, and ends once.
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

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], len: usize, max_len: usize, seed: u32| {
    mutate_or_renew(data, len, max_len, seed, |recipe: [u8; 200]| recipe.to_vec())
});

libfuzzer_sys::fuzz_target!(|input: (Choices, Route, Messages)| {
    let (choices, route, messages) = input;
    let (mut options, messages) = (choices.options(), messages.contents(choices.slowness()));
    let content = messages.concat();
    match route {
        Route::PathsFlushed => drop(paths(&content, || flushed_frame(&options, &messages).0)),
        Route::PathsAtOnce => {
            let options = options.seekable(false);
            let wire = paths(&content, || compress(&content, &options));
            assert!(wire.len() <= compress_bound(content.len()));
        }
        Route::Threads(timing) => threads(&options, &timing.schedule(), &messages),
        Route::Adapters { adapters, declares_size, timing } => {
            if declares_size {
                options = options.content_size(content.len() as u64);
            }
            properties::round_trip(&options, &messages, adapters, &timing.schedule());
        }
        Route::AsyncPush { runtime, workers, timing, calls } => {
            let adapter = pick(&[Adapter::TokioWrite, Adapter::FuturesWrite], runtime);
            let (options, _) = properties::pick_workers(&options, workers);
            push(adapter, &options, &timing.schedule(), &content, &calls);
        }
        Route::AsyncPull { runtime, workers, timing } => {
            let adapter = pick(&[Adapter::TokioBufRead, Adapter::FuturesBufRead], runtime);
            let (options, _) = properties::pick_workers(&options, workers);
            pull(adapter, &options, &timing.schedule(), &messages);
        }
        Route::Codec { cut, timing } => {
            items::round_trip(&options, &messages, &timing.schedule().lengths, cut.into());
        }
    }
});
