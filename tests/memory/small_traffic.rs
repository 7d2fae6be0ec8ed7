//! Large buffers are given back when the traffic turns small.

use crate::support::pipe::{Event, Pipe};
use crate::test_data::text;
use allocation_counter::measure;
use std::io::{self, BufRead, Write};
use surprisal::{Error, Machine, Op, Progress, Status, read, write};

/// Has no buffers, so all that is counted is the adapter's.
struct PassThrough;

impl Machine for PassThrough {
    fn step(&mut self, input: &[u8], output: &mut [u8], op: Op) -> Result<Progress, Error> {
        let len = input.len().min(output.len());
        output[..len].copy_from_slice(&input[..len]);
        let status = match op {
            _ if len < input.len() => Status::NeedsOutput,
            Op::Continue => Status::NeedsInput,
            Op::Flush => Status::Flushed,
            Op::Finish => Status::Done,
        };
        Ok(Progress { consumed: len, produced: len, status })
    }

    fn reset(&mut self) {}
}

#[test]
fn a_writer_gives_its_buffer_back_but_not_between_large_writes() {
    let content = text(1 << 20, 1);
    let mut writer = write::Writer::with_machine(io::sink(), PassThrough);
    let mut send = |len: usize, times: usize| {
        measure(|| {
            (0..times).for_each(|_| writer.write_all(&content[..len]).and(writer.flush()).unwrap())
        })
    };
    let grown = send(content.len(), 1).bytes_current;
    for _ in 0..10 {
        assert_eq!(send(100, 10).bytes_total + send(content.len(), 1).bytes_total, 0);
    }
    let kept = grown + send(100, 100).bytes_current;
    assert!(grown > 200_000 && kept <= 4096, "{grown} bytes, and then {kept}");
}

#[test]
fn a_reader_gives_both_its_buffers_back() {
    let source = Pipe::smooth().holding(&text(2 << 20, 1));
    source.state().events = [vec![Event::Move(256 << 10); 4], vec![Event::Move(100); 999]].concat();
    let mut reader = read::Reader::with_machine(source, PassThrough);
    let mut read_up_to = |total: u64| {
        let heap = measure(|| {
            while reader.total_out() < total {
                let len = reader.fill_buf().unwrap().len();
                reader.consume(len);
            }
        });
        heap.bytes_current
    };
    let grown = read_up_to(1 << 20);
    let kept = grown + read_up_to((1 << 20) + 10_000);
    assert!(grown > 500_000 && kept <= 8192, "{grown} bytes, and then {kept}");
}

#[cfg(feature = "tokio-util")]
#[test]
fn a_codec_pair_gives_back_what_one_long_item_took() {
    use bytes::{Bytes, BytesMut};
    use surprisal::{Method, codec::Codec};
    use tokio_util::codec::{Decoder, Encoder};
    let (long, short) = (Bytes::from(text(1 << 20, 1).repeat(8)), Bytes::from(text(100, 2)));
    for (method, most) in [(Method::Bwt, 4 << 20), (Method::Huffman, 100 << 10)] {
        let mut pair = None;
        let heap = measure(|| {
            let (sender, receiver) = pair.insert((Codec::new(method), Codec::default()));
            for item in [&long].into_iter().chain([&short; 1000]) {
                let mut wire = BytesMut::new();
                sender.encode(item.clone(), &mut wire).unwrap();
                assert!(receiver.decode(&mut wire).unwrap().unwrap() == item);
            }
        });
        assert!(heap.bytes_current < most, "{method} keeps {} bytes", heap.bytes_current);
    }
}
