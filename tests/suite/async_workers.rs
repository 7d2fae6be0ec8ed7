//! The async adapters over machines whose workers do the coding. `tests/held_workers.rs` has the
//! cases in which the workers are held up.

use crate::support::adapters::{MACHINE_WAS_PENDING, Open};
use crate::support::properties::{pick_workers, round_trip_through, verdict};
use crate::support::*;
use crate::test_data::{Rng, text};
use surprisal::{Method, Options, Partition, compress, decompress, frame};

/// For [`pick_workers`]: one in the background, and two threads.
const WORKERS: [u8; 2] = [1, 2];

fn asynchronous(adapters: &[Adapter]) -> Vec<Adapter> {
    adapters.iter().copied().filter(|adapter| adapter.is_async()).collect()
}

/// Several jobs' worth of content, with a quick method that threads take on from the start.
fn long_stream() -> (Options, Vec<u8>) {
    (Options::new(Method::ShannonFano), text(1 << 20, 1).repeat(3))
}

#[test]
fn every_method_gives_the_blocking_adapters_bytes_and_holds_no_message_back() {
    let messages = [text(5000, 1), text(20, 2), text(6000, 3)];
    let mut senders = asynchronous(Adapter::PUSHERS).into_iter().cycle();
    let mut workers = [1, 2, 2].into_iter().cycle();
    let mut waits = 0;
    for (method, adapter) in matrix(&asynchronous(&Adapter::all())) {
        let adapters = [adapter, senders.next().unwrap(), adapter];
        let workers = workers.next().unwrap();
        round_trip_through(&method.into(), &messages, adapters, workers, &Schedule::ragged());
        waits += usize::from(MACHINE_WAS_PENDING.take());
    }
    assert!(waits > 0, "no worker ever had a job");
}

#[test]
fn whole_blocks_come_out_while_the_source_is_idle() {
    let (options, content) = long_stream();
    let wire = compress(&content, &options);
    let cut_wire = &wire[..wire.len() - 1000];
    for adapter in Adapter::PULLERS.iter().copied() {
        let output = |machine: adapters::AnyMachine, input: &[u8]| {
            let mut session = Session::new(adapter, machine, &Schedule::smooth());
            session.feed(input).unwrap();
            session.output()
        };
        let encoded = output(Box::new(frame::Encoder::new(&options)), &content[1..]);
        let decoded = output(Box::new(frame::Decoder::new()), cut_wire);
        assert!(encoded.len() > 1 << 20 && decoded.len() > 2 << 20);
        for workers in WORKERS {
            let (options, decoder) = pick_workers(&options, workers);
            assert_same(&output(Box::new(frame::Encoder::new(options)), &content[1..]), &encoded);
            assert_same(&output(Box::new(decoder), cut_wire), &decoded);
        }
    }
}

#[test]
fn damage_that_a_worker_finds_reaches_the_caller_after_the_good_content() {
    let (options, content) = long_stream();
    let mut wire = compress(&content, &options);
    *wire.iter_mut().nth_back(400_000).unwrap() ^= 8;
    let (good, error) =
        verdict(&wire, frame::Decoder::new(), Adapter::BufRead, &Schedule::smooth());
    assert!(error.is_some() && good.len() > 2 << 20);
    for (adapter, workers) in asynchronous(&Adapter::all()).into_iter().zip([1, 2, 2, 1]) {
        let decoder = pick_workers(&options, workers).1;
        let found = verdict(&wire, decoder, adapter, &Schedule::ragged());
        assert_eq!(found.1, error);
        assert_same(&found.0, &good);
    }
}

/// Each call is polled just once, so each `Pending` stands for a future that is dropped.
#[test]
fn calls_that_are_given_up_lose_nothing() {
    let options = Options::new(Method::Rans).partition(Partition::fixed(5000).unwrap());
    let (content, mut rng) = (text(600_000, 1), Rng(1));
    for adapter in asynchronous(Adapter::PUSHERS) {
        for workers in WORKERS.repeat(10) {
            let mut session =
                encoder(adapter, pick_workers(&options, workers).0, &Schedule::ragged());
            let Open::Push(pusher) = &mut session.adapter else { unreachable!() };
            let mut taken = 0;
            for _ in 0..20 {
                match rng.below(40) {
                    0 => drop(pusher.close()),
                    1..10 => drop(pusher.flush()),
                    _ => taken += pusher.write(&content[taken..][..rng.below(30_000)]).unwrap_or(0),
                }
            }
            session.close().unwrap();
            assert_same(&decompress(&session.output()).unwrap(), &content[..taken]);
        }
    }
}

#[cfg(feature = "tokio")]
#[tokio::test]
async fn a_flush_of_whole_blocks_waits_for_the_workers() {
    use tokio::io::AsyncWriteExt;
    let (options, content) = long_stream();
    let mut sent = Vec::new();
    for workers in [0, 1, 2] {
        let options = pick_workers(&options, workers).0;
        let mut encoder =
            surprisal::tokio::write::Encoder::new(Vec::new(), options).flush_whole_blocks();
        encoder.write_all(&content[1..]).await.and(encoder.flush().await).unwrap();
        sent.push(encoder.into_inner());
    }
    assert!(sent[0].len() > 1 << 20 && sent[1] == sent[0] && sent[2] == sent[0]);
}
