//! One-byte and vectored calls need no buffer around the adapter, and its own does not show.

use crate::support::adapters::AnyMachine;
use crate::support::pipe::{Event, Injected, Pipe};
use crate::support::*;
use crate::test_data::text;
use std::io::{ErrorKind, IoSlice, IoSliceMut, Read, Write};
use surprisal::deflate::GzipEncoder;
use surprisal::zip::{self, Entry};
use surprisal::{Error, Machine, Method, Op, Options, Status, compress, frame, read, write};

/// The length of a bare machine's output after each byte, up to the one that fails or ends it.
fn output_after_each_byte(mut machine: AnyMachine, input: &[u8]) -> Vec<usize> {
    let (mut lengths, mut total, mut output) = (Vec::new(), 0, vec![0; 1 << 18]);
    for mut byte in input.chunks(1) {
        loop {
            let Ok(progress) = machine.step(byte, &mut output, Op::Continue) else {
                return lengths;
            };
            (byte, total) = (&byte[progress.consumed..], total + progress.produced);
            match progress.status {
                Status::NeedsOutput => {}
                Status::Done => return [lengths, vec![total]].concat(),
                _ => break,
            }
        }
        lengths.push(total);
    }
    lengths
}

#[test]
fn each_byte_written_has_its_effect_at_once() {
    let (content, options) = (text(140_000, 1), small_blocks(Method::default()));
    let messages = flushed_frame(&options, &[&content[..30], &content[30..5000]]).0;
    let followed = [&messages[..], b"other data"].concat();
    let cases: [(&dyn Fn() -> AnyMachine, &[u8]); 5] = [
        (&|| Box::new(frame::Encoder::default()), &content),
        (&|| Box::new(frame::Encoder::new(Options::default().content_size(3000))), &content),
        (&|| Box::new(GzipEncoder::new()), &content),
        (&|| Box::new(frame::Decoder::new()), &messages),
        (&|| Box::new(frame::Decoder::new().single_frame()), &followed),
    ];
    for (machine, input) in cases {
        let expected = output_after_each_byte(machine(), input);
        for &adapter in Adapter::PUSHERS {
            let mut session = Session::new(adapter, machine(), &Schedule::smooth());
            for (at, &output_len) in expected.iter().enumerate() {
                session.feed(&input[at..][..1]).unwrap();
                assert_eq!(session.adapter.common().totals(), (at as u64 + 1, output_len as u64));
            }
            if let Some(refused) = input[expected.len()..].get(..1) {
                let error = session.feed(refused).unwrap_err();
                assert_is!(cause(&error), Error::SizeMismatch { .. } | Error::Finished);
            }
        }
    }
}

#[test]
fn single_bytes_are_neither_lost_nor_reordered_by_other_calls() {
    let content = text(9000, 1);
    let (wire, _) = flushed_frame(Method::default(), &[&content[..4000], &content[4000..]]);
    let schedule =
        Schedule { lengths: vec![1, 1, 1, 2, 600, 1, 1, 1500, 1], ..Schedule::trickle() };
    for &adapter in Adapter::PUSHERS {
        let mut session = encoder(adapter, Method::default(), &schedule);
        session.feed(b"dropped by the reset").unwrap();
        session.reset();
        for message in [&content[..4000], &content[4000..]] {
            session.feed(message).and_then(|()| session.flush()).unwrap();
        }
        assert_same(&session.run(b"").unwrap(), &wire);
    }
}

#[test]
fn a_zip_entry_takes_single_bytes_up_to_its_declared_size() {
    let content = text(70_000, 1);
    for entry in [Entry::file("a"), Entry::file("a").deflate()] {
        let entry = entry.size(content.len() as u64);
        let [whole, in_bytes] = [content.len(), 1].map(|piece_len| {
            let mut zip = zip::Writer::new(Vec::new());
            let mut writer = zip.start(&entry).unwrap();
            for half in content.chunks(35_000) {
                half.chunks(piece_len).for_each(|piece| writer.write_all(piece).unwrap());
                writer.flush().unwrap();
            }
            writer.finish().and_then(|()| zip.finish()).unwrap()
        });
        assert_same(&in_bytes, &whole);

        let mut zip = zip::Writer::new(Vec::new());
        let mut writer = zip.start(&entry.size(10)).unwrap();
        assert_eq!(content.chunks(1).position(|byte| writer.write(byte).is_err()), Some(10));
    }
}

#[test]
fn a_vectored_write_takes_every_slice() {
    let content = text(200_000, 1);
    for len in [100, content.len()] {
        let slices = [&[][..], &content[..4], &[], &content[4..len]].map(IoSlice::new);
        for &adapter in Adapter::PUSHERS {
            let sink = Pipe::smooth();
            let mut pusher = adapter.pusher(&sink, frame::Encoder::default());
            assert_eq!(pusher.write_vectored(&slices).unwrap(), len);
            assert_eq!(pusher.write_vectored(&slices[..1]).unwrap(), 0);
            pusher.try_finish().unwrap();
            assert_same(&sink.contents(), &compress(&content[..len], Method::default()));
        }
    }
}

#[test]
fn an_error_between_two_slices_waits_for_the_next_call() {
    let wire = compress(b"content", Method::default());
    for &adapter in Adapter::PUSHERS {
        let sink = Pipe::new(&[Event::Fail, Event::Move(99), Event::Move(99), Event::Move(99)]);
        let mut pusher = adapter.pusher(&sink, frame::Decoder::new());
        assert_eq!(pusher.write_vectored(&[IoSlice::new(&wire); 2]).unwrap(), wire.len());
        assert!(pusher.write(&wire).unwrap_err().get_ref().unwrap().is::<Injected>());
        pusher.write_all(&wire).and_then(|()| pusher.try_finish()).unwrap();
        assert_eq!(sink.contents(), b"contentcontent");
    }
}

#[test]
fn a_vectored_write_to_a_zip_entry_takes_all_that_the_entry_has_room_for() {
    let content = text(100, 1);
    let slices = [&content[..4], &[], &content[4..], b"too much"].map(IoSlice::new);
    for entry in [Entry::file("a"), Entry::file("a").deflate()] {
        let mut zip = zip::Writer::new(Vec::new());
        let mut writer = zip.start(&entry.size(100).crc32(crc32fast::hash(&content))).unwrap();
        assert_eq!(writer.write_vectored(&slices).unwrap(), 100);
        writer.finish().unwrap();
    }
}

#[test]
fn a_vectored_read_fills_every_slice() {
    let content = text(50_000, 1);
    let wire = compress(&content, Method::default());
    for &adapter in Adapter::PULLERS {
        #[cfg(feature = "tokio")]
        if adapter == Adapter::TokioBufRead {
            continue; // tokio has no vectored read.
        }
        let mut puller = adapter.puller(&Pipe::smooth().holding(&wire), frame::Decoder::new());
        let (mut head, mut body) = ([0; 4], vec![0; 40_000]);
        let mut slices = [&mut [][..], &mut head, &mut body].map(IoSliceMut::new);
        assert_eq!(puller.read_vectored(&mut slices).unwrap(), 40_004);
        assert_same(&[&head[..], &body].concat(), &content[..40_004]);
        assert_eq!(puller.totals().1, 40_004);
    }
}

#[test]
fn read_exact_crosses_the_buffer_and_knows_the_end() {
    let content = text(10_001, 1);
    let wire = compress(&content, Method::default());
    let (mut decoder, mut word) = (read::Decoder::new(&wire[..]), [0; 5]);
    for expected in content.chunks_exact(5) {
        decoder.read_exact(&mut word).unwrap();
        assert_eq!(word, expected);
    }
    assert_eq!(decoder.read_exact(&mut word).unwrap_err().kind(), ErrorKind::UnexpectedEof);
}

const SLICES: [&[u8]; 2] = [b"head", b" and body"];

#[test]
fn the_uncoded_direction_forwards_vectored_calls() {
    let mut reader = read::Decoder::new(std::io::Cursor::new(Vec::new()));
    assert_eq!(reader.write_vectored(&SLICES.map(IoSlice::new)).unwrap(), 13);

    let mut writer = write::Decoder::new(std::io::Cursor::new(SLICES.concat()));
    let (mut head, mut body) = ([0; 4], [0; 9]);
    let mut slices = [&mut head[..], &mut body].map(IoSliceMut::new);
    assert_eq!(writer.read_vectored(&mut slices).unwrap(), 13);
}

#[cfg(feature = "tokio")]
#[tokio::test]
async fn tokio_is_told_of_vectored_writes() {
    use surprisal::tokio::{bufread, write};
    use tokio::io::{AsyncWrite, AsyncWriteExt};
    async fn assert_vectored(mut writer: impl AsyncWrite + Unpin) {
        assert!(writer.is_write_vectored());
        assert_eq!(writer.write_vectored(&SLICES.map(IoSlice::new)).await.unwrap(), 13);
    }
    assert_vectored(write::Encoder::new(Pipe::smooth(), Method::default())).await;
    assert_vectored(bufread::Decoder::new(std::io::Cursor::new(Vec::new()))).await;
    assert!(!bufread::Decoder::new(Pipe::smooth()).is_write_vectored());
    let mut zip = zip::tokio::Writer::new(Pipe::smooth());
    assert_vectored(zip.start(&Entry::file("a")).await.unwrap()).await;
}

#[cfg(feature = "futures-io")]
#[test]
fn futures_forwards_vectored_calls() {
    use futures::io::{AsyncReadExt, AsyncWriteExt, Cursor};
    use surprisal::futures::{bufread, write};
    futures::executor::block_on(async {
        let slices = SLICES.map(IoSlice::new);
        let mut reader = bufread::Decoder::new(Cursor::new(Vec::new()));
        assert_eq!(reader.write_vectored(&slices).await.unwrap(), 13);
        let mut zip = zip::futures::Writer::new(Pipe::smooth());
        let mut entry = zip.start(&Entry::file("a")).await.unwrap();
        assert_eq!(entry.write_vectored(&slices).await.unwrap(), 13);

        let mut writer = write::Decoder::new(Cursor::new(SLICES.concat()));
        let (mut head, mut body) = ([0; 4], [0; 9]);
        let mut slices = [&mut head[..], &mut body].map(IoSliceMut::new);
        assert_eq!(writer.read_vectored(&mut slices).await.unwrap(), 13);
    });
}
