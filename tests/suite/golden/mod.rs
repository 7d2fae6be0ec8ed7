//! Files that a release wrote must decode for good. If one fails here, the decoder is wrong.
//!
//! Nothing here compares an encoder's bytes, since encoders may get better.

mod arrays;
mod content;
mod coverage;
mod files;
mod list;

use crate::support::{Adapter, Schedule, Session, assert_same, pipe::Event};
use files::{codebooks, records, streams};
use list::Stream;
use std::io::{Cursor, Read, Seek, SeekFrom};
use std::process::Command;
use surprisal::frame::{Decoder, RecordKind};
use surprisal::{Codebook, Method, decompress_with, packet, seek};

impl Stream {
    fn messages(&self) -> impl Iterator<Item = &[u8]> {
        let kept = self.frames.iter().filter(|f| f.is_flushed || !f.messages[0].is_empty());
        kept.flat_map(|frame| &frame.messages).map(Vec::as_slice)
    }

    fn content(&self) -> Vec<u8> {
        self.messages().collect::<Vec<_>>().concat()
    }
}

fn decoder(codebooks: &[Codebook]) -> Decoder {
    codebooks.iter().fold(Decoder::new(), Decoder::codebook)
}

#[test]
fn streams_decode_at_once() {
    let codebooks = codebooks();
    for (wire, stream) in streams(&codebooks) {
        assert_same(&decompress_with(&wire, decoder(&codebooks)).unwrap(), &stream.content());
    }
}

/// A blocking caller would keep most of these short streams to itself, but a task does not.
#[cfg(feature = "parallel")]
#[test]
fn streams_decode_on_the_workers() {
    use std::sync::{Arc, mpsc};
    use std::task::{Context, Poll, Wake, Waker};
    use std::thread::{self, ThreadId};
    use surprisal::{Machine, Op, Status};

    struct Reporter(mpsc::Sender<ThreadId>);
    impl Wake for Reporter {
        fn wake(self: Arc<Self>) {
            let _ = self.0.send(thread::current().id());
        }
    }
    let (sender, wakes) = mpsc::channel();
    let (waker, codebooks) = (Waker::from(Arc::new(Reporter(sender))), codebooks());
    let (mut room, mut wakes_by_workers) = (vec![0; 1 << 20], 0);
    for (wire, stream) in streams(&codebooks) {
        let (mut machine, mut rest) = (decoder(&codebooks).threads(2), &wire[..]);
        let (mut cx, mut content) = (Context::from_waker(&waker), Vec::new());
        loop {
            let Poll::Ready(step) = machine.poll_step(&mut cx, rest, &mut room, Op::Finish) else {
                wakes_by_workers += usize::from(wakes.recv().unwrap() != thread::current().id());
                continue;
            };
            let step = step.unwrap();
            rest = &rest[step.consumed..];
            content.extend_from_slice(&room[..step.produced]);
            if step.status == Status::Done {
                break;
            }
        }
        assert_same(&content, &stream.content());
    }
    assert!(wakes_by_workers > 0, "no worker ran");
}

#[test]
fn streams_decode_in_small_pieces() {
    let schedule = Schedule {
        events: vec![Event::Move(1), Event::Stall, Event::Move(2), Event::Move(61)],
        lengths: vec![1, 7, 4099],
    };
    let codebooks = codebooks();
    for ((wire, stream), adapter) in streams(&codebooks).zip(Adapter::all().into_iter().cycle()) {
        let mut session = Session::new(adapter, decoder(&codebooks), &schedule);
        assert_same(&session.run(&wire).unwrap(), &stream.content());
    }
}

#[test]
fn streams_decode_from_the_back_by_seeking() {
    let codebooks = codebooks();
    for (wire, stream) in streams(&codebooks) {
        let content = stream.content();
        let mut file = seek::Decoder::with_machine(Cursor::new(wire), decoder(&codebooks)).unwrap();
        assert_eq!(file.content_len(), content.len() as u64);
        for (number, expected) in content.chunks(700_001).enumerate().rev() {
            let mut piece = vec![0; expected.len()];
            file.seek(SeekFrom::Start(number as u64 * 700_001)).unwrap();
            file.read_exact(&mut piece).unwrap();
            assert_same(&piece, expected);
        }
    }
}

/// A reader that could not use the index would walk through the blocks, and meet the damage.
#[test]
fn the_index_leads_past_a_damaged_unit() {
    let (mut wire, stream) = streams(&[]).find(|(_, stream)| stream.name == "index.sur").unwrap();
    wire[20..200].fill(0xfc);
    let (mut file, mut tail) = (seek::Decoder::new(Cursor::new(wire)).unwrap(), Vec::new());
    file.seek(SeekFrom::Start(1 << 20)).unwrap();
    file.read_to_end(&mut tail).unwrap();
    assert_same(&tail, &stream.content()[1 << 20..]);
}

#[cfg(feature = "tokio-util")]
#[test]
fn messages_keep_their_ends() {
    use surprisal::codec::Codec;
    use tokio_util::codec::Decoder;

    let codebooks = codebooks();
    for (wire, stream) in streams(&codebooks) {
        let mut codec = codebooks.iter().fold(Codec::default(), Codec::codebook);
        let mut wire = wire[..].into();
        for message in stream.messages() {
            assert_same(&codec.decode(&mut wire).unwrap().unwrap(), message);
        }
        assert_eq!(codec.decode_eof(&mut wire).unwrap(), None);
    }
}

#[test]
fn packets_decode_in_any_order() {
    let mut out = vec![0; packet::MAX_CONTENT];
    for codebook in codebooks() {
        let (mut decoder, packets) = (packet::Decoder::new(&codebook), files::packets(&codebook));
        let contents = list::packets(codebook.method());
        assert_eq!(packets.len(), contents.len());
        for (packet, content) in packets.iter().zip(&contents).rev() {
            let len = decoder.decode(packet, &mut out).unwrap();
            assert_same(&out[..len], content);
        }
    }
}

/// The methods that `spec_decoder.py` has.
const IN_PYTHON: &[Method] =
    &[Method::Stored, Method::Huffman, Method::Rans, Method::Lz, Method::Numbers, Method::Auto];

fn decode_in_python(name: &str) -> Vec<u8> {
    let names = ["../spec_decoder.py", name, "huffman.book", "rans.book", "lz.book", "auto.book"];
    let output = Command::new("python3").args(names.map(files::path)).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

#[test]
#[ignore = "needs Python"]
fn the_decoder_written_from_the_pages_agrees() {
    let (codebooks, mut seen) = (codebooks(), Vec::new());
    for (wire, stream) in streams(&codebooks) {
        let method = |record: &surprisal::frame::Record| match record.kind {
            RecordKind::Header { method, .. } | RecordKind::Block { method, .. } => Some(method),
            _ => None,
        };
        let methods: Vec<_> = records(&wire).iter().filter_map(method).collect();
        if methods.iter().all(|method| IN_PYTHON.contains(method)) {
            assert_same(&decode_in_python(&stream.name), &stream.content());
            seen.extend(methods);
        }
    }
    assert!(IN_PYTHON.iter().all(|method| seen.contains(method)));
    for method in codebooks.iter().map(Codebook::method).filter(|it| IN_PYTHON.contains(it)) {
        let content = list::packets(method).concat();
        assert_same(&decode_in_python(&format!("{method}.packets")), &content);
    }
}
