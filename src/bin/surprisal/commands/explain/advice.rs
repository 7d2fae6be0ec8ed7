//! Picks the commands to recommend. Only sizes decide, so the advice does not change between runs.

use crate::measure::recipe::{Recipe, is_a_gain};
use os_display::Quotable;
use std::path::Path;
use surprisal::Method;

pub const NO_GAIN: &str = "No method saves more than 2%, so leave it as it is.";

pub const UNDERRATED: &str =
    "Methods that learn or find repeats (auto, lz, bwt, mix) usually do better on the whole.";

pub struct Advice {
    /// What the command is best for.
    pub goal: &'static str,
    pub command: String,
    pub recipe: Recipe,
    pub packed: u64,
}

/// The library's own choice first, and then what is faster or smaller by enough to matter.
/// Nothing if packing does not pay. A lower level is faster only where `auto` `uses_lz`.
pub fn choose(
    sizes: &[(Recipe, u64)],
    len: u64,
    uses_lz: bool,
    path: Option<&Path>,
) -> Vec<Advice> {
    let smallest_of = |is_candidate: &dyn Fn(Recipe) -> bool| {
        let candidates = sizes.iter().copied().filter(|&(recipe, _)| is_candidate(recipe));
        candidates.min_by_key(|&(_, packed)| packed).filter(|&(_, packed)| is_a_gain(packed, len))
    };
    let row = |wanted: Recipe| smallest_of(&|recipe| recipe == wanted);

    let mut picks = Vec::new();
    let mut least = len;
    if let Some(balanced @ (_, packed)) = row(Recipe::DEFAULT) {
        picks.push(("Balanced", balanced));
        least = packed;
        // `huffman` is the fastest, but no advice for content whose repeats it would miss.
        let huffman = row(Recipe::of(Method::Huffman)).filter(|row| row.1 * 100 <= packed * 105);
        let lower_level = row(Recipe::FASTEST_LEVEL).filter(|_| uses_lz);
        picks.extend(huffman.or(lower_level).map(|row| ("Faster", row)));
    }
    let slowest = smallest_of(&|recipe| matches!(recipe.method, Method::Bwt | Method::Mix));
    for (goal, candidate) in [("Smaller", row(Recipe::HIGHEST_LEVEL)), ("Smallest", slowest)] {
        if let Some((recipe, packed)) = candidate.filter(|&(_, packed)| is_a_gain(packed, least)) {
            picks.push((goal, (recipe, packed)));
            least = packed;
        }
    }
    let advise = |(goal, (recipe, packed)): (_, (Recipe, u64))| {
        let command = format!("surprisal pack{}{}", recipe.flags(), operand(path));
        Advice { goal, command, recipe, packed }
    };
    picks.into_iter().map(advise).collect()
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

    /// The advice for 1,000 bytes that `huffman`, levels 1, 3 and 9, and `mix` pack to `sizes`.
    fn advice(sizes: [u64; 5]) -> String {
        let [huffman, mix] = [Method::Huffman, Method::Mix].map(Recipe::of);
        let recipes = [huffman, Recipe::FASTEST_LEVEL, Recipe::DEFAULT, Recipe::HIGHEST_LEVEL, mix];
        let sizes: Vec<_> = recipes.into_iter().zip(sizes).collect();
        let advice = choose(&sizes, 1000, true, Some(Path::new("-")));
        let lines = advice.iter().map(|each| each.command.replace("surprisal pack", each.goal));
        lines.collect::<Vec<_>>().join(", ")
    }

    #[test]
    fn another_command_has_to_earn_its_place() {
        assert_eq!(advice([600, 600, 595, 594, 591]), "Balanced, Faster -m huffman");
        assert_eq!(advice([600, 330, 300, 220, 219]), "Balanced, Faster -1, Smaller -9");
        assert_eq!(advice([600, 330, 300, 299, 200]), "Balanced, Faster -1, Smallest -m mix");
        assert_eq!(advice([999, 999, 999, 990, 900]), "Smallest -m mix");
        assert_eq!(advice([999, 999, 999, 990, 985]), "");
    }
}
