//! What each golden file holds, and the options that first made it. Rows are only ever added.

use super::arrays::Array;
use super::content::Part::{self, *};
use super::content::generate;
use surprisal::{Checksum, Codebook, Method, Options};

/// `NAME.sur`, which is one frame or several.
pub struct Stream {
    pub name: String,
    pub frames: Vec<Frame>,
}

pub struct Frame {
    /// `None` if it was put together byte by byte.
    pub options: Option<Options>,
    pub messages: Vec<Vec<u8>>,
    /// Otherwise it has at most one message, which the frame's end ends.
    pub is_flushed: bool,
}

/// These and the [`CODEBOOK_METHODS`] each have a `NAME.sur` of [`TOUR`].
const OTHER_METHODS: [&str; 5] = ["stored", "bwt", "arithmetic-classic", "vitter", "fgk"];

/// Each has a `NAME.book` of [`SAMPLES`], a `NAME.packets` of [`packets`], and a
/// `NAME-codebook.sur`.
pub const CODEBOOK_METHODS: [&str; 14] = [
    "huffman",
    "rans",
    "rans-o1",
    "arithmetic",
    "mix",
    "shannon-fano",
    "shannon-fano-elias",
    "slmn",
    "jake",
    "elias-gamma",
    "elias-delta",
    "fibonacci",
    "lz",
    "auto",
];

pub const SAMPLES: &[Part] = &[Prose(200); 30];

/// Carried, stored, empty, a run, with a table of its own, and as long as can be.
pub fn packets(method: Method) -> Vec<Vec<u8>> {
    let mut parts = vec![Prose(30), Prose(1100), Even(40, 256), Repeat("", 0), Repeat("-", 300)];
    parts.extend([Even(500, 3), Sparse(65_536)]);
    // This one fills the model, so that it depends on the model's size.
    parts.extend((method == Method::Mix).then_some(Prose(23_000)));
    generate(&parts)
}

/// Each kind of block, the short layouts, a table that is reused across blocks that are not coded,
/// and every byte value.
const TOUR: &[Part] = &[
    Prose(1500),
    Prose(40),
    Even(300, 256),
    Repeat("-", 500),
    Repeat("the code of a block ", 3),
    Prose(700),
    Repeat("x", 1),
    Even(2500, 256),
    Shelves(4101),
    Ladder(14),
];

/// A short unit after one that is cheap to store.
fn across_restart(unit_len: usize) -> [Part; 5] {
    [Prose(60), Even(600, 5), Repeat(".", unit_len - 660), Prose(60), Prose(600)]
}

const MIB: usize = 1 << 20;

fn unit_len(method: Method) -> usize {
    if matches!(method, Method::Mix | Method::Lz | Method::Auto) { 8 * MIB } else { MIB }
}

fn options(method: &str) -> Options {
    Options::new(method.parse::<Method>().unwrap())
}

fn blocks_of(len: usize, options: Options) -> Options {
    options.partition(surprisal::Partition::fixed(len).unwrap())
}

fn transformed(method: &str, transform: &str) -> Options {
    options(method).transform(transform.parse().unwrap())
}

fn flushed(options: impl Into<Option<Options>>, parts: &[Part]) -> Frame {
    Frame { options: options.into(), messages: generate(parts), is_flushed: true }
}

fn whole(options: Options, parts: &[Part]) -> Frame {
    Frame { options: Some(options), messages: vec![generate(parts).concat()], is_flushed: false }
}

fn stream(name: &str, frames: impl IntoIterator<Item = Frame>) -> Stream {
    Stream { name: format!("{name}.sur"), frames: frames.into_iter().collect() }
}

pub fn streams(codebooks: &[Codebook]) -> Vec<Stream> {
    let tours = OTHER_METHODS.into_iter().chain(CODEBOOK_METHODS).map(|method| {
        let unit_len = unit_len(method.parse().unwrap());
        let restarted = blocks_of(MIB, options(method)).checksum(Checksum::End);
        let restarted = flushed(restarted, &across_restart(unit_len));
        // The transform has the plain name.
        let name = if method == "auto" { "auto-method" } else { method };
        stream(name, [flushed(options(method), TOUR), restarted])
    });
    let primed = codebooks.iter().map(|codebook| {
        let unit_len = unit_len(codebook.method());
        let frame = flushed(Options::from(codebook), &across_restart(unit_len));
        stream(&format!("{}-codebook", codebook.method()), [frame])
    });
    // A primed model that is small enough to drop half of its history.
    let small = codebooks.iter().filter(|codebook| codebook.method() == Method::Mix).map(|book| {
        let options = Options::from(book).model_memory(256 << 10);
        stream("mix-codebook-long", [whole(options, &[Prose(200), Prose(52_000)])])
    });
    let rest = [long_blocks(), numbers(), choices(), transforms(), framing(), liberties()]
        .into_iter()
        .flatten();
    tours.chain(primed).chain(small).chain(lz(codebooks)).chain(rest).collect()
}

/// What only long or unusual content reaches.
fn long_blocks() -> Vec<Stream> {
    let long = |method, parts: &[Part]| flushed(blocks_of(4 * MIB, options(method)), parts);
    let base64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let lone_leaves =
        [2, 4, 8, 16, 32, 64].map(|len| long("huffman", &[Repeat(&base64[..len], 2112 / len)]));
    let carried = |method| long(method, &[Repeat("aaaaaaabaaaaaaac", 300); 3]);
    let pivots = [Sparse(140_001), Shelves(20_000), Shelves(2048), Ladder(21), Prose(2047)];
    let lanes = [Sparse(1023), Sparse(1024), Sparse(4095), Sparse(4096), Sparse(32_767)];
    let chains = [Chain(1024, 8), Chain(4099, 32), Chain(70_001, 32), Chain(300, 32)];
    let small_model = blocks_of(5000, options("mix")).model_memory(256 << 10);
    vec![
        stream("huffman-long", [long("huffman", &pivots)].into_iter().chain(lone_leaves)),
        stream(
            "rans-long",
            [
                long("rans", &lanes),
                long("rans", &[Shelves(32_768), Prose(33_333), Sparse(99_999)]),
                carried("rans"),
            ],
        ),
        stream(
            "rans-o1-long",
            [
                long("rans-o1", &chains),
                long("rans-o1", &[Chain(40_003, 256), Chain(5000, 256)]),
                long("rans-o1", &[Prose(40_000), Sparse(50_000), Even(32_800, 2)]),
                long("rans-o1", &[Runs(60_000, 8)]),
                long("rans-o1", &[Runs(20_000, 6)]),
                carried("rans-o1"),
            ],
        ),
        stream("rans-o1-carried", [long("rans-o1", &[Repeat("abcabd", 800); 3])]),
        stream(
            "arithmetic-long",
            [
                long("arithmetic", &[Sparse(4095), Sparse(4096), Prose(9001), Even(30_000, 3)]),
                whole(transformed("arithmetic", "planes:2"), &[Ramp(5000, 2)]),
            ],
        ),
        stream(
            "mix-long",
            [whole(small_model, &[Prose(52_000)]), long("mix", &[Prose(9000), Runs(9000, 10)])],
        ),
        stream(
            "bwt-long",
            [long("bwt", &[Prose(511), Prose(512), Prose(70_000), Runs(524_289, 13)])],
        ),
        // The counts are halved after a mebibyte.
        stream("arithmetic-classic-long", [long("arithmetic-classic", &[Sparse(MIB + 50_000)])]),
        // For these counts, a symbol moves down to leave room for the last.
        stream("slmn-guard", [long("slmn", &[Repeat("aaabbbc", 9)])]),
        stream("jake-bases", (2..=15).map(|values| long("jake", &[Even(500, values)]))),
    ]
}

/// Both layouts and both modes for records, codes that adapt, and a history that slides.
fn lz(codebooks: &[Codebook]) -> Vec<Stream> {
    let least = |options: Options| options.model_memory(256 << 10);
    let pieces = [Prose(3000), Sparse(270_000), Even(700, 256), Repeat("abcde", 9000), Prose(3000)];
    let tables = [Prose(20_000), Prose(17_000), Even(20_000, 256), Runs(70_000, 6), Prose(66_000)];
    let among_lines = |long: &[Part]| [&[Lines(1); 40][..], long, &[Lines(1); 40]].concat();
    let sliding = among_lines(&[Lines(100), Even(5000, 256), Lines(1500), Lines(250), Lines(250)]);
    let mut streams = vec![
        stream(
            "lz-long",
            [
                whole(blocks_of(MIB, options("lz")), &pieces),
                flushed(least(blocks_of(MIB, options("lz"))), &tables),
                whole(options("lz").level(9), &[Lines(600)]),
            ],
        ),
        stream(
            "lz-records",
            [Records(2500), Rows(2500)].map(|records| whole(options("lz"), &[records])),
        ),
        stream(
            "lz-short",
            [
                flushed(options("lz").checksum(Checksum::End), &[Lines(2); 1200]),
                flushed(least(blocks_of(MIB, options("lz"))), &sliding),
            ],
        ),
    ];
    streams.extend(codebooks.iter().filter(|book| book.method() == Method::Lz).map(|book| {
        let options = blocks_of(MIB, Options::from(book));
        let primed = [Prose(200), Prose(5000), Sparse(66_000), Prose(200)];
        stream(
            "lz-codebook-long",
            [flushed(options.clone(), &primed), flushed(least(options), &sliding)],
        )
    }));
    streams
}

/// Each form of segment, conversion, width and byte order.
fn numbers() -> Vec<Stream> {
    use Array::*;
    let told = |name: &str, count, array| {
        whole(options("numbers").number_type(name.parse().unwrap()), &[Numbers(count, array)])
    };
    let restarted = blocks_of(MIB, options("numbers")).checksum(Checksum::End);
    let ragged = [Repeat("abc", 1), Numbers(300, Jitter), Repeat("z", 1)];
    vec![
        stream(
            "numbers",
            [flushed(options("numbers"), TOUR), flushed(restarted, &across_restart(MIB))],
        ),
        stream(
            "numbers-integers",
            [
                whole(blocks_of(2 * MIB, options("numbers")), &[Numbers(140_000, Seconds)]),
                whole(options("numbers"), &ragged),
                told("u64", 600, Wild),
                told("i32", 3000, Clusters),
                told("u64", 500, Categories),
                told("i16", 20_000, Bursts),
                told("u8", 900, Sound(1, 3, false)),
                told("i16", 800, Sound(2, 2, false)),
                told("i16be", 800, Sound(2, 1, true)),
                told("i24", 1800, Sound(3, 6, false)),
                told("i24be", 800, Sound(3, 2, true)),
                told("i64be", 500, Sound(8, 1, true)),
            ],
        ),
        stream(
            "numbers-floats",
            [
                told("f64", 2000, Prices),
                told("f32be", 500, Tenths),
                told("f64", 500, Knots),
                told("f32", 500, FixedPoint),
                told("f64", 500, Widened),
                told("f32", 4000, Grid),
                told("bf16", 900, Curve(2)),
                told("f32", 600, Curve(4)),
                told("f64", 600, Curve(8)),
            ],
        ),
        stream(
            "numbers-planes",
            [
                flushed(options("numbers"), &[Numbers(1500, Weights(2, false)); 3]),
                told("bf16", 20_003, Weights(2, false)),
                told("bf16be", 1000, Weights(2, true)),
                told("f32", 1000, Weights(4, false)),
                told("f64be", 500, Weights(8, true)),
                told("u32", 1000, Fields),
            ],
        ),
    ]
}

/// Each candidate of `auto`, tables that are carried past other candidates' blocks, and copies of
/// blocks that `lz` did not code.
fn choices() -> Vec<Stream> {
    let (len, grid) = (16 << 10, Numbers(4096, Array::Grid));
    let turns = [Even(len, 4), Lines(300), Even(len, 4), Even(len, 3), grid, Even(len, 3)];
    let switches = [&turns[..], &[Numbers(2048, Array::Jitter); 2], &[grid, Lines(1)]].concat();
    let sorted = [Prose(9000), Even(300, 256), Prose(2000), Prose(40)];
    vec![
        stream("auto-choices", [flushed(options("auto"), &switches)]),
        stream("auto-sorted", [flushed(options("auto").level(7), &sorted)]),
    ]
}

fn transforms() -> Vec<Stream> {
    let numbers = |method, name, width: usize| {
        let options = transformed(method, &format!("{name}:{width}"));
        whole(options, &[Ramp(2002, width.min(8))])
    };
    let cut = transformed("rans", "auto").partition(surprisal::Partition::Entropy);
    let gives_up = [Runs(900, 6), Even(900, 256), Runs(900, 6)];
    vec![
        stream("planes", [2, 3, 4, 8, 24].map(|width| numbers("huffman", "planes", width))),
        stream("delta", (1..=8).map(|width| numbers("rans", "delta", width))),
        stream("rle", ["stored", "huffman"].map(|m| flushed(transformed(m, "rle"), &gives_up))),
        stream("mtf", [flushed(transformed("rans", "mtf"), &[Runs(5000, 5), Shelves(2000)])]),
        stream("auto", [flushed(cut, &[Ramp(9000, 4), Prose(2000), Runs(9000, 9)])]),
    ]
}

fn framing() -> Vec<Stream> {
    let units = [Prose(900), Repeat(".", MIB), Prose(900), Repeat(":", MIB), Prose(900)];
    let indexed = |method| blocks_of(4096, options(method)).seekable(true);
    let varied = [Prose(20_000), Even(20_000, 4), Sparse(20_000)];
    vec![
        stream("empty", [whole(options("huffman"), &[])]),
        stream("declared", [whole(options("huffman").content_size(60_000), &varied)]),
        stream("index", [whole(indexed("huffman"), &units)]),
        stream(
            "joined",
            [
                whole(options("stored"), &[Prose(100)]),
                whole(indexed("rans").checksum(Checksum::End).content_size(2_099_852), &units),
                whole(indexed("stored"), &[]),
                whole(indexed("huffman"), &[Prose(5000)]),
            ],
        ),
    ]
}

/// What the format allows, and this library's encoder seldom or never writes.
fn liberties() -> Vec<Stream> {
    let (empty, twice) = (Repeat("", 0), Repeat("abracadabra", 2));
    vec![
        // Empty messages and units, skippable data, forget markers, the long head where the short
        // one fits, a transform as long as its content, and rANS tables of one symbol.
        stream(
            "liberties",
            [
                flushed(None, &[empty, twice, twice, empty, twice, Repeat("a", 20)]),
                flushed(None, &[Repeat("r", 100), Repeat("r", 40_000)]),
            ],
        ),
        // `mix` starting over at a fresh block and at a forget marker, `rans-o1` of order 1 in one
        // lane, and `jake` in bases 4, 8, 16 and 9.
        stream(
            "liberties-of-methods",
            [
                flushed(None, &[twice, twice, twice]),
                flushed(None, &[Repeat("abc", 20)]),
                flushed(None, &[Repeat("abcd", 9), Repeat("abcdefgh", 9), Repeat("ab", 20)]),
                flushed(None, &[Repeat("abcdefghi", 9)]),
            ],
        ),
    ]
}
