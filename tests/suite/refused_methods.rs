//! A receiver that names its methods refuses any other at the header, however it reads.

use crate::support::properties::verdict;
use crate::support::*;
use std::io::Cursor;
use surprisal::seek::{self, Piece, Recovery};
use surprisal::{Error, Limits, Method, Options, compress, decompress_with};

const ONLY_HUFFMAN: Limits = Limits::new().methods(&[Method::Huffman]);

#[track_caller]
fn assert_refuses_mix(error: &Error, at: usize) {
    assert_is!(error, Error::MethodRefused { name: "mix", offset, .. } if *offset == at as u64);
    assert!(error.to_string().contains("Limits::methods"), "{error}");
}

#[test]
fn exactly_the_named_methods_are_accepted() {
    for method in methods() {
        let wire = compress(b"abracadabra", method);
        let others: Vec<_> = Method::ALL.iter().copied().filter(|&other| other != method).collect();
        assert!(decompress_with(&wire, Limits::new().methods(&[method])).is_ok());
        for accepted in [&others[..], &[]] {
            let refusal = decompress_with(&wire, Limits::new().methods(accepted));
            assert_is!(refusal, Err(Error::MethodRefused { name, .. }) if name.parse() == Ok(method));
        }
    }
}

#[test]
fn every_adapter_refuses_at_the_header_after_the_frames_before() {
    let accepted = compress(b"welcome", Method::Huffman);
    let wire = [&accepted[..], &hostile::greediest(Method::Mix).bytes()].concat();
    for adapter in Adapter::all() {
        let (content, error) = verdict(&wire, ONLY_HUFFMAN.into(), adapter, &Schedule::smooth());
        assert_eq!(content, b"welcome");
        assert_refuses_mix(&error.unwrap(), accepted.len());
    }
}

#[test]
fn seeking_refuses_on_opening_and_recovery_on_arrival() {
    for seekable in [false, true] {
        let [first, second] = [Method::Huffman, Method::Mix]
            .map(|method| compress(b"abracadabra", Options::new(method).seekable(seekable)));
        let wire = [&first[..], &second].concat();
        let error = seek::Decoder::with_limits(Cursor::new(&wire), ONLY_HUFFMAN).unwrap_err();
        assert_refuses_mix(cause(&error), first.len());

        let mut recovery = Recovery::with_machine(Cursor::new(&wire), ONLY_HUFFMAN.into()).unwrap();
        assert_is!(recovery.next_piece(), Ok(Some(Piece::Intact { .. })));
        assert_refuses_mix(cause(&recovery.next_piece().unwrap_err()), first.len());
    }
}

#[cfg(feature = "tokio-util")]
#[test]
fn the_codec_refuses_too() {
    use tokio_util::codec::Decoder;
    let mut wire = bytes::BytesMut::from(&hostile::greediest(Method::Mix).bytes()[..]);
    let error = surprisal::codec::Codec::default().limits(ONLY_HUFFMAN).decode(&mut wire);
    assert_refuses_mix(cause(&error.unwrap_err()), 0);
}
