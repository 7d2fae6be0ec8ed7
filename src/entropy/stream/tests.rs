use super::head::{Coder, Head};
use super::*;
use crate::cpu::Cpu;
use crate::entropy::{Form, PAYLOAD_SLACK, Start};
use crate::error::Damage;
use crate::partition::Block;
use crate::test_data::{random, samples, text};
use alloc::{vec, vec::Vec};

const SMALLEST: Margins = Margins { coding: 0, rans: 0 };

fn pair(margins: Margins) -> (StreamEncoder, StreamDecoder) {
    (StreamEncoder::new(Cpu::best(), margins), StreamDecoder::new(Cpu::best()))
}

fn prepare(encoder: &mut StreamEncoder, slot: usize, content: &[u8]) -> Vec<u8> {
    let mut wire = vec![0xa5; content.len() + 2 * PAYLOAD_SLACK];
    let len = encoder.prepare(slot, Block::new(content), &mut wire).unwrap();
    wire[..len].to_vec()
}

fn assert_arrives(decoder: &mut StreamDecoder, slot: usize, mut wire: &[u8], content: &[u8]) {
    let mut back = vec![0x5a; content.len()];
    decoder.decode(slot, &mut wire, &mut back).unwrap();
    assert!(back == content && wire.is_empty(), "{} bytes", content.len());
}

fn head(mut wire: &[u8], content: &[u8]) -> (Form, Coder) {
    let head = Head::read(&mut wire, content.len()).unwrap();
    (head.form, head.coder)
}

fn mostly_zeros(len: usize) -> Vec<u8> {
    random(len, 1).into_iter().map(|byte| byte.saturating_sub(250)).collect()
}

#[test]
fn any_bytes_arrive_and_grow_by_one_byte_at_most() {
    let (mut encoder, mut decoder) = pair(SMALLEST);
    for len in (0..70).chain([255, 256, 1023, 1024, 2047, 2048, 4096, 70_000]) {
        for (slot, (name, content)) in samples(len).iter().enumerate() {
            let wire = prepare(&mut encoder, slot % 3, content);
            encoder.commit();
            assert!(wire.len() <= len + usize::from(len > 0), "{name}, {len}");
            assert_arrives(&mut decoder, slot % 3, &wire, content);
        }
    }
}

#[test]
fn each_content_gets_the_form_that_suits_it() {
    let margins = Margins { coding: 16, rans: 16 };
    let form = |content: &[u8]| head(&prepare(&mut pair(margins).0, 0, content), content);
    assert_eq!(form(&random(9000, 1)).0, Form::Stored);
    assert_eq!(form(&[7; 9000]).0, Form::Run);
    assert_eq!(form(&text(9000, 1)), (Form::Coded(Start::Fresh), Coder::Huffman));
    assert_eq!(form(&mostly_zeros(9000)), (Form::Coded(Start::Fresh), Coder::Rans));
}

#[test]
fn only_a_committed_table_is_carried() {
    for content in [text(3000, 1), mostly_zeros(3000)] {
        let (mut encoder, mut decoder) = pair(Margins { coding: 0, rans: 32 });
        prepare(&mut encoder, 1, &content);
        for start in [Start::Fresh, Start::Carried] {
            let wire = prepare(&mut encoder, 1, &content);
            encoder.commit();
            assert_eq!(head(&wire, &content).0, Form::Coded(start));
            assert_arrives(&mut decoder, 1, &wire, &content);
        }
        assert_eq!(
            head(&prepare(&mut encoder, 0, &content), &content).0,
            Form::Coded(Start::Fresh)
        );
        encoder.forget();
        assert_eq!(
            head(&prepare(&mut encoder, 1, &content), &content).0,
            Form::Coded(Start::Fresh)
        );
    }
}

#[test]
fn a_stream_needs_no_more_room_than_it_takes() {
    for (_, content) in samples(5000) {
        let wire = prepare(&mut pair(SMALLEST).0, 0, &content);
        let mut tight = vec![0; wire.len()];
        let write = |out: &mut [u8]| pair(SMALLEST).0.prepare(0, Block::new(&content), out);
        assert_eq!(write(&mut tight[1..]), None);
        assert_eq!((write(&mut tight), &tight), (Some(wire.len()), &wire));
    }
}

#[test]
fn bad_heads_are_refused() {
    let decode = |mut wire: &[u8]| pair(SMALLEST).1.decode(0, &mut wire, &mut [0; 4]);
    for cut in [&[][..], &[0, 1, 2, 3], &[1], &[2 + (3 << 2), 0, 0]] {
        assert_eq!(decode(cut), Err(head::CUT_SHORT));
    }
    let too_long = Damage("a coded stream is no shorter than its content");
    assert_eq!(decode(&[2 + (4 << 2), 0, 0, 0, 0]), Err(too_long));
    assert_eq!(decode(&[3]), Err(Damage("a block reuses a table, and there is none")));
}
