//! Hostile payloads for each method and transform, in a frame that is in order and has no checksum
//! to shield them. Every CPU path must give the same bytes or refuse the same block, whatever the
//! buffers held before, and stay within the memory that the header declares.
#![no_main]

use surprisal::frame::{BlockKind, Decoder, Inspector, RecordKind};
use surprisal::{Machine, Method, Op};
use surprisal_fuzz::support::forge::{self, FORGET, Header, KINDS};
use surprisal_fuzz::{
    Choices, Messages, Part, mutate_or_renew, only_method, pick, same_on_every_path, slowness,
};

/// A part's kind is that of a block, or one of these.
const FORGETS: u8 = KINDS.len() as u8;
const LEARNS_AFRESH: u8 = FORGETS + 1;
const LEARNS_ON: u8 = FORGETS + 2;

/// The method, its parameter, and then a [`Part`] for each block, with its content's length.
fn valid_input((choices, messages): (Choices, Messages)) -> Vec<u8> {
    let row = Method::ALL.iter().position(|&method| method == choices.method()).unwrap();
    let pieces = forge::pieces(choices.options(), &messages.contents(choices.slowness()));
    let parts = pieces.iter().map(|piece| Part {
        kind: KINDS.iter().position(|&kind| Some(kind) == piece.kind).unwrap_or(KINDS.len()) as u8,
        number: piece.content_len,
        bytes: piece.payload(),
    });
    let mut input = vec![row as u8, choices.parameter()];
    Part::write_all(&parts.collect::<Vec<_>>(), &mut input);
    input
}

/// A block or marker and its content's length. Its allocation ends where it does, so that the
/// sanitizer sees any read past the payload.
fn item(Part { kind, number, bytes }: Part<'_>) -> (Box<[u8]>, usize) {
    let (kind, len, payload) = match kind % 8 {
        FORGETS => return ([FORGET].into(), 0),
        LEARNS_AFRESH => (BlockKind::Fresh, bytes.len(), bytes),
        LEARNS_ON => (BlockKind::Carried, bytes.len(), bytes),
        kind => match pick(&KINDS, kind) {
            BlockKind::Stored => (BlockKind::Stored, bytes.len(), bytes),
            BlockKind::Run => (BlockKind::Run, number, bytes.get(..1).unwrap_or(&[0])),
            kind => (kind, number.max(bytes.len()), bytes),
        },
    };
    if len == 0 { ([FORGET].into(), 0) } else { (forge::block(kind, len, payload).into(), len) }
}

fn declared_memory(mut header: &[u8]) -> u64 {
    match Inspector::new().next_record(&mut header).unwrap().unwrap().kind {
        RecordKind::Header { memory, .. } => memory,
        other => unreachable!("{other:?} opens a frame"),
    }
}

/// Decodes each item into its own buffer, and tells how many were accepted.
fn decode(decoder: &mut Decoder, items: &[(Box<[u8]>, usize)], outs: &mut [Vec<u8>]) -> usize {
    let accepted = items.iter().zip(outs).position(|((item, len), out)| {
        let Ok(progress) = decoder.step(item, out, Op::Continue) else { return true };
        assert_eq!((progress.consumed, progress.produced), (item.len(), *len));
        false
    });
    accepted.unwrap_or(items.len())
}

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], len: usize, max_len: usize, seed: u32| {
    mutate_or_renew(data, len, max_len, seed, valid_input)
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[method, parameter], parts)) = input.split_first_chunk() else { return };
    let method = only_method().unwrap_or(pick(Method::ALL, method));
    let (mut left, mut transforms) = ((1200usize << 10) / slowness(method), false);
    let parts = Part::read_all(parts).take(64);
    let mut items: Vec<_> = parts
        .inspect(|part| transforms |= KINDS.get(usize::from(part.kind % 8)) == KINDS.last())
        .map(item)
        .take_while(|&(_, len)| left.checked_sub(len).map(|rest| left = rest).is_some())
        .collect();

    let longest = items.iter().map(|&(_, len)| len).max().unwrap_or(0);
    let mut header = Header { transforms, unit_log: 21, ..Header::new(method, longest) };
    if Inspector::new().next_record(&mut &Header { parameter, ..header }.bytes()[..]).is_ok() {
        header.parameter = parameter;
    }
    items.insert(0, (header.bytes().into(), 0));
    // Nothing is staged here, so the two blocks that the frame counts on are not the method's.
    let memory = declared_memory(&items[0].0) - (2 << header.block_log);

    same_on_every_path(|path| {
        let leftovers = [0, 0xff, 0x5a][path % 3];
        let mut outs: Vec<_> = items.iter().map(|&(_, len)| vec![leftovers; len]).collect();
        let (mut decoder, mut accepted) = (Decoder::new(), 0);
        let heap =
            allocation_counter::measure(|| accepted = decode(&mut decoder, &items, &mut outs));
        assert!(heap.bytes_max <= memory, "{heap:?} where {memory} bytes are declared");
        if path == 1 {
            // The scratch buffers now hold leftovers too, and perhaps half a table.
            decoder.reset();
            assert_eq!(decode(&mut decoder, &items, &mut outs), accepted);
        }
        outs.truncate(accepted);
        outs
    });
});
