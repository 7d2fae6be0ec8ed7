//! Picks the commands to recommend.

use crate::recipe::{BY_SPEED, Recipe, is_a_gain};
use os_display::Quotable;
use std::path::Path;
use surprisal::{Method, Transform};

/// How many of the fastest methods keep up with a fast disk.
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

/// Goes from fast to slow, and takes each step that is a gain.
fn pick(methods: &[Method], sizes: &[(Recipe, u64)], len: u64) -> Option<(Recipe, u64)> {
    let recipes = methods.iter().flat_map(|&method| {
        [Transform::None, Transform::Auto].map(|transform| Recipe { method, transform })
    });
    let measured = recipes.filter_map(|recipe| sizes.iter().find(|(each, _)| *each == recipe));
    measured.fold(None, |best, &(recipe, size)| {
        if is_a_gain(size, best.map_or(len, |(_, size)| size)) {
            Some((recipe, size))
        } else {
            best
        }
    })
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
