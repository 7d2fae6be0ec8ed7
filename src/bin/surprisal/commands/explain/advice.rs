//! Picks the commands to recommend.

use crate::measure::recipe::{BY_SPEED, Recipe, is_a_gain};
use os_display::Quotable;
use std::path::Path;
use surprisal::{Method, Transform};

/// How many of the fastest methods keep up with a fast disk.
const FAST: usize = 3;

/// The percentage that a slower one of those must save to be recommended for speed.
const WORTH_SLOWING: u64 = 10;

pub const NO_GAIN: &str = "No method saves more than 2%, so leave it as it is.";

pub const UNDERRATED: &str =
    "bwt and mix learn as they go, so they usually do better on the whole.";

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
    match (pick(&BY_SPEED[..FAST], WORTH_SLOWING, sizes, len), pick(&BY_SPEED, 0, sizes, len)) {
        (Some(fast), Some(small)) if fast != small => {
            vec![advise("For speed", fast), advise("For size", small)]
        }
        (Some(both), _) => vec![advise("For speed and size", both)],
        (None, small) => small.map(|small| advise("For size", small)).into_iter().collect(),
    }
}

/// Goes from fast to slow, and takes each step that is a gain and saves `percent` or more.
fn pick(
    methods: &[Method],
    percent: u64,
    sizes: &[(Recipe, u64)],
    len: u64,
) -> Option<(Recipe, u64)> {
    let recipes = methods.iter().flat_map(|&method| {
        [Transform::None, Transform::Auto].map(|transform| Recipe { method, transform })
    });
    let measured = recipes.filter_map(|recipe| sizes.iter().find(|(each, _)| *each == recipe));
    measured.fold(None, |best, &(recipe, size)| {
        let is_better = match best {
            Some((_, least)) => is_a_gain(size, least) && size * 100 <= least * (100 - percent),
            None => is_a_gain(size, len),
        };
        if is_better { Some((recipe, size)) } else { best }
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

#[cfg(test)]
mod tests {
    use super::*;

    /// The advice for 1,000 bytes that each of `BY_SPEED` packs to `sizes`.
    fn advice(sizes: [u64; 6]) -> Vec<String> {
        let recipes = BY_SPEED.map(|method| Recipe { method, transform: Transform::None });
        let sizes: Vec<_> = recipes.into_iter().zip(sizes).collect();
        let advice = choose(&sizes, 1000, Some(Path::new("-")));
        advice
            .iter()
            .map(|each| format!("{}{}", each.goal, each.command.replace("surprisal pack", "")))
            .collect()
    }

    #[test]
    fn a_slower_method_has_to_earn_its_place() {
        assert_eq!(advice([600, 595, 594, 593, 592, 591]), ["For speed and size -m huffman"]);
        assert_eq!(
            advice([600, 595, 560, 590, 300, 299]),
            ["For speed -m huffman", "For size -m bwt"]
        );
        assert_eq!(
            advice([600, 595, 430, 590, 300, 280]),
            ["For speed -m rans-o1", "For size -m mix"]
        );
        assert_eq!(advice([999, 999, 999, 999, 990, 900]), ["For size -m mix"]);
        assert!(advice([999, 999, 999, 999, 990, 985]).is_empty());
    }
}
