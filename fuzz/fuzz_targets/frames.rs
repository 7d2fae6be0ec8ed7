//! Hostile streams for all that reads frames: the decoder under any adapter and on threads, the
//! inspector, the tokio-util codec, seeking and recovery. They must agree with each other.
#![no_main]

use arbitrary::{Arbitrary, Unstructured};
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use surprisal::codec::Codec;
use surprisal::frame::{Decoder, Inspector, Record, RecordKind};
use surprisal::seek::{self, Piece, Recovery};
use surprisal::{Error, Limits, decompress_with};
use surprisal_fuzz::support::forge::{self, Header, Tally};
use surprisal_fuzz::support::properties::verdict;
use surprisal_fuzz::support::{Adapter, Schedule, assert_same, cause, items};
use surprisal_fuzz::{
    Choices, Messages, Timing, ignore_checksums, mutate_or_renew, pick, slowness,
};

/// A true frame, but with units far shorter than the encoder's.
#[derive(Arbitrary, Debug)]
struct Frame {
    choices: Choices,
    block_checksums: bool,
    declares_size: bool,
    skippable: Option<[u8; 3]>,
    /// An index, and what to change in one of its numbers.
    index: Option<Option<(u8, u8)>>,
    first: Messages,
    later: Vec<Messages>,
}

impl Frame {
    fn build(&self) -> (Vec<u8>, Vec<u8>) {
        let method = self.choices.method();
        let units = std::iter::once(&self.first).chain(&self.later).take(5);
        let most = if slowness(method) > 4 { 40 } else { 150 };
        let units: Vec<_> = units.map(|messages| messages.contents_within(most)).collect();
        let content = units.concat().concat();
        let header = Header {
            parameter: self.choices.parameter(),
            block_checksums: self.block_checksums,
            transforms: true,
            content_size: self.declares_size.then_some(content.len() as u64),
            ..Header::new(method, most)
        };

        let (mut wire, mut done, mut numbers) = (Vec::new(), 0, Vec::new());
        for messages in &units {
            let (start, before) = (wire.len(), done);
            wire.extend(match start {
                0 => header.bytes(),
                _ => header.restart(start, Tally::of(&content[..done])),
            });
            let mut salt = ((done as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32;
            for piece in forge::pieces(self.choices.options(), messages) {
                wire.extend(&piece.bytes);
                done += piece.content_len;
                if self.block_checksums && piece.kind.is_some() {
                    let crc = crc32fast::hash(&content[before..done]);
                    wire.extend((crc ^ salt.wrapping_add(piece.ends_message.into())).to_le_bytes());
                    salt = salt.wrapping_add(2);
                }
            }
            wire.extend(self.skippable.iter().flat_map(|data| forge::skippable(data)));
            numbers.extend([wire.len() - start, done - before].map(|len| len as u64));
        }
        if let Some(lie) = self.index {
            let (place, change) = lie.unwrap_or_default();
            let place = usize::from(place) % numbers.len();
            numbers[place] ^= if change > 250 { u64::MAX >> (255 - change) } else { change.into() };
            wire.extend(forge::index(&numbers));
        }
        wire.extend(forge::end(Tally::of(&content)));
        (wire, content)
    }
}

fn join(first: &Frame, later: &[Frame]) -> (Vec<u8>, Vec<u8>) {
    let frames = std::iter::once(first).chain(later).take(3);
    let (wires, contents): (Vec<_>, Vec<_>) = frames.map(Frame::build).unzip();
    (wires.concat(), contents.concat())
}

/// The front of an input. The rest is the stream, or the recipe of a true one to damage.
#[derive(Arbitrary, Debug)]
struct Settings {
    mode: u8,
    reader: u8,
    memory_log: u8,
    place: u16,
    timing: Timing,
}

const SETTINGS_LEN: usize = 15;

impl Settings {
    fn is_recipe(&self) -> bool {
        self.mode % 8 == 7
    }
}

fn valid_input((settings, first, later): ([u8; SETTINGS_LEN], Frame, Vec<Frame>)) -> Vec<u8> {
    [&settings[..], &join(&first, &later).0].concat()
}

fn inspect(wire: &[u8], piece_len: usize) -> (Vec<Record>, bool) {
    let (mut inspector, mut records) = (Inspector::new(), Vec::<Record>::new());
    let listed = wire.chunks(piece_len).try_for_each(|mut piece| {
        while let Some(record) = inspector.next_record(&mut piece)? {
            assert_eq!(record.offset, records.last().map_or(0, |last| last.offset + last.len));
            records.push(record);
        }
        Ok(())
    });
    (records, listed.and_then(|()| inspector.finish()).is_ok())
}

fn message_lens(records: &[Record]) -> Vec<u64> {
    let (mut lens, mut open) = (Vec::new(), 0);
    for record in records {
        let ends = match record.kind {
            RecordKind::Block { content_len, ends_message, .. } => {
                open += content_len;
                ends_message
            }
            kind => open > 0 && matches!(kind, RecordKind::End { .. }),
        };
        lens.extend(ends.then(|| std::mem::take(&mut open)));
    }
    lens
}

/// The content from `place` on, and where that is. An error gives what came before it.
fn read_from(wire: &[u8], machine: Decoder, place: u16) -> io::Result<(usize, Vec<u8>, bool)> {
    let mut decoder = seek::Decoder::with_machine(Cursor::new(wire), machine)?;
    let at = u64::from(place) % (decoder.content_len() + 1);
    // This leaves the reader in some other unit, or after an error.
    let _ = decoder.seek(SeekFrom::Start(at / 2)).and_then(|_| decoder.read(&mut [0]));
    decoder.seek(SeekFrom::Start(at))?;
    let mut content = Vec::new();
    let is_whole = decoder.read_to_end(&mut content).is_ok();
    Ok((at as usize, content, is_whole))
}

/// The intact pieces, and whether there was nothing else.
fn recover(wire: &[u8], machine: Decoder) -> io::Result<(Vec<Vec<u8>>, bool)> {
    let mut recovery = Recovery::with_machine(Cursor::new(wire), machine)?;
    let (mut saved, mut is_whole, mut passed) = (Vec::new(), true, 0);
    while let Some(piece) = recovery.next_piece()? {
        if let Piece::Intact { content, .. } = piece {
            saved.push(content.to_vec());
        } else if let Piece::Lost(loss) = piece {
            assert!(passed <= loss.coded.start && loss.coded.start <= loss.coded.end);
            assert!(loss.coded.end <= wire.len() as u64);
            (is_whole, passed) = (false, loss.coded.end);
        }
    }
    Ok((saved, is_whole))
}

/// Each of the other readers makes of any bytes what the plain decoder does.
fn readers_agree(settings: &Settings, wire: &[u8]) {
    let (records, is_well_formed) = inspect(wire, usize::MAX);
    let slowest = records.iter().map(|record| match record.kind {
        RecordKind::Header { method, .. } => slowness(method),
        _ => 1,
    });
    let max_output = if slowest.max() == Some(1) { 600 << 10 } else { 3 << 10 };
    let max_memory = 1 << (29 - (settings.memory_log % 64).saturating_sub(46));
    let limits = Limits::new().max_output(max_output).max_memory(max_memory);
    let machine = || Decoder::new().limits(limits);
    let (smooth, schedule) = (Schedule::smooth(), settings.timing.schedule());
    let (content, error) = verdict(wire, machine(), Adapter::BufRead, &smooth);
    assert!(content.len() as u64 <= max_output && (is_well_formed || error.is_some()));
    let is_over_limit = |error: &io::Error| matches!(cause(error), Error::MemoryLimit { .. });

    match settings.reader % 16 {
        0..4 => {
            let adapter = pick(&Adapter::all(), settings.reader / 16);
            let threads = if settings.reader.is_multiple_of(16) { 2 } else { 1 };
            assert!(
                verdict(wire, machine().threads(threads), adapter, &schedule) == (content, error)
            );
        }
        4 => assert!(inspect(wire, schedule.lengths[0]) == (records, is_well_formed)),
        5 => assert!(decompress_with(wire, limits).ok() == error.is_none().then_some(content)),
        6 | 7 => {
            let mut codec = Codec::default().limits(limits).max_item_len(settings.place.into());
            let (items, end) = items::receive(&mut codec, wire, &schedule.lengths);
            assert!(content.starts_with(&items.concat()));
            let lens: Vec<_> = items.iter().map(|item| item.len() as u64).collect();
            assert!(message_lens(&records).starts_with(&lens));
            match end {
                Ok(()) => assert_same(&items.concat(), &content),
                Err(end) => {
                    assert!(error.is_some() || matches!(cause(&end), Error::ItemLimit { .. }))
                }
            }
        }
        8..12 => {
            // An index may lie where the rest of the stream is sound.
            let has_index = records.iter().any(|record| record.kind == RecordKind::Skippable);
            match read_from(wire, machine(), settings.place) {
                _ if error.is_some() => {}
                Ok((at, rest, true)) => assert_same(&rest, &content[at..]),
                Ok((at, rest, false)) => assert!(has_index || content[at..].starts_with(&rest)),
                Err(refusal) => assert!(has_index || is_over_limit(&refusal), "{refusal}"),
            }
        }
        _ => match recover(wire, machine()) {
            _ if error.is_some() => {}
            Ok((saved, is_whole)) => assert!(is_whole && saved.concat() == content),
            Err(refusal) => assert!(is_over_limit(&refusal), "{refusal}"),
        },
    }
}

/// With the checksums on, one damaged byte or a lying index never turns into wrong content.
fn damage_is_caught(settings: &Settings, (change, first, later): (u8, Frame, Vec<Frame>)) {
    let (mut wire, content) = join(&first, &later);
    let frames = || std::iter::once(&first).chain(&later);
    let is_intact = change == 0 && frames().all(|frame| frame.index.flatten().is_none());
    let place = usize::from(settings.place) % wire.len();
    wire[place] ^= change;

    let machine = || Decoder::new().limits(Limits::new().max_output(20 << 10));
    let (decoded, error) = verdict(&wire, machine(), Adapter::BufRead, &Schedule::smooth());
    assert!(error.is_none() || change != 0, "{error:?}");
    assert!(error.is_some() || decoded == content);
    assert!(content.starts_with(&decoded) || frames().any(|frame| !frame.block_checksums));
    match read_from(&wire, machine(), settings.memory_log.into()) {
        Ok((at, rest, is_whole)) => {
            assert!(rest.is_empty() || content[at..].starts_with(&rest));
            assert!(!is_intact || is_whole && at + rest.len() == content.len());
        }
        Err(refusal) => assert!(!is_intact, "{refusal}"),
    }
    if let Ok((saved, _)) = recover(&wire, machine()) {
        let mut rest = &content[..];
        for piece in &saved {
            let at = rest.windows(piece.len()).position(|window| window == piece);
            rest = &rest[at.expect("recovery gives true content, in order") + piece.len()..];
        }
        assert!(change != 0 || saved.concat() == content);
    }
}

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], len: usize, max_len: usize, seed: u32| {
    mutate_or_renew(data, len, max_len, seed, valid_input)
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((settings, rest)) = input.split_at_checked(SETTINGS_LEN) else { return };
    let Ok(settings) = Settings::arbitrary(&mut Unstructured::new(settings)) else { return };
    ignore_checksums(settings.mode % 8 < 6);
    if !settings.is_recipe() {
        readers_agree(&settings, rest);
    } else if let Ok(recipe) = Unstructured::new(rest).arbitrary() {
        damage_is_caught(&settings, recipe);
    }
});
