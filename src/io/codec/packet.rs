//! Messages in datagrams.

use crate::bits::scratch;
use crate::codebook::Codebook;
use crate::error::Error;
use crate::packet::{self, MAX_CONTENT, MAX_OVERHEAD};
use ::tokio_util::codec::{Decoder, Encoder};
use alloc::vec::Vec;
use bytes::{Bytes, BytesMut};
use core::fmt;
use std::io;

/// Codes each item as one [`packet`], which stands alone, for `UdpFramed` and its like.
///
/// A datagram that is cut, damaged or foreign gives one error, and the next is read as usual. An
/// empty datagram gives nothing, since tokio-util does not show it to a codec; an empty item is
/// not sent as one.
///
/// It takes all the bytes at hand for one packet, so it cannot read a byte stream. Use
/// [`Codec`](super::Codec) there.
///
/// ```
/// use bytes::Bytes;
/// use futures::{SinkExt, StreamExt};
/// use surprisal::{Codebook, Method, codec::PacketCodec};
/// use tokio::net::UdpSocket;
/// use tokio_util::udp::UdpFramed;
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> std::io::Result<()> {
/// let codebook = Codebook::train(Method::Huffman, ["door closed", "door opened"])?;
/// let socket = UdpSocket::bind("127.0.0.1:0").await?;
/// let address = socket.local_addr()?;
/// let mut framed = UdpFramed::new(socket, PacketCodec::new(&codebook));
///
/// framed.send((Bytes::from("door opened"), address)).await?;
/// let (item, _sender) = framed.next().await.expect("a socket never ends")?;
/// assert_eq!(item, "door opened");
/// # Ok(()) }
/// ```
#[must_use]
pub struct PacketCodec {
    encoder: packet::Encoder,
    decoder: packet::Decoder,
    max_item_len: usize,
    /// Where an item is decoded, before its length is known.
    content: Vec<u8>,
}

impl PacketCodec {
    /// Makes a codec that sends and receives with `codebook`.
    pub fn new(codebook: &Codebook) -> Self {
        Self {
            encoder: packet::Encoder::new(codebook),
            decoder: packet::Decoder::new(codebook),
            max_item_len: MAX_CONTENT,
            content: Vec::new(),
        }
    }

    /// Also receives the packets of another codebook, as while senders change over to a new one.
    pub fn codebook(self, codebook: &Codebook) -> Self {
        Self { decoder: self.decoder.codebook(codebook), ..self }
    }

    /// Caps an item's length before coding, in both directions, and so the time that a forged
    /// packet can take. The default is [`MAX_CONTENT`], and a larger value is clamped to that.
    ///
    /// A longer item fails, and has no effect on the next.
    pub fn max_item_len(self, bytes: usize) -> Self {
        Self { max_item_len: bytes.min(MAX_CONTENT), ..self }
    }

    fn too_long(&self) -> Error {
        match self.max_item_len {
            MAX_CONTENT => Error::invalid(format_args!(
                "a packet holds up to {MAX_CONTENT} bytes: split the item"
            )),
            limit => Error::ItemLimit { limit },
        }
    }
}

impl Encoder<Bytes> for PacketCodec {
    type Error = io::Error;

    fn encode(&mut self, item: Bytes, datagram: &mut BytesMut) -> io::Result<()> {
        if item.len() > self.max_item_len {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, self.too_long()));
        }
        let start = datagram.len();
        datagram.resize(start + item.len() + MAX_OVERHEAD, 0);
        let encoded = self.encoder.encode(&item, &mut datagram[start..]);
        datagram.truncate(start + encoded.as_ref().map_or(0, |&len| len));
        Ok(encoded.map(drop)?)
    }
}

impl Decoder for PacketCodec {
    type Item = Bytes;
    type Error = io::Error;

    fn decode(&mut self, datagram: &mut BytesMut) -> io::Result<Option<Bytes>> {
        if datagram.is_empty() {
            return Ok(None);
        }
        let decoded = self.decoder.decode(datagram, scratch(&mut self.content, self.max_item_len));
        // `UdpFramed` offers a datagram again and again for as long as any of it is left.
        datagram.clear();
        match decoded {
            Ok(len) => Ok(Some(Bytes::copy_from_slice(&self.content[..len]))),
            Err(Error::BufferTooSmall { .. }) => Err(self.too_long().into()),
            Err(error) => Err(error.into()),
        }
    }
}

impl fmt::Debug for PacketCodec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PacketCodec")
            .field("decoder", &self.decoder)
            .field("max_item_len", &self.max_item_len)
            .finish_non_exhaustive()
    }
}
