//! Drives the tokio-util codec as `Framed` does, on input in any pieces.

use bytes::{Bytes, BytesMut};
use std::io;
use surprisal::Options;
use surprisal::codec::Codec;
use tokio_util::codec::{Decoder, Encoder};

/// The wire, and its length after each item.
pub fn send(options: impl Into<Options>, items: &[Vec<u8>]) -> (Vec<u8>, Vec<usize>) {
    let (mut codec, mut wire) = (Codec::new(options), BytesMut::new());
    let send_one = |item: &Vec<u8>| {
        codec.encode(Bytes::copy_from_slice(item), &mut wire).unwrap();
        wire.len()
    };
    let ends = items.iter().map(send_one).collect();
    (wire.into(), ends)
}

/// The items that arrive, and how the stream ends. The pieces' `lengths` repeat.
pub fn receive(
    codec: &mut Codec,
    mut wire: &[u8],
    lengths: &[usize],
) -> (Vec<Bytes>, io::Result<()>) {
    let (mut items, mut buffer) = (Vec::new(), BytesMut::new());
    let mut lengths = lengths.iter().cycle();
    loop {
        let closed = wire.is_empty();
        match if closed { codec.decode_eof(&mut buffer) } else { codec.decode(&mut buffer) } {
            Ok(Some(item)) => items.push(item),
            Ok(None) if closed => return (items, Ok(())),
            Ok(None) => {
                let len = wire.len().min(*lengths.next().unwrap());
                buffer.extend_from_slice(wire.split_off(..len).unwrap());
            }
            Err(error) => return (items, Err(error)),
        }
    }
}

/// One item in is the same item out. A cut keeps the whole items, and is an error inside one.
pub fn round_trip(options: &Options, items: &[Vec<u8>], lengths: &[usize], cut: usize) {
    let (wire, ends) = send(options, items);
    for cut in [wire.len(), cut % (wire.len() + 1)] {
        let (received, end) = receive(&mut Codec::default(), &wire[..cut], lengths);
        assert!(received == items[..ends.partition_point(|&end| end <= cut)], "cut at {cut}");
        let between = cut == 0 || ends.contains(&cut);
        assert_eq!(
            end.err().map(|error| error.kind()),
            (!between).then_some(io::ErrorKind::UnexpectedEof)
        );
    }
}
