//! Picks the commands to recommend.

use crate::recipe::Recipe;
use os_display::Quotable;
use std::path::Path;

/// The methods to recommend, the fastest first. The textbook ones beat none of them by enough.
const BY_SPEED: [&str; 6] = ["huffman", "rans", "rans-o1", "arithmetic", "bwt", "mix"];

/// How many of those keep up with a fast disk.
const FAST: usize = 3;

pub const NO_GAIN: &str = "No method saves more than 2%, so leave it as it is.";

pub struct Advice {
    /// What the command is best for.
    pub goal: &'static str,
    pub command: String,
    pub packed: u64,
}

/// A command for speed and one for size, if they differ. None if packing does not pay.
pub fn choose(sizes: &[(Recipe, u64)], len: u64, path: Option<&Path>) -> Vec<Advice> {
    let advise = |goal, (recipe, packed): (Recipe, u64)| Advice {
        goal,
        command: format!("surprisal pack -m {recipe}{}", operand(path)),
        packed,
    };
    match (pick(&BY_SPEED[..FAST], sizes, len), pick(&BY_SPEED, sizes, len)) {
        (Some(fast), Some(small)) if fast != small => {
            vec![advise("For speed", fast), advise("For size", small)]
        }
        (Some(both), _) => vec![advise("For speed and size", both)],
        (None, small) => small.map(|small| advise("For size", small)).into_iter().collect(),
    }
}

/// Goes from fast to slow, and takes each step that saves over 2%.
fn pick(methods: &[&str], sizes: &[(Recipe, u64)], len: u64) -> Option<(Recipe, u64)> {
    let mut best = None;
    for &method in methods {
        for &(recipe, size) in
            sizes.iter().rev().filter(|(recipe, _)| recipe.method.to_string() == method)
        {
            if size * 100 < best.map_or(len, |(_, size)| size) * 98 {
                best = Some((recipe, size));
            }
        }
    }
    best
}

/// The file as a shell takes it, after a space. Standard input needs no name.
fn operand(path: Option<&Path>) -> String {
    match path {
        None => " FILE".into(),
        Some(path) if path == Path::new("-") => String::new(),
        Some(path) if path.as_os_str().as_encoded_bytes().starts_with(b"-") => {
            format!(" -- {}", path.maybe_quote())
        }
        Some(path) => format!(" {}", path.maybe_quote()),
    }
}
