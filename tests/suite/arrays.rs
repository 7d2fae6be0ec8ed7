//! Blocks, flushes, buffers and seeks that cut through a number. The other files mostly send text,
//! which `numbers` codes as plain bytes.

use crate::support::*;
use crate::test_data::{Rng, arrays};
use std::io::{Cursor, Read, Seek, SeekFrom};
use surprisal::{Method, Options, Partition, compress, decompress, decompress_into, seek};

fn told(array: &arrays::Array) -> Options {
    Options::new(Method::Numbers).number_type(array.number_type.parse().unwrap())
}

#[test]
fn arrays_pass_through_every_adapter_in_blocks_that_split_numbers() {
    let (arrays, adapters) = (arrays::all(4000, 1), Adapter::all());
    for turn in 0..arrays.len().max(adapters.len()) {
        let (array, adapter) = (&arrays[turn % arrays.len()], adapters[turn % adapters.len()]);
        let options = if turn % 2 == 0 { told(array) } else { Method::Numbers.into() };
        let options = options.partition(Partition::fixed(5003).unwrap());
        let (wire, schedule) = (compress(&array.bytes, &options), Schedule::ragged());
        assert!(wire.len() < array.bytes.len() * 9 / 10, "{}", array.name);
        assert_same(&encoder(adapter, &options, &schedule).run(&array.bytes).unwrap(), &wire);
        assert_same(&decoder(adapter, &schedule).run(&wire).unwrap(), &array.bytes);
    }
}

#[test]
fn a_flush_inside_a_number_costs_about_what_one_between_numbers_does() {
    for array in arrays::all(12_000, 2) {
        let size = array.bytes.len() / 12_000;
        for options in [told(&array), Method::Numbers.into()] {
            let flushed_at = |cut: usize| {
                let (front, back) = array.bytes.split_at(cut);
                let (wire, _) = flushed_frame(&options, &[front, back]);
                assert_same(&decompress(&wire).unwrap(), &array.bytes);
                wire.len()
            };
            let between = flushed_at(6000 * size);
            for inside in 1..size {
                let len = flushed_at(6000 * size + inside);
                let most = between + between / 20 + 100;
                assert!(len < most, "{}, {inside}, {options:?}: {len} for {between}", array.name);
            }
        }
    }
}

#[test]
fn numbers_are_decoded_to_any_address() {
    for array in arrays::all(3000, 3) {
        let (wire, len) = (compress(&array.bytes, told(&array)), array.bytes.len());
        let mut room = vec![0; len + 8];
        for start in 0..8 {
            room.fill(0x5a);
            assert_eq!(decompress_into(&wire, &mut room[start..][..len]), Ok(len));
            assert_same(&room[start..][..len], &array.bytes);
        }
    }
}

#[test]
fn any_range_is_found_by_seeking() {
    let content: Vec<u8> = arrays::all(30_000, 4).into_iter().flat_map(|it| it.bytes).collect();
    assert!(content.len() > 2 << 20, "it takes several units");
    let wire = compress(&content, Options::new(Method::Numbers).seekable(true));
    let (mut file, mut rng) = (seek::Decoder::new(Cursor::new(wire)).unwrap(), Rng(4));
    for _ in 0..8 {
        let (start, mut range) = (rng.below(content.len() - 70_001), vec![0; 70_001]);
        file.seek(SeekFrom::Start(start as u64)).unwrap();
        file.read_exact(&mut range).unwrap();
        assert_same(&range, &content[start..][..range.len()]);
    }
}
