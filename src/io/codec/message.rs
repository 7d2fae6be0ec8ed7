//! Messages over a byte stream.

use crate::codebook::Codebook;
use crate::error::Error;
use crate::frame;
use crate::io::pump::{Buffer, Room};
use crate::limits::Limits;
use crate::machine::{Machine, Op, Status};
use crate::options::Options;
use ::tokio_util::codec::{Decoder, Encoder};
use alloc::vec::Vec;
use bytes::{Buf, Bytes, BytesMut};
use std::io;

/// Codes each item as one message of a long frame, so that tables and models carry over from one
/// to the next. One item in is the same item out, the empty one included.
///
/// The wire is an ordinary stream with a flush after each item, so a peer may as well use a
/// `write::Encoder`. The codec itself writes no end marker, as tokio-util gives it no moment to:
/// a close between two messages is a clean end, and one inside a message is `UnexpectedEof`. With
/// [`Checksum::End`](crate::Checksum::End), nothing then checks the content.
///
/// Do not give it to `UdpFramed`. One lost datagram would end the stream, and `UdpFramed` would
/// then repeat the error for ever. [`PacketCodec`](super::PacketCodec) is made for that.
///
/// The [module](super) has an example.
#[derive(Debug)]
#[must_use]
pub struct Codec {
    encoder: frame::Encoder,
    decoder: frame::Decoder,
    max_item_len: usize,
    /// One step's output, in either direction.
    scratch: Buffer,
    /// The message being received.
    item: Vec<u8>,
    /// Whether bytes have arrived since the last message ended.
    underway: bool,
    failure: Option<Error>,
}

impl Codec {
    /// Makes a codec that sends with `options`, and receives whatever method the peer chose.
    pub fn new(options: impl Into<Options>) -> Self {
        let options = options.into();
        Self {
            decoder: options.codebook.iter().fold(frame::Decoder::new(), frame::Decoder::codebook),
            encoder: frame::Encoder::new(options),
            max_item_len: 8 << 20,
            scratch: Buffer::default(),
            item: Vec::new(),
            underway: false,
            failure: None,
        }
    }

    /// Caps an item's length before coding, in both directions. The default is 8 MiB.
    ///
    /// Sending a longer item fails and changes nothing. Receiving one ends the stream.
    pub fn max_item_len(self, bytes: usize) -> Self {
        Self { max_item_len: bytes, ..self }
    }

    /// Caps the decoder's memory, and its output over the whole connection.
    pub fn limits(self, limits: Limits) -> Self {
        Self { decoder: self.decoder.limits(limits), ..self }
    }

    /// Adds a codebook that the peer may send with. One given to [`new`](Self::new) is held already.
    pub fn codebook(self, codebook: &Codebook) -> Self {
        Self { decoder: self.decoder.codebook(codebook), ..self }
    }

    fn receive(&mut self, wire: &mut BytesMut) -> Result<Option<Bytes>, Error> {
        loop {
            // Many short messages may have come at once, so the wire's length says little.
            let room = self.scratch.offer(self.item.len());
            let (progress, ended) = self.decoder.step_message(wire, room, self.max_item_len)?;
            wire.advance(progress.consumed);
            self.underway |= progress.consumed > 0;
            self.scratch.keep(progress.produced);
            self.item.extend_from_slice(self.scratch.held());
            self.scratch.consume(progress.produced);
            if ended {
                self.underway = false;
                return Ok(Some(core::mem::take(&mut self.item).into()));
            }
            if progress.status == Status::NeedsInput {
                return Ok(None);
            }
        }
    }

    /// Runs `receive` unless an earlier one has failed.
    fn guarded(
        &mut self,
        receive: impl FnOnce(&mut Self) -> Result<Option<Bytes>, Error>,
    ) -> io::Result<Option<Bytes>> {
        let result = self.failure.take().map_or_else(|| receive(self), Err);
        Ok(result.inspect_err(|error| {
            self.item = Vec::new();
            self.failure = Some(error.clone());
        })?)
    }
}

impl Default for Codec {
    fn default() -> Self {
        Self::new(Options::default())
    }
}

impl Encoder<Bytes> for Codec {
    type Error = io::Error;

    fn encode(&mut self, item: Bytes, wire: &mut BytesMut) -> io::Result<()> {
        if item.len() > self.max_item_len {
            let refusal = Error::ItemLimit { limit: self.max_item_len };
            return Err(io::Error::new(io::ErrorKind::InvalidInput, refusal));
        }
        // An empty flush would be dropped otherwise. Other items open their message themselves.
        if item.is_empty() {
            self.encoder.begin_message();
        }
        let mut rest = &item[..];
        loop {
            let room = self.scratch.offer(rest.len());
            let progress = self.encoder.step(rest, room, Op::Flush)?;
            self.scratch.keep(progress.produced);
            wire.extend_from_slice(self.scratch.held());
            self.scratch.consume(progress.produced);
            rest = &rest[progress.consumed..];
            if progress.status == Status::Flushed {
                return Ok(());
            }
        }
    }
}

impl Decoder for Codec {
    type Item = Bytes;
    type Error = io::Error;

    fn decode(&mut self, wire: &mut BytesMut) -> io::Result<Option<Bytes>> {
        self.guarded(|codec| codec.receive(wire))
    }

    fn decode_eof(&mut self, wire: &mut BytesMut) -> io::Result<Option<Bytes>> {
        self.guarded(|codec| {
            let item = codec.receive(wire)?;
            // What came after the last message must then have been an end marker.
            if item.is_none() && codec.underway {
                codec.decoder.step(&[], &mut [0], Op::Finish)?;
            }
            Ok(item)
        })
    }
}
