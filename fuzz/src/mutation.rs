//! Feeds valid input into a run, so that no corpus has to be kept.

use crate::test_data::{Rng, random};
use arbitrary::{Arbitrary, Unstructured};

/// A libFuzzer mutator. Now and then it swaps the input for what `build` makes of a random recipe,
/// which later mutations damage. Random bytes would seldom pass a table, let alone fill a block.
pub fn mutate_or_renew<Recipe: for<'a> Arbitrary<'a>>(
    data: &mut [u8],
    len: usize,
    max_len: usize,
    seed: u32,
    build: impl Fn(Recipe) -> Vec<u8>,
) -> usize {
    let mut rng = Rng(seed.into());
    if len < 8 || rng.below(48) == 0 {
        let mut entropy = random(1000, rng.next());
        // A list goes on while it draws odd bytes, so this makes lists longer.
        entropy.iter_mut().for_each(|byte| *byte |= u8::from(rng.below(3) == 0));
        let built = Recipe::arbitrary(&mut Unstructured::new(&entropy)).map(build);
        if let Some(built) = built.ok().filter(|built| built.len() <= max_len) {
            data[..built.len()].copy_from_slice(&built);
            return built.len();
        }
    }
    if len > 256 && len <= max_len && rng.below(3) == 0 {
        // Lengths and tables are at the front, where an even choice of place would seldom land.
        let front = 16 << rng.below(5);
        libfuzzer_sys::fuzzer_mutate(&mut data[..front], front, front);
        return len;
    }
    libfuzzer_sys::fuzzer_mutate(data, len, max_len)
}
