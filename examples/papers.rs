//! Reruns the experiments of the papers that `docs/papers.md` credits.
//!
//! ```sh
//! cargo run --release --example papers -- alice29.txt pride_and_prejudice.txt
//! ```
//!
//! Iombo's and Tang's experiments run on the files. Those of the P01 report and of Jacobs make
//! their own data, from a fixed seed.

use fastrand::Rng;
use std::error::Error;
use std::hint::black_box;
use std::process::ExitCode;
use std::time::{Duration, Instant};
use surprisal::frame::{Inspector, RecordKind};
use surprisal::symbol::{
    AdaptiveHuffman, AdaptiveModel, ArithmeticEncoder, Averaging, BitWriter, Model, PrefixCode,
    StaticModel,
};
use surprisal::{Method, Options, Partition, stats};

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

/// The arithmetic coders of Iombo and Tang end a message with a 257th symbol.
const END: usize = 256;

fn main() -> ExitCode {
    let Err(error) = run() else { return ExitCode::SUCCESS };
    eprintln!("papers: {error}");
    ExitCode::FAILURE
}

fn run() -> Result {
    let mut files = Vec::new();
    for path in std::env::args_os().skip(1).map(std::path::PathBuf::from) {
        let name = path.display().to_string();
        match std::fs::read(&path) {
            Ok(content) if content.is_empty() => return Err(format!("{name} is empty").into()),
            Ok(content) => files.push((name, content)),
            Err(error) => return Err(format!("cannot read {name}: {error}").into()),
        }
    }
    if files.is_empty() {
        println!("Name some files to run Iombo's and Tang's experiments too.\n");
    }
    for (name, content) in &files {
        println!("{name}: {} bytes", content.len());
        iombo(content)?;
        tang(content)?;
    }
    p01()?;
    slm_timing()?;
    slmn_redundancy()?;
    spreading_counts()
}

fn iombo(content: &[u8]) -> Result {
    println!("  Iombo, table 6.1 (bytes)");
    let row = |name: &str, bits: f64| println!("    {name:<44}{:>10}", (bits / 8.0).round());
    let counts = stats::histogram(content);
    row("order-0 entropy", stats::entropy(&counts) * content.len() as f64);
    row("static Huffman, without the table", PrefixCode::huffman(&counts)?.cost(&counts)?);
    for (name, tree) in [
        ("adaptive Huffman, Iombo's variant", AdaptiveHuffman::iombo(256)?),
        ("adaptive Huffman, FGK", AdaptiveHuffman::fgk(256)?),
        ("adaptive Huffman, Vitter", AdaptiveHuffman::vitter(256)?),
    ] {
        row(name, in_whole_bytes(adaptive_huffman_bits(tree, bytes(content))?));
    }

    let blocks = markov_blocks(content)?;
    for (name, blocks) in [("adaptive arithmetic", &[content][..]), ("the same, cut", &blocks)] {
        let (mut ideal, mut coded) = (0.0, 0.0);
        for block in blocks {
            ideal += ideal_bits(AdaptiveModel::new(END + 1)?, with_end(block));
            coded +=
                in_whole_bytes(arithmetic_bits(AdaptiveModel::new(END + 1)?, with_end(block))?);
        }
        row(&format!("{name}, ideal"), ideal);
        row(name, coded);
    }
    let lengths: Vec<usize> = blocks.iter().map(|block| block.len()).collect();
    println!("    the blocks of `markov`: {lengths:?}");

    let whole = Partition::fixed(content.len().min(64 << 20))?;
    for (method, partition) in [
        (Method::Fgk, whole),
        (Method::Vitter, whole),
        (Method::ArithmeticClassic, whole),
        (Method::ArithmeticClassic, Partition::Markov),
    ] {
        let frame = surprisal::compress(content, Options::new(method).partition(partition));
        row(&format!("a frame: {method}, {partition}"), 8.0 * frame.len() as f64);
    }
    Ok(())
}

fn markov_blocks(content: &[u8]) -> Result<Vec<&[u8]>> {
    let options = Options::new(Method::ArithmeticClassic).partition(Partition::Markov);
    let frame = surprisal::compress(content, options);
    let (mut inspector, mut input, mut blocks) = (Inspector::new(), &frame[..], Vec::new());
    while let Some(record) = inspector.next_record(&mut input)? {
        if let RecordKind::Block { content_len, .. } = record.kind {
            blocks.push(&content[record.content_offset as usize..][..content_len as usize]);
        }
    }
    Ok(blocks)
}

fn tang(content: &[u8]) -> Result {
    println!("  Tang, section 4 (size, then milliseconds to encode and to decode)");
    let percent = |bits: f64| 100.0 * bits / 8.0 / content.len() as f64;
    let counts = stats::histogram(content);
    for (method, ideal) in [
        (Method::ArithmeticClassic, ideal_bits(AdaptiveModel::new(END + 1)?, with_end(content))),
        (Method::Huffman, PrefixCode::huffman(&counts)?.cost(&counts)?),
    ] {
        let frame = surprisal::compress(content, method);
        if surprisal::decompress(&frame)? != content {
            return Err(format!("{method} did not give the content back").into());
        }
        println!(
            "    {method:<20}ideal {:>6.2}%, a frame {:>6.2}% {:>8.2} {:>8.2}",
            percent(ideal),
            percent(8.0 * frame.len() as f64),
            best_time(3, || surprisal::compress(content, method)).as_secs_f64() * 1e3,
            best_time(3, || surprisal::decompress(&frame)).as_secs_f64() * 1e3,
        );
    }
    println!();
    Ok(())
}

fn p01() -> Result {
    const WEIGHTS: [u64; 7] = [300, 200, 100, 50, 50, 299, 1];
    println!("P01, section 5 (bits a symbol; the entropy is {:.6})", stats::entropy(&WEIGHTS));
    println!("  length  symbols  Huffman  arithmetic  adaptive, in order  adaptive, shuffled");
    let mut rng = Rng::with_seed(1);
    for len in [10, 50, 100, 500, 5_000, 50_000] {
        // Each letter's share of the length is rounded up, but the last comes once, as the end.
        let mut counts = WEIGHTS.map(|weight| (weight * len).div_ceil(1_000));
        counts[6] = 1;
        let mut message: Vec<usize> =
            (0..7).flat_map(|letter| vec![letter; counts[letter] as usize]).collect();
        let symbols = message.len();

        let huffman = PrefixCode::huffman(&WEIGHTS)?.cost(&counts)?;
        let arithmetic = arithmetic_bits(StaticModel::new(&WEIGHTS)?, message.iter().copied())?;
        // The report sends each new symbol as a whole byte.
        let in_order = adaptive_huffman_bits(AdaptiveHuffman::fgk(256)?, message.iter().copied())?;
        rng.shuffle(&mut message[..symbols - 1]);
        let shuffled = adaptive_huffman_bits(AdaptiveHuffman::fgk(256)?, message.into_iter())?;

        let [huffman, arithmetic, in_order, shuffled] =
            [huffman, arithmetic, in_order, shuffled].map(|bits| bits / symbols as f64);
        println!(
            "  {len:>6}{symbols:>9}{huffman:>9.3}{arithmetic:>12.3}{in_order:>20.3}{shuffled:>20.3}"
        );
    }
    println!();
    Ok(())
}

/// Jacobs' random data: 100 sets of 256 counts.
fn random_counts() -> Vec<Vec<u64>> {
    let mut rng = Rng::with_seed(2);
    (0..100).map(|_| (0..256).map(|_| rng.u64(1..=1_000)).collect()).collect()
}

fn slm_timing() -> Result {
    println!("Jacobs, section 6.3 (nanoseconds to build a code for 256 symbols)");
    println!("  {:<16}{:>8}{:>20}{:>8}", "counts", "SLM", "Shannon-Fano-Elias", "ratio");
    let one_dominant = [vec![16_384], vec![2; 255]].concat();
    for (name, sets) in [
        ("random", random_counts()),
        ("equal", vec![vec![1; 256]; 100]),
        ("one dominant", vec![one_dominant; 100]),
    ] {
        for counts in &sets {
            if PrefixCode::slm(counts)? != PrefixCode::shannon_fano_elias(counts)? {
                return Err("SLM and Shannon-Fano-Elias gave different codes".into());
            }
        }
        let [slm, logarithm] = [PrefixCode::slm, PrefixCode::shannon_fano_elias].map(|build| {
            let build_all = || sets.iter().for_each(|counts| drop(black_box(build(counts))));
            best_time(100, build_all).as_nanos() as f64 / sets.len() as f64
        });
        println!("  {name:<16}{slm:>8.0}{logarithm:>20.0}{:>8.2}", slm / logarithm);
    }
    println!();
    Ok(())
}

fn slmn_redundancy() -> Result {
    println!("Jacobs, section 6.4 (bits a symbol over the entropy, on 100 sets of random counts)");
    println!("  {:<28}{:>8}{:>8}{:>8}", "code", "least", "mean", "most");
    let row = |name: &str, build: &dyn Fn(&[u64]) -> Result<PrefixCode>| -> Result {
        let mut excess = Vec::new();
        for counts in random_counts() {
            let mean_bits = build(&counts)?.cost(&counts)? / counts.iter().sum::<u64>() as f64;
            excess.push(mean_bits - stats::entropy(&counts));
        }
        excess.sort_by(f64::total_cmp);
        let (least, most) = (excess[0], excess[excess.len() - 1]);
        let mean = excess.iter().sum::<f64>() / excess.len() as f64;
        println!("  {name:<28}{least:>8.3}{mean:>8.3}{most:>8.3}");
        Ok(())
    };
    row("Shannon-Fano-Elias", &|counts| Ok(PrefixCode::shannon_fano_elias(counts)?))?;
    for averaging in [Averaging::Surplus, Averaging::Never, Averaging::Always] {
        let name = format!("SLMN, Averaging::{averaging:?}");
        row(&name, &|counts| Ok(PrefixCode::slmn(counts, averaging)?))?;
    }
    row("JAKE", &|counts| Ok(PrefixCode::jake(counts)?))?;
    row("Huffman", &|counts| Ok(PrefixCode::huffman(counts)?))
}

/// One symbol starts with nearly all of 65,536 counts. Each step evens out a pair of neighbours and
/// moves on to the next pair, or back to the first when there is only a count of 1 to share.
fn spreading_counts() -> Result {
    println!(
        "\nJacobs, section 6.4 (bits a symbol over the entropy, in 50,000 steps of spreading)"
    );
    let mut counts = [vec![65_281_u64], vec![1; 255]].concat();
    let (mut at, mut excesses) = (0, [Vec::new(), Vec::new()]);
    for _ in 0..50_000 {
        let codes = [
            PrefixCode::slmn(&counts, Averaging::Surplus)?,
            PrefixCode::shannon_fano_elias(&counts)?,
        ];
        for (code, excess) in codes.iter().zip(&mut excesses) {
            excess.push(stats::redundancy(&counts, &code.lengths())?);
        }
        if counts[at] == 1 {
            at = 0;
        }
        let sum = counts[at] + counts[at + 1];
        (counts[at], counts[at + 1]) = (sum.div_ceil(2), sum / 2);
        at += 1;
    }
    for (name, mut excess) in ["SLMN", "Shannon-Fano-Elias"].into_iter().zip(excesses) {
        excess.sort_by(f64::total_cmp);
        println!("  {name:<20}from {:.5} to {:.5}", excess[0], excess[excess.len() - 1]);
    }
    Ok(())
}

fn bytes(content: &[u8]) -> impl Iterator<Item = usize> {
    content.iter().map(|&byte| byte.into())
}

fn with_end(content: &[u8]) -> impl Iterator<Item = usize> {
    bytes(content).chain([END])
}

fn in_whole_bytes(bits: f64) -> f64 {
    (bits / 8.0).ceil() * 8.0
}

fn adaptive_huffman_bits(
    mut tree: AdaptiveHuffman,
    mut symbols: impl Iterator<Item = usize>,
) -> Result<f64> {
    let mut out = BitWriter::new();
    symbols.try_for_each(|symbol| tree.encode(symbol, &mut out))?;
    Ok(out.position() as f64)
}

fn arithmetic_bits(mut model: impl Model, symbols: impl Iterator<Item = usize>) -> Result<f64> {
    let (mut encoder, mut out) = (ArithmeticEncoder::new(), BitWriter::new());
    for symbol in symbols {
        encoder.encode(&mut model, symbol, &mut out)?;
    }
    encoder.finish(&mut out);
    Ok(out.position() as f64)
}

/// What a coder with endless precision would take.
fn ideal_bits(mut model: impl Model, symbols: impl Iterator<Item = usize>) -> f64 {
    let surprisal = |symbol| {
        let width = model.span(symbol).map_or(0, |span| span.len());
        let bits = (f64::from(model.total()) / width as f64).log2();
        model.update(symbol);
        bits
    };
    symbols.map(surprisal).sum()
}

/// The best of several runs, which is the one that other programs disturbed least.
fn best_time<T>(runs: usize, mut work: impl FnMut() -> T) -> Duration {
    let time = |_| {
        let start = Instant::now();
        black_box(work());
        start.elapsed()
    };
    (0..runs).map(time).min().unwrap_or_default()
}
