//! Names, extra fields and numbers that spell an end record's signature where readers look for it.

use super::parse::{Sparse, ZEROS, parse_sparse};
use super::script::{Coding, Feed, Item, assert_reads_back, open};
use std::io::{Cursor, Write};
use surprisal::zip::{Entry, Writer};

const END: &[u8] = b"PK\x05\x06";
const LOCATOR: &[u8] = b"PK\x06\x07";

/// Last entries with each signature at each distance from the end of the directory, in a name, in
/// an extra field, across two fields, and in a time.
pub fn disguised_entries() -> Vec<Item> {
    let mut entries = vec![Entry::file(b"zPK\x06\x07abc.txt").unix_time(1 << 30)];
    for signature in [END, LOCATOR, b"PK\x06\x06"] {
        for after in [0, 7, 15, 16, 17, 18, 72] {
            let bytes = [b"z", signature, &b"x".repeat(after)].concat();
            entries.push(Entry::file(&bytes));
            entries.push(Entry::file("z").extra_field(0xcafe, &bytes));
        }
    }
    entries.push(Entry::file("zPK").extra_field(0x0706, &[0; 14]));
    entries.push(Entry::file("z").extra_field(0xcafe, b"PK").comment("\x06\x07sixteen more ..."));
    entries.push(Entry::file("z").local_time(0x0706_4b50, 0).comment("sixteen more ..."));
    entries
        .into_iter()
        .map(|entry| Item::new(entry, b"content", Coding::Stored, Feed::Slice))
        .collect()
}

/// Looks as readers do: backwards for the end record, and twenty bytes before it for the locator.
fn assert_unmistakable(tail: &[u8], comment_len: usize) {
    let end = tail.windows(4).rposition(|word| word == END).unwrap();
    assert_eq!(end + 22 + comment_len, tail.len());
    if tail[end - 20..].starts_with(LOCATOR) {
        assert!(tail[end - 20 - 56..].starts_with(b"PK\x06\x06\x2c\0"), "the locator is false");
    }
}

#[test]
fn no_last_entry_passes_for_a_locator() {
    let mut zip64_ends = 0;
    for item in disguised_entries() {
        let (mut zip, mut sizer) = open(Cursor::new(Vec::new()), false);
        item.write(&mut zip).unwrap();
        item.count(&mut sizer).unwrap();
        let archive = zip.finish().unwrap().into_inner();
        assert_unmistakable(&archive, 0);
        assert_eq!(sizer.archive_len(), archive.len() as u64);
        assert_reads_back(&archive, &[item]);
        zip64_ends += usize::from(parse_sparse(&Sparse::holding(&archive), 0).zip64_end);
    }
    assert_eq!(zip64_ends, 6, "only the entries with a locator in its place need Zip64");
}

#[test]
fn no_offset_passes_for_a_signature() {
    const COMMENT: &str = "long enough to complete a false record";
    let number = |signature: &[u8]| u64::from(u32::from_le_bytes(signature.try_into().unwrap()));
    // The directory's offset is in the end record, and an entry's is just before its name.
    for (offset, last_name) in [(number(END), None), (number(LOCATOR), Some("sixteen letters."))] {
        let mut zip = Writer::new(Sparse::default());
        zip.set_comment(COMMENT).unwrap();
        let mut left = offset - 31;
        let filler = Entry::file("a").precompressed().size(5).compressed_size(left).crc32(1);
        let mut writer = zip.start(&filler).unwrap();
        while left > 0 {
            left -= writer.write(&ZEROS[..ZEROS.len().min(left as usize)]).unwrap() as u64;
        }
        writer.finish().unwrap();
        last_name.into_iter().for_each(|name| zip.add(&Entry::file(name), b"").unwrap());

        let archive = zip.finish().unwrap();
        assert_unmistakable(&archive.tail(200), COMMENT.len());
        assert!(parse_sparse(&archive, COMMENT.len() as u64).zip64_end);
    }
}

#[test]
fn a_comment_whose_length_begins_a_signature_is_refused() {
    let mut zip = Writer::new(Vec::new());
    for (start, len) in [("\x05\x06", 0x4b50), ("K\x05\x06", 0x5000)] {
        let comment = |len: usize| start.to_owned() + &"c".repeat(len - start.len());
        assert!(zip.set_comment(comment(len)).unwrap_err().to_string().contains("signature"));
        zip.set_comment(comment(len - 1)).unwrap();
    }
}
