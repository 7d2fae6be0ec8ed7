//! `-D`

use crate::files::{Input, is_standard_stream};
use crate::ui::failure::Usage;
use anyhow::{Context, Result, ensure};
use std::io::Read;
use std::path::Path;
use surprisal::Codebook;

pub fn load(path: &Path) -> Result<Codebook> {
    ensure!(!is_standard_stream(path), Usage("-D takes a file, not standard input".into()));
    let read = || {
        let mut bytes = Vec::new();
        Input::open(path, true)?.take(Codebook::MAX_LEN as u64 + 1).read_to_end(&mut bytes)?;
        anyhow::Ok(Codebook::from_bytes(&bytes)?)
    };
    read().with_context(|| Input::name_of(path))
}
