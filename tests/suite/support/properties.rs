//! What must hold for any input. quickcheck and the fuzz targets supply the inputs.

use super::*;
use surprisal::{Limits, compress};

fn pick_adapter(adapters: &[Adapter], number: u8) -> Adapter {
    adapters[usize::from(number) % adapters.len()]
}

/// Who does the coding: the caller, one background worker or two threads.
pub fn pick_workers(options: &Options, number: u8) -> (Options, frame::Decoder) {
    let (threads, background) = [(1, false), (1, true), (2, false)][usize::from(number) % 3];
    let decoder = frame::Decoder::new().threads(threads).background(background);
    (options.clone().threads(threads).background(background), decoder)
}

/// Messages survive any options, adapters, workers and timing, which do not show in the bytes.
pub fn round_trip(options: &Options, messages: &[Vec<u8>], adapters: [u8; 3], schedule: &Schedule) {
    let [first, sending, receiving] = adapters;
    let adapters = [
        pick_adapter(&Adapter::all(), first),
        pick_adapter(Adapter::PUSHERS, sending),
        pick_adapter(&Adapter::all(), receiving),
    ];
    round_trip_through(options, messages, adapters, first / 16, schedule);
}

/// The same for chosen adapters: one that encodes with no flush, a sender and a receiver.
pub fn round_trip_through(
    options: &Options,
    messages: &[Vec<u8>],
    [encoding, sending, receiving]: [Adapter; 3],
    workers: u8,
    schedule: &Schedule,
) {
    let content = messages.concat();
    let expected = compress(&content, options);
    let (options, receiver) = pick_workers(options, workers);
    let options = &options;
    let mut unflushed = encoder(encoding, options, schedule);
    assert_same(&unflushed.run(&content).unwrap(), &expected);

    let mut sender = encoder(sending, options, schedule);
    let mut receiver = Session::new(receiving, receiver, schedule);
    let (mut sent, mut written) = (0, 0);
    for message in messages {
        sender.feed(message).unwrap();
        sender.flush().unwrap();
        let wire = sender.output();
        receiver.feed(&wire[sent..]).unwrap();
        if Adapter::PUSHERS.contains(&receiving) {
            receiver.flush().unwrap();
        }
        (sent, written) = (wire.len(), written + message.len());
        assert_same(&receiver.output(), &content[..written]);
    }
    sender.close().unwrap();
    assert_same(&receiver.run(&sender.output()[sent..]).unwrap(), &content);
}

/// What `machine` makes of any bytes, and its error in a form that does not depend on the timing.
pub fn verdict(
    wire: &[u8],
    machine: frame::Decoder,
    adapter: Adapter,
    schedule: &Schedule,
) -> (Vec<u8>, Option<Error>) {
    let mut session = Session::new(adapter, machine, schedule);
    let error = session.run(wire).err().map(|error| match cause(&error) {
        // Another format is named only if its whole magic number is at hand.
        Error::ForeignFormat { offset, .. } | Error::NotAFrame { offset, .. } => {
            Error::custom(format_args!("no frame at {offset}"))
        }
        other => other.clone(),
    });
    (session.output(), error)
}

/// Any bytes give the same content and the same verdict under every adapter and timing.
/// This returns both.
pub fn decode_anything(wire: &[u8], adapter: u8, schedule: &Schedule) -> (Vec<u8>, bool) {
    let limits = Limits::new().max_output(1 << 18).max_memory(256 << 20);
    let decode = |adapter, schedule| verdict(wire, limits.into(), adapter, schedule);
    let smooth = Schedule::smooth();
    let (content, error) = decode(Adapter::BufRead, &smooth);
    let (other_content, other_error) = decode(pick_adapter(&Adapter::all(), adapter), schedule);
    assert_eq!(other_error, error);
    assert_same(&other_content, &content);
    (content, error.is_none())
}
