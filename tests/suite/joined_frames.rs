//! What follows a frame: another one, other data, or junk.

use crate::support::pipe::Pipe;
use crate::support::*;
use crate::test_data::text;
use std::io::ErrorKind;
use surprisal::{Error, Method, compress, frame};

#[test]
fn joined_frames_decode_to_joined_content() {
    let (mut wire, mut content) = (Vec::new(), Vec::new());
    for (seed, &method) in Method::ALL.iter().chain(Method::ALL.iter().rev()).enumerate() {
        for part in [text(400, seed as u64), Vec::new(), text(60, 0)] {
            wire.extend(compress(&part, method));
            content.extend(part);
        }
    }
    for adapter in Adapter::all() {
        assert_same(&decoder(adapter, &Schedule::ragged()).run(&wire).unwrap(), &content);
    }
}

#[test]
fn a_single_frame_decoder_takes_no_byte_past_its_frame() {
    let content = text(300, 1);
    for (method, adapter) in matrix(&Adapter::all()) {
        let wire = compress(&content, method);
        for schedule in [Schedule::smooth(), Schedule::trickle()] {
            let mut session =
                Session::new(adapter, frame::Decoder::new().single_frame(), &schedule);
            let fed = session.feed(&wire.repeat(2));
            if Adapter::PUSHERS.contains(&adapter) {
                assert_eq!(cause(&fed.unwrap_err()), &Error::Finished);
            } else if adapter != Adapter::Read {
                assert_eq!(session.pipe.state().consumed, wire.len());
            }
            session.end().unwrap();
            assert_eq!(session.output(), content);
            assert_eq!(session.adapter.common().totals().0, wire.len() as u64);
        }
    }
}

#[test]
fn junk_fails_at_its_first_wrong_byte_without_waiting() {
    let wire = compress(b"content", Method::default());
    for adapter in Adapter::all() {
        for right_bytes in 0..3 {
            let mut session = decoder(adapter, &Schedule::smooth());
            let mut result = session.feed(&[&wire, &wire[..right_bytes], b"?"].concat());
            if result.is_ok() && Adapter::PUSHERS.contains(&adapter) {
                result = session.flush();
            }
            let end = wire.len() as u64;
            assert_is!(cause(&result.unwrap_err()), &Error::NotAFrame { offset, .. } if offset == end);
            assert_eq!(session.output(), b"content");
        }
    }
}

#[test]
fn other_formats_are_named() {
    let starts: [(&[u8], _); 3] =
        [(b"\x1f\x8b\x08\0", "gzip"), (b"\x28\xb5\x2f\xfd\0", "zstd"), (b"PK\x03\x04\x14", "ZIP")];
    for adapter in Adapter::all() {
        for (start, name) in starts {
            let (_, error) = salvage(adapter, start);
            assert_eq!(error.kind(), ErrorKind::InvalidData);
            assert_is!(cause(&error), &Error::ForeignFormat { format, offset: 0, .. } if format == name);
        }
    }
}

#[test]
fn finish_checks_the_end_marker_after_an_exact_read() {
    let content = text(300, 1);
    for (method, adapter) in matrix(Adapter::PULLERS) {
        let whole = compress(&content, method);
        let mut damaged = whole.clone();
        *damaged.last_mut().unwrap() ^= 1;
        for (wire, expected) in [
            (&whole[..], Ok(())),
            (&whole[..whole.len() - 1], Err(ErrorKind::UnexpectedEof)),
            (&damaged[..], Err(ErrorKind::InvalidData)),
        ] {
            let mut puller = adapter.puller(&Pipe::smooth().holding(wire), frame::Decoder::new());
            let mut read = vec![0; content.len()];
            puller.read_exact(&mut read[..299]).unwrap();
            assert_eq!(puller.try_finish().unwrap_err().kind(), ErrorKind::InvalidInput);
            puller.read_exact(&mut read[299..]).unwrap();
            assert_eq!(read, content);
            assert_eq!(puller.try_finish().map_err(|error| error.kind()), expected);
        }
    }
}
