//! The flags that set up an encoder or a decoder.

use crate::files::{Input, STANDARD_STREAM};
use crate::ui::failure::Usage;
use crate::ui::units::parse_size;
use anyhow::{Context, Result, ensure};
use clap::ValueHint;
use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use std::io::Read;
use std::path::{Path, PathBuf};
use surprisal::{Checksum, Codebook, Limits, Method, Options, Partition, Transform, frame};

#[derive(clap::Args)]
pub struct Encoding {
    /// How to code the bytes [default: huffman, or the codebook's]
    #[arg(short, long, value_parser = method_parser())]
    method: Option<Method>,

    /// Start from a codebook that `surprisal train` made. Unpacking needs it too
    #[arg(short = 'D', long, value_name = "BOOK", value_hint = ValueHint::FilePath)]
    pub codebook: Option<PathBuf>,

    #[command(flatten)]
    tuning: Tuning,

    /// End with an index, so that `unpack --range` goes straight to its place
    #[arg(long)]
    seekable: bool,

    #[command(flatten)]
    threads: Threads,
}

#[derive(clap::Args)]
struct Threads {
    /// How many threads to code on; 0 is one for each core. huffman and stored use only one
    #[arg(short = 'T', long = "threads", value_name = "COUNT", default_value_t = 1)]
    #[arg(allow_negative_numbers = true)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(0..=1024))]
    count: usize,
}

impl Encoding {
    pub fn options(&self) -> Result<Options> {
        Ok(self.coding()?.seekable(self.seekable).threads(self.threads.count))
    }

    fn coding(&self) -> Result<Options> {
        let Some(path) = &self.codebook else {
            let method = self.method.unwrap_or_default();
            self.tuning.check(&[method])?;
            return Ok(self.tuning.options(method));
        };
        let codebook = load_codebook(path)?;
        let (trained, method) = (codebook.method(), self.method.unwrap_or(codebook.method()));
        ensure!(
            trained == method,
            Usage(format!("the codebook is for {trained}, not {method}: leave out -m"))
        );
        self.tuning.check(&[method])?;
        Ok(self.tuning.options(&codebook))
    }
}

/// Lists the names in the help and in completions.
pub fn method_parser() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(Method::ALL.iter().map(Method::to_string))
        .try_map(|name| name.parse())
}

/// The options that go with any method.
#[derive(clap::Args)]
pub struct Tuning {
    /// Where to cut blocks: fixed, fixed:SIZE, entropy or markov [default: entropy for huffman,
    /// otherwise fixed]
    #[arg(short, long, value_parser = parse_partition)]
    partition: Option<Partition>,

    /// How to rearrange each block first: none, auto, planes:WIDTH, delta:WIDTH, rle or mtf
    #[arg(short, long)]
    pub transform: Option<Transform>,

    /// Check every block, or only the end
    #[arg(long, value_name = "WHERE", default_value_t)]
    #[arg(value_parser = PossibleValuesParser::new(["block", "end"]).try_map(|name| name.parse::<Checksum>()))]
    checksum: Checksum,

    /// The most memory for the model of mix, from 256K to 256M [default: 32M]
    #[arg(long, value_name = "SIZE", value_parser = parse_model_memory)]
    model_memory: Option<u64>,
}

impl Tuning {
    /// Refuses a flag that none of `methods` would heed.
    pub fn check(&self, methods: &[Method]) -> Result<()> {
        ensure!(
            self.model_memory.is_none() || methods.contains(&Method::Mix),
            Usage("--model-memory applies only to -m mix: leave it out".into())
        );
        Ok(())
    }

    pub fn options(&self, base: impl Into<Options>) -> Options {
        let mut options =
            base.into().transform(self.transform.unwrap_or_default()).checksum(self.checksum);
        if let Some(bytes) = self.model_memory {
            options = options.model_memory(bytes);
        }
        if let Some(partition) = self.partition {
            options = options.partition(partition);
        }
        options
    }
}

fn parse_model_memory(text: &str) -> Result<u64, String> {
    let bytes = Some(parse_size(text)?).filter(|bytes| (256 << 10..=256 << 20).contains(bytes));
    bytes.ok_or_else(|| "give a size from 256K to 256M".into())
}

/// Takes `fixed:64K` as well as the library's `fixed:65536`.
fn parse_partition(text: &str) -> Result<Partition, String> {
    let partition = match text.strip_prefix("fixed:") {
        Some(size) => Partition::fixed(parse_size(size)?.try_into().unwrap_or(usize::MAX)),
        None => text.parse(),
    };
    partition.map_err(|error| error.to_string())
}

#[derive(clap::Args)]
pub struct Decoding {
    /// Refuse an input that holds more content than this, such as 10G
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_output: Option<u64>,

    /// Refuse an input that needs more memory than this
    #[arg(long, value_name = "SIZE", value_parser = parse_size, default_value = "512M")]
    max_memory: u64,

    /// A codebook that inputs may need. Give it again for each other one
    #[arg(short = 'D', long = "codebook", value_name = "BOOK", value_hint = ValueHint::FilePath)]
    pub codebooks: Vec<PathBuf>,

    #[command(flatten)]
    threads: Threads,
}

impl Decoding {
    pub fn load_codebooks(&self) -> Result<Vec<Codebook>> {
        self.codebooks.iter().map(|path| load_codebook(path)).collect()
    }

    pub fn decoder(&self, codebooks: &[Codebook]) -> frame::Decoder {
        let limits = Limits::new().max_memory(self.max_memory);
        let decoder = codebooks.iter().fold(frame::Decoder::new(), frame::Decoder::codebook);
        let limits = self.max_output.map_or(limits, |bytes| limits.max_output(bytes));
        decoder.threads(self.threads.count).limits(limits)
    }
}

/// Loads the file that `-D` names.
fn load_codebook(path: &Path) -> Result<Codebook> {
    ensure!(
        path != Path::new(STANDARD_STREAM),
        Usage("-D takes a file, not standard input".into())
    );
    let read = || {
        let mut bytes = Vec::new();
        Input::open(path)?.take(Codebook::MAX_LEN as u64 + 1).read_to_end(&mut bytes)?;
        anyhow::Ok(Codebook::from_bytes(&bytes)?)
    };
    read().with_context(|| Input::name_of(path))
}
