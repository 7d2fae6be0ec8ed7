//! The mocks and the matrix that the stream tests share. The fuzz targets use them too.
#![allow(dead_code, reason = "each feature set and fuzz target uses a part")]

pub mod adapters;
pub mod forge;
pub mod hostile;
#[cfg(feature = "tokio-util")]
pub mod items;
pub mod pipe;
pub mod plain_transforms;
pub mod properties;
pub mod session;
pub mod units;

pub use adapters::Adapter;
pub use session::{Schedule, Session};

use std::io::{self, Write};
use surprisal::{Checksum, Error, Method, Options, Partition, frame};

/// Whether to run the long form of each test, as `.ci/slow` does in a release build.
pub fn thorough() -> bool {
    std::env::var_os("SURPRISAL_THOROUGH").is_some()
}

/// Whether a test can afford megabytes of this method.
pub fn affordable(method: Method) -> bool {
    thorough() || ["stored", "huffman", "rans"].contains(&method.to_string().as_str())
}

/// Every method with every adapter. The pair is printed, so a failing test shows where it was.
pub fn matrix(adapters: &[Adapter]) -> impl Iterator<Item = (Method, Adapter)> + use<> {
    let adapters = adapters.to_vec();
    let pairs = move |&method| adapters.clone().into_iter().map(move |adapter| (method, adapter));
    Method::ALL.iter().flat_map(pairs).inspect(|pair| println!("{pair:?}"))
}

/// Every method, printed likewise.
pub fn methods() -> impl Iterator<Item = Method> {
    Method::ALL.iter().copied().inspect(|method| println!("{method}"))
}

pub const PARTITIONS: &[&str] = &["fixed", "fixed:1000", "entropy", "markov"];
pub const TRANSFORMS: &[&str] = &["none", "auto", "planes:2", "delta:3", "rle", "mtf"];
pub const CHECKSUMS: [Checksum; 2] = [Checksum::Block, Checksum::End];

/// One of the combinations of method, partition, transform and checksum, by arbitrary numbers.
pub fn pick_options([method, partition, transform, checksum]: [u8; 4]) -> Options {
    fn pick<T: Copy>(values: &[T], number: u8) -> T {
        values[usize::from(number) % values.len()]
    }
    Options::new(pick(Method::ALL, method))
        .partition(pick(PARTITIONS, partition).parse().unwrap())
        .transform(pick(TRANSFORMS, transform).parse().unwrap())
        .checksum(pick(&CHECKSUMS, checksum))
}

/// Options for `method` in which each partition, transform and checksum mode turns up.
pub fn variants(method: Method) -> impl Iterator<Item = Options> {
    let row = Method::ALL.iter().position(|&other| other == method).unwrap() as u8;
    (0..TRANSFORMS.len() as u8)
        .map(move |turn| pick_options([row, turn + row, turn, turn / 2 + row]))
        .inspect(|options| println!("{options:?}"))
}

/// Options that put many blocks in little content.
pub fn small_blocks(method: Method) -> Options {
    Options::new(method).partition("fixed:1000".parse::<Partition>().unwrap())
}

/// A frame with a flush after each message, and the frame's length after each flush.
pub fn flushed_frame<T: AsRef<[u8]>>(
    options: impl Into<Options>,
    messages: &[T],
) -> (Vec<u8>, Vec<usize>) {
    let mut encoder = surprisal::write::Encoder::new(Vec::new(), options);
    let mut ends = Vec::new();
    for message in messages {
        encoder.write_all(message.as_ref()).unwrap();
        encoder.flush().unwrap();
        ends.push(encoder.get_ref().len());
    }
    (encoder.finish().unwrap(), ends)
}

pub fn encoder(adapter: Adapter, options: impl Into<Options>, schedule: &Schedule) -> Session {
    Session::new(adapter, frame::Encoder::new(options), schedule)
}

pub fn decoder(adapter: Adapter, schedule: &Schedule) -> Session {
    Session::new(adapter, frame::Decoder::new(), schedule)
}

/// What a decoder makes of `wire` before it fails, and the failure.
pub fn salvage(adapter: Adapter, wire: &[u8]) -> (Vec<u8>, io::Error) {
    let mut session = decoder(adapter, &Schedule::smooth());
    let error = session.run(wire).expect_err("the stream is not whole");
    (session.output(), error)
}

/// The library's error inside an `io::Error`.
pub fn cause(error: &io::Error) -> &Error {
    let cause = error.get_ref().and_then(|cause| cause.downcast_ref());
    cause.unwrap_or_else(|| panic!("{error:?} does not hold the library's error"))
}

/// Asserts that a value matches a pattern. The library's errors cannot be built outside it.
#[allow(unused_macros, reason = "the fuzz targets have no use for it")]
macro_rules! assert_is {
    ($value:expr, $pattern:pat $(if $guard:expr)? $(,)?) => {
        match $value {
            $pattern $(if $guard)? => {}
            other => panic!("{other:?} is not {}", stringify!($pattern $(if $guard)?)),
        }
    };
}

#[allow(unused_imports, reason = "the fuzz targets have no use for it")]
pub(crate) use assert_is;

/// `assert_eq!` for contents too long to print.
#[track_caller]
pub fn assert_same(actual: &[u8], expected: &[u8]) {
    if actual != expected {
        let common = actual.iter().zip(expected).take_while(|(a, b)| a == b).count();
        panic!("{} bytes where {} should be, equal up to {common}", actual.len(), expected.len());
    }
}
