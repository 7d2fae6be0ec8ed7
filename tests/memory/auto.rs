//! `auto` holds several coders, and a stream decides how often it moves between them.

use crate::support::forge::{self, FORGET, Header, Tally};
use crate::support::hostile::greediest;
use crate::test_data::{arrays, random, skewed, text};
use crate::{drain, memory_needed};
use allocation_counter::measure;
use std::io::{self, Write};
use surprisal::frame::BlockKind;
use surprisal::{Method, bufread, compress, write};

#[test]
fn mixed_content_stays_within_the_memory_that_the_manual_states() {
    let mut content = [text(300_000, 1), random(300_000, 2), skewed(300_000, 3)].concat();
    arrays::all(40_000, 4).into_iter().for_each(|array| content.extend(array.bytes));
    let encoding = measure(|| {
        let mut encoder = write::Encoder::new(io::sink(), Method::Auto);
        content.chunks(50_000).for_each(|piece| encoder.write_all(piece).unwrap());
        encoder.finish().unwrap();
    });
    assert!(encoding.bytes_max < 32 << 20, "{encoding:?}");

    let wire = compress(&content, Method::Auto);
    let decoding = measure(|| {
        assert_eq!(drain(bufread::Decoder::new(&wire[..])).unwrap(), content.len() as u64)
    });
    assert!(decoding.bytes_max <= memory_needed(&wire), "{decoding:?}");
    assert!(memory_needed(&wire) < 20 << 20);
}

/// Tables that are made anew at each switch would show as bytes allocated.
#[test]
fn a_switch_at_every_block_rebuilds_nothing() {
    let content = [vec![b'a'; 511], vec![b'b']].concat();
    let tagged = [Method::Huffman, Method::Rans, Method::Bwt, Method::Numbers].map(|method| {
        let pieces = forge::pieces(method, &[&content]);
        let payload = [&[Header::new(method, 0).id], pieces[0].payload()].concat();
        forge::block(BlockKind::Fresh, content.len(), &payload)
    });
    let by_lz = forge::pieces(Method::Lz, &[&content]).remove(0).bytes;
    let (round, rounds) = ([by_lz, tagged.concat(), vec![FORGET]].concat(), 400);
    let whole = content.repeat(5 * rounds);
    let wire =
        [greediest(Method::Auto).bytes(), round.repeat(rounds), forge::end(Tally::of(&whole))]
            .concat();

    let heap = measure(|| {
        assert_eq!(drain(bufread::Decoder::new(&wire[..])).unwrap(), whole.len() as u64)
    });
    assert!(heap.bytes_max < 1 << 20, "{heap:?}");
    assert!(heap.bytes_total < (1 << 20) + 100 * whole.len() as u64, "{heap:?}");
}
