//! tokio-util codecs for whole messages. They need the `tokio-util` feature.
//!
//! | The transport is | Use | With |
//! |---|---|---|
//! | A byte stream, such as TCP | [`Codec`] | `Framed`, `FramedRead`, `FramedWrite` |
//! | Datagrams, such as UDP | [`PacketCodec`] | `UdpFramed` |
//!
//! ```
//! use bytes::Bytes;
//! use futures::{SinkExt, TryStreamExt};
//! use surprisal::{Method, codec::Codec};
//! use tokio_util::codec::{FramedRead, FramedWrite};
//!
//! # #[tokio::main(flavor = "current_thread")]
//! # async fn main() -> std::io::Result<()> {
//! let mut sender = FramedWrite::new(Vec::new(), Codec::new(Method::default()));
//! for message in ["hello", "", "hello again"] {
//!     sender.send(Bytes::from(message)).await?;
//! }
//! let wire = sender.into_inner();
//!
//! let received: Vec<Bytes> = FramedRead::new(&wire[..], Codec::default()).try_collect().await?;
//! assert_eq!(received, ["hello", "", "hello again"]);
//! # Ok(()) }
//! ```

mod message;
mod packet;

pub use message::Codec;
pub use packet::PacketCodec;
