//! The encoder's flags that go with any method.

use crate::ui::failure::Usage;
use crate::ui::units::parse_size;
use anyhow::{Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use surprisal::{Checksum, Method, NumberType, Options, Partition, Transform};

/// The methods that heed `--model-memory`, and those that heed `--type`.
const HAVE_A_MODEL: [Method; 3] = [Method::Auto, Method::Lz, Method::Mix];
const FIND_NUMBERS: [Method; 2] = [Method::Auto, Method::Numbers];

#[derive(clap::Args)]
pub struct Tuning {
    /// Where to cut blocks: fixed, fixed:SIZE, entropy or markov [default: entropy for huffman,
    /// otherwise fixed]
    #[arg(short, long, value_parser = parse_partition)]
    pub partition: Option<Partition>,

    /// How to rearrange each block first: none, auto, planes:WIDTH, delta:WIDTH, rle or mtf
    #[arg(short, long, value_parser = |name: &str| name.to_ascii_lowercase().parse::<Transform>())]
    pub transform: Option<Transform>,

    /// Check every block, or only the end
    #[arg(long, value_name = "WHERE", default_value_t, ignore_case = true)]
    #[arg(value_parser = checksum_parser())]
    checksum: Checksum,

    /// The type of the numbers in the input, such as i16, u32, bf16, f64 or f32be [default: found
    /// from a sample]
    #[arg(long = "type", value_name = "TYPE")]
    number_type: Option<NumberType>,

    /// The most memory for what auto, lz or mix remember, from 256K to 256M [default: 32M]
    #[arg(long, value_name = "SIZE", value_parser = parse_model_memory)]
    model_memory: Option<u64>,
}

impl Tuning {
    /// Refuses a flag that none of `methods` would heed.
    pub fn check(&self, methods: &[Method]) -> Result<()> {
        let any_of = |able: &[Method]| able.iter().any(|method| methods.contains(method));
        ensure!(
            self.model_memory.is_none() || any_of(&HAVE_A_MODEL),
            Usage("--model-memory applies only to -m auto, -m lz and -m mix: leave it out".into())
        );
        ensure!(
            self.number_type.is_none() || any_of(&FIND_NUMBERS),
            Usage("--type applies only to -m auto and -m numbers: leave it out".into())
        );
        Ok(())
    }

    pub fn options(&self, base: impl Into<Options>) -> Options {
        let mut options =
            base.into().transform(self.transform.unwrap_or_default()).checksum(self.checksum);
        if let Some(bytes) = self.model_memory {
            options = options.model_memory(bytes);
        }
        if let Some(number_type) = self.number_type {
            options = options.number_type(number_type);
        }
        if let Some(partition) = self.partition {
            options = options.partition(partition);
        }
        options
    }
}

fn checksum_parser() -> impl TypedValueParser<Value = Checksum> {
    PossibleValuesParser::new(["block", "end"]).try_map(|name| name.to_ascii_lowercase().parse())
}

fn parse_model_memory(text: &str) -> Result<u64, String> {
    let bytes = Some(parse_size(text)?).filter(|bytes| (256 << 10..=256 << 20).contains(bytes));
    bytes.ok_or_else(|| "give a size from 256K to 256M".into())
}

/// Takes `fixed:64K` as well as the library's `fixed:65536`.
fn parse_partition(text: &str) -> Result<Partition, String> {
    let text = text.to_ascii_lowercase();
    let partition = match text.strip_prefix("fixed:") {
        Some(size) => Partition::fixed(parse_size(size)?.try_into().unwrap_or(usize::MAX)),
        None => text.parse(),
    };
    partition.map_err(|error| error.to_string())
}
