//! Any archive that the writer accepts is read back by the `zip` crate, at the predicted length.
#![no_main]

#[path = "../../tests/suite/zip/script.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod script;

use script::{Item, assert_reads_back, open};
use std::io::Cursor;
use surprisal::Error;
use surprisal_fuzz::Messages;

/// Each entry's name and options, the contents, the archive's comment, and whether to seek.
type Input<'a> = (Vec<(&'a str, u64)>, Messages, &'a str, bool);

libfuzzer_sys::fuzz_target!(|input: Input<'_>| {
    let (entries, messages, comment, seekable) = input;
    let (mut zip, mut sizer) = open(Cursor::new(Vec::new()), seekable);
    assert_eq!(zip.set_comment(comment).is_ok(), sizer.set_comment(comment).is_ok());

    let (mut contents, mut items, mut predictable) = (messages.contents(), Vec::new(), true);
    for (name, knobs) in entries {
        let item = Item::with_knobs(name, &contents.pop().unwrap_or_default(), knobs);
        predictable &= item.is_predictable();
        let written = item.write(&mut zip);
        if predictable {
            assert_eq!(item.count(&mut sizer).is_ok(), written.is_ok());
        }
        match written.map_err(|error| error.downcast::<Error>().unwrap()) {
            Ok(()) => items.push(item),
            Err(error) => assert!(matches!(error, Error::EntryRefused { .. }), "{error}"),
        }
    }
    let archive = zip.finish().unwrap().into_inner();
    assert!(!predictable || sizer.archive_len() == archive.len() as u64);
    assert_reads_back(&archive, &items);
});
