//! A private field can take `Send` or `Sync` from a public type, under one feature only. These
//! tests fail by not compiling.

use std::hash::Hash;
use std::io::Cursor;
use std::panic::{RefUnwindSafe, UnwindSafe};
use surprisal::*;

type Io = Cursor<Vec<u8>>;

fn coder<T: Send + Sync + Unpin + std::fmt::Debug>() {}

fn state<T: Send + Sync + Unpin + std::fmt::Debug + UnwindSafe + RefUnwindSafe + Clone>() {}

fn value<T: Send + Sync + Unpin + std::fmt::Debug + UnwindSafe + Clone + Eq + Hash>() {}

macro_rules! each {
    ($check:ident: $($type:ty),* $(,)?) => { $($check::<$type>();)* };
}

#[test]
fn values_can_be_shared_compared_and_hashed() {
    each!(value: Checksum, Codebook, Error, Limits, Method, Options, Partition, Transform);
    each!(value: Op, Progress, Status, frame::BlockKind, frame::Record, frame::RecordKind);
    each!(value: packet::Filled, seek::Loss, seek::Piece<'_>, surprisal::zip::Entry);
    each!(value: symbol::Averaging, symbol::Codeword, symbol::Move, symbol::Narrowing);
    each!(value: symbol::Node, symbol::NodeKind, symbol::PrefixCode, symbol::Scaling);
    each!(value: symbol::StaticModel, symbol::UniversalCode);
    each!(state: symbol::AdaptiveHuffman, symbol::AdaptiveModel, symbol::MarkovModel);
    each!(state: symbol::ArithmeticDecoder, symbol::ArithmeticEncoder, symbol::PrefixDecoder);
    each!(state: symbol::BitReader<'_>, symbol::BitWriter, surprisal::zip::Sizer);
}

#[test]
fn coders_can_cross_threads() {
    use surprisal::zip::{Archive, EntryWriter, Writer};
    each!(coder: frame::Decoder, frame::Encoder, frame::Inspector);
    each!(coder: deflate::Encoder, deflate::GzipEncoder, packet::Decoder, packet::Encoder);
    each!(coder: read::Decoder<Io>, read::Encoder<Io>, bufread::Decoder<Io>, bufread::Encoder<Io>);
    each!(coder: write::Decoder<Io>, write::Encoder<Io>, seek::Decoder<Io>, seek::Recovery<Io>);
    fn unwind_safe<T: UnwindSafe + RefUnwindSafe>() {}
    each!(unwind_safe: Writer<Io>, read::Reader<Io, deflate::GzipEncoder>);
    each!(coder: Archive, Writer<Io>, EntryWriter<'_, Io>);
    #[cfg(feature = "tokio-util")]
    each!(coder: codec::Codec, codec::PacketCodec);
    #[cfg(feature = "compression-codecs")]
    each!(coder: bridge::Decoder, bridge::Encoder);
}

#[cfg(any(feature = "tokio", feature = "futures-io"))]
#[test]
fn async_adapters_and_their_futures_can_cross_threads() {
    fn spawnable(_: impl Future + Send) {}
    macro_rules! check {
        ($runtime:ident) => {{
            use surprisal::$runtime::{bufread, write};
            use surprisal::zip::{Entry, $runtime::*};
            each!(coder: bufread::Decoder<Io>, bufread::Encoder<Io>);
            each!(coder: write::Decoder<Io>, write::Encoder<Io>, Writer<Io>, EntryWriter<'_, Io>);
            spawnable(bufread::Decoder::new(&b""[..]).finish());
            spawnable(write::Decoder::new(Vec::new()).finish());
            spawnable(async {
                let (mut zip, entry) = (Writer::new(Vec::new()), Entry::file("a"));
                zip.add(&entry, b"").await?;
                zip.start(&entry).await?.finish().await?;
                zip.finish().await
            });
        }};
    }
    #[cfg(feature = "tokio")]
    check!(tokio);
    #[cfg(feature = "futures-io")]
    check!(futures);
}
