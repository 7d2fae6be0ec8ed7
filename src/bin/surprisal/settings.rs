//! The flags that set up an encoder or a decoder.

use crate::units::parse_size;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use surprisal::{Checksum, Limits, Method, Options, Partition, Transform, frame};

#[derive(clap::Args)]
pub struct Encoding {
    /// How to code the bytes
    #[arg(short, long, default_value_t, value_parser = method_parser())]
    method: Method,

    #[command(flatten)]
    tuning: Tuning,
}

impl Encoding {
    pub fn options(&self) -> Options {
        self.tuning.options(self.method)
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
    /// Where to cut blocks: fixed, fixed:SIZE, entropy or markov
    #[arg(short, long, value_parser = parse_partition)]
    partition: Option<Partition>,

    /// How to rearrange each block: none, auto, planes:WIDTH, delta:WIDTH, rle or mtf
    #[arg(short, long, default_value_t)]
    transform: Transform,

    /// Check every block, or only the end
    #[arg(long, value_name = "WHERE", default_value_t)]
    #[arg(value_parser = PossibleValuesParser::new(["block", "end"]).try_map(|name| name.parse::<Checksum>()))]
    checksum: Checksum,
}

impl Tuning {
    pub fn options(&self, method: Method) -> Options {
        let mut options = Options::new(method).transform(self.transform).checksum(self.checksum);
        if let Some(partition) = self.partition {
            options = options.partition(partition);
        }
        options
    }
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
}

impl Decoding {
    pub fn decoder(&self) -> frame::Decoder {
        let limits = Limits::new().max_memory(self.max_memory);
        frame::Decoder::new().limits(limits.max_output(self.max_output.unwrap_or(u64::MAX)))
    }
}
