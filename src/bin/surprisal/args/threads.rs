//! `-T`

use clap::builder::RangedU64ValueParser;

#[derive(Clone, Copy, clap::Args)]
pub struct Threads {
    /// How many threads to code on; 0 is one for each core. huffman and stored use only one
    #[arg(short = 'T', long = "threads", value_name = "COUNT", default_value_t = 1)]
    #[arg(allow_negative_numbers = true)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(0..=1024))]
    pub count: usize,
}
