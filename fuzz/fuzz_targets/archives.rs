//! What the ZIP, DEFLATE and gzip writers accept, at any level, in any pieces and with any flushes,
//! is read back by the `zip` and `flate2` crates. An archive has the predicted length, and the
//! async writers give the same one under any schedule.
#![no_main]

#[path = "../../tests/suite/zip/disk.rs"]
mod disk;
#[path = "../../tests/suite/zip/script.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod script;

use arbitrary::Arbitrary;
use script::{Item, Pieces, assert_reads_back, open};
use std::io::{Cursor, Read};
use surprisal::{Error, Machine, deflate};
use surprisal_fuzz::support::{self, Adapter, Schedule, Session, assert_same, pipe::Event};
use surprisal_fuzz::{Messages, Timing, mutate_or_renew, pick, same_on_every_path};

#[derive(Arbitrary, Debug)]
enum Container<'a> {
    Deflate { gzip: bool, level: u8, adapter: u8, timing: Timing },
    Zip { seekable: bool, entries: Vec<Entry<'a>>, comment: &'a str, timing: Timing },
}

#[derive(Arbitrary, Debug)]
struct Entry<'a> {
    knobs: u64,
    piece_len: u16,
    flushes: bool,
    name: &'a str,
}

fn machine(gzip: bool, level: u32) -> Box<dyn Machine> {
    match gzip {
        true => Box::new(deflate::GzipEncoder::with_level(level)),
        false => Box::new(deflate::Encoder::with_level(level)),
    }
}

/// What `wire` holds, and whether it is complete.
fn inflate(gzip: bool, wire: &[u8]) -> (Vec<u8>, bool) {
    let mut content = Vec::new();
    let read = match gzip {
        true => flate2::bufread::GzDecoder::new(wire).read_to_end(&mut content),
        false => flate2::bufread::DeflateDecoder::new(wire).read_to_end(&mut content),
    };
    (content, read.is_ok())
}

fn deflate(gzip: bool, level: u32, adapter: u8, schedule: &Schedule, messages: &[Vec<u8>]) {
    let content = messages.concat();
    if adapter < 128 {
        // Neither the processor nor the timing shows in the bytes.
        let wire = same_on_every_path(|path| {
            let adapter = pick(&Adapter::all(), adapter + path as u8);
            let schedule = if path == 0 { &Schedule::smooth() } else { schedule };
            Session::new(adapter, machine(gzip, level), schedule).run(&content).unwrap()
        });
        assert!(inflate(gzip, &wire) == (content, true));
        return;
    }
    let mut session = Session::new(pick(Adapter::PUSHERS, adapter), machine(gzip, level), schedule);
    for message in messages {
        session.feed(message).unwrap();
        session.flush().unwrap();
    }
    assert_same(&inflate(gzip, &session.output()).0, &content);
    assert!(inflate(gzip, &session.run(b"").unwrap()) == (content, true));
}

fn archive(
    seekable: bool,
    entries: &[Entry<'_>],
    comment: &str,
    schedule: &Schedule,
    contents: &[Vec<u8>],
) {
    let (mut zip, mut sizer) = open(Cursor::new(Vec::new()), seekable);
    let takes_comment = zip.set_comment(comment).is_ok();
    assert_eq!(sizer.set_comment(comment).is_ok(), takes_comment);

    let (mut contents, mut items, mut predictable) = (contents.iter(), Vec::new(), true);
    for entry in entries.iter().take(8) {
        let content = contents.next().map_or(&[][..], Vec::as_slice);
        let item = Item::with_knobs(entry.name, content, entry.knobs);
        predictable &= item.is_predictable();
        let len = 1 + usize::from(entry.piece_len) + item.payload.len() / 30;
        let pieces = Pieces { len, flushes: entry.flushes };
        let written = item.write_in(pieces, &mut zip);
        if predictable {
            assert_eq!(item.count(&mut sizer).is_ok(), written.is_ok());
        }
        match written.map_err(|error| error.downcast::<Error>().unwrap()) {
            Ok(()) => items.push((item, pieces)),
            Err(error) => assert!(matches!(error, Error::EntryRefused { .. }), "{error}"),
        }
    }
    let archive = zip.finish().unwrap().into_inner();
    assert!(!predictable || sizer.archive_len() == archive.len() as u64);

    let without_failure = |&event| if event == Event::Fail { Event::Stall } else { event };
    let events: Vec<Event> = schedule.events.iter().map(without_failure).collect();
    let write = pick(
        &[disk::polled::with_tokio::write, disk::polled::with_futures::write],
        items.len() as u8,
    );
    write(&items, if takes_comment { comment } else { "" }, seekable, &events)
        .assert_holds(&archive);

    let items: Vec<Item> = items.into_iter().map(|(item, _)| item).collect();
    assert_reads_back(&archive, &items);
}

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], len: usize, max_len: usize, seed: u32| {
    mutate_or_renew(data, len, max_len, seed, |recipe: [u8; 200]| recipe.to_vec())
});

libfuzzer_sys::fuzz_target!(|input: (Container<'_>, Messages)| {
    let contents = input.1.contents(4);
    match input.0 {
        Container::Deflate { gzip, level, adapter, timing } => {
            deflate(gzip, u32::from(level) % 11, adapter, &timing.schedule(), &contents);
        }
        Container::Zip { seekable, entries, comment, timing } => {
            archive(seekable, &entries, comment, &timing.schedule(), &contents);
        }
    }
});
