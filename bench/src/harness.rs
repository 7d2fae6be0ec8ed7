//! Times contenders in turn, checks each round trip, and prints the table.

use anyhow::{Context, Result, ensure};
use std::io::{Read, Write};
use std::time::{Duration, Instant};
use std::{fs, path::Path};
use surprisal::Options;

const MIN_ROUNDS: usize = 3;

/// The files of one folder.
pub struct Set {
    pub name: String,
    pub files: Vec<Vec<u8>>,
    /// What each file's name ends in. A set that a race has made has none.
    #[cfg_attr(not(feature = "numbers"), expect(dead_code, reason = "one race reads it"))]
    pub extensions: Vec<String>,
    /// How long to keep repeating a table's rounds.
    pub time: Duration,
}

impl Set {
    pub fn load(path: &Path, time: Duration) -> Result<Self> {
        let mut paths = vec![path.to_owned()];
        if path.is_dir() {
            paths = fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?;
            paths.retain(|path| path.is_file());
            paths.sort();
        }
        let read = |path| fs::read(path).with_context(|| format!("reading {path:?}"));
        let files = paths.iter().map(read).collect::<Result<_>>()?;
        let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned();
        let extensions = paths.iter().map(|path| path.extension().unwrap_or_default());
        let extensions = extensions.map(|text| text.to_string_lossy().into_owned()).collect();
        let set = Self { name, files, extensions, time };
        ensure!(set.len() > 0, "{path:?} has no content to code");
        Ok(set)
    }

    pub fn len(&self) -> usize {
        self.files.iter().map(Vec::len).sum()
    }
}

/// Codes a file into a buffer that is twice as long and more, and returns the length.
type Encode<'a> = dyn FnMut(&[u8], &mut [u8]) -> Result<usize> + 'a;
/// Decodes into a buffer of the file's length.
type Decode<'a> = dyn FnMut(&[u8], &mut [u8]) -> Result<()> + 'a;

pub struct Contender<'a> {
    name: String,
    encode: Box<Encode<'a>>,
    decode: Box<Decode<'a>>,
}

impl<'a> Contender<'a> {
    pub fn new(
        name: impl Into<String>,
        encode: impl FnMut(&[u8], &mut [u8]) -> Result<usize> + 'a,
        decode: impl FnMut(&[u8], &mut [u8]) -> Result<()> + 'a,
    ) -> Self {
        Self { name: name.into(), encode: Box::new(encode), decode: Box::new(decode) }
    }

    /// The same encoder with another decoder.
    #[cfg(feature = "threads")]
    pub fn decoding(self, decode: impl FnMut(&[u8], &mut [u8]) -> Result<()> + 'a) -> Self {
        Self { decode: Box::new(decode), ..self }
    }

    /// Our `write::Encoder` and `bufread::Decoder`, made anew for each file.
    pub fn ours(name: impl Into<String>, options: impl Into<Options>) -> Self {
        let options = options.into();
        let encode =
            move |content: &[u8], wire: &mut [u8]| write_all(options.clone(), content, wire);
        Self::new(name, encode, |wire, content| {
            read_all(surprisal::bufread::Decoder::new(wire), content)
        })
    }
}

/// Writes `content` as one frame at the start of `wire`, and returns the frame's length.
pub fn write_all(options: Options, content: &[u8], wire: &mut [u8]) -> Result<usize> {
    let room = wire.len();
    let mut encoder = surprisal::write::Encoder::new(wire, options);
    encoder.write_all(content)?;
    Ok(room - encoder.finish()?.len())
}

/// Fills `content`, and reads on to the end so that the last checksum is verified.
pub fn read_all(mut reader: impl Read, content: &mut [u8]) -> Result<()> {
    reader.read_exact(content)?;
    ensure!(reader.read(&mut [0])? == 0, "there is more content than was encoded");
    Ok(())
}

#[derive(Default)]
struct Score {
    bytes: usize,
    /// The seconds that each round took to encode, and to decode.
    seconds: [Vec<f64>; 2],
}

/// Prints each contender's size and median speeds, with their ratios to the first one's.
pub fn race(set: &Set, contenders: &mut [Contender<'_>]) -> Result<()> {
    race_against_fastest(1, set, contenders)
}

/// The same, with speed ratios to the fastest of the first `peers` in each direction.
pub fn race_against_fastest(
    peers: usize,
    set: &Set,
    contenders: &mut [Contender<'_>],
) -> Result<()> {
    let buffers = |len: fn(usize) -> usize| -> Vec<Vec<u8>> {
        set.files.iter().map(|file| vec![1; len(file.len())]).collect()
    };
    let (mut wires, mut backs) = (buffers(|len| 2 * len + (1 << 20)), buffers(|len| len));
    let mut scores: Vec<Score> = contenders.iter().map(|_| Score::default()).collect();
    let start = Instant::now();
    while scores[0].seconds[0].len() < MIN_ROUNDS || start.elapsed() < set.time {
        for (contender, score) in contenders.iter_mut().zip(&mut scores) {
            round(set, contender, &mut wires, &mut backs, score).context(contender.name.clone())?;
        }
    }

    let speed = |seconds: &[f64]| set.len() as f64 / 1e6 / median(seconds.iter().copied());
    let fastest = [0, 1].map(|way| {
        let times = scores[..peers].iter().map(|peer| &peer.seconds[way]);
        times.max_by(|a, b| speed(a).total_cmp(&speed(b))).expect("a race has a peer")
    });
    println!(
        "| Coder | Bytes | Encode MB/s | Decode MB/s | Size ratio | Encode ratio | Decode ratio |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for (contender, Score { bytes, seconds }) in contenders.iter().zip(&scores) {
        // The machine's speed drifts, so only the times of one round are compared.
        let ratio = |way: usize| {
            median(fastest[way].iter().zip(&seconds[way]).map(|(peer, own)| peer / own))
        };
        println!(
            "| {} | {bytes} | {:.1} | {:.1} | {:.4} | {:.3} | {:.3} |",
            contender.name,
            speed(&seconds[0]),
            speed(&seconds[1]),
            *bytes as f64 / scores[0].bytes as f64,
            ratio(0),
            ratio(1)
        );
    }
    Ok(())
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Encodes every file and then decodes every file, so that no block is seen twice in a row.
fn round(
    set: &Set,
    contender: &mut Contender<'_>,
    wires: &mut [Vec<u8>],
    backs: &mut [Vec<u8>],
    score: &mut Score,
) -> Result<()> {
    let start = Instant::now();
    let encoded =
        set.files.iter().zip(&mut *wires).map(|(file, wire)| (contender.encode)(file, wire));
    let lens: Vec<usize> = encoded.collect::<Result<_>>()?;
    score.seconds[0].push(start.elapsed().as_secs_f64());
    score.bytes = lens.iter().sum();

    backs.iter_mut().for_each(|back| back.fill(0xa5));
    let start = Instant::now();
    for ((wire, &len), back) in wires.iter().zip(&lens).zip(&mut *backs) {
        (contender.decode)(&wire[..len], back)?;
    }
    score.seconds[1].push(start.elapsed().as_secs_f64());
    ensure!(*backs == *set.files, "the round trip changed the content");
    Ok(())
}
