//! One sentence on why the input compresses as it does.

use super::survey::Survey;
use crate::measure::choice::Choice;
use crate::measure::recipe::{Recipe, is_a_gain};
use surprisal::Method;

/// Under this length, tables and framing outweigh what most methods save.
const SHORT_LEN: u64 = 1000;

pub fn sentence(survey: &Survey) -> String {
    let (len, trial) = (survey.len(), &survey.trial);
    let packed = |recipe| trial.size_of(recipe).unwrap_or(len);
    let (by_default, by_counts) = (packed(Recipe::DEFAULT), packed(Recipe::of(Method::Rans)));
    let [default_share, counts_share] =
        [by_default, by_counts].map(|size| survey.size(size).share());

    if len == 0 {
        "It is empty, so there is nothing to code, though a frame still takes a few bytes.".into()
    } else if survey.advice.is_empty() && len < SHORT_LEN {
        "It is too short to compress, since tables and framing cost more than they save.".into()
    } else if survey.advice.is_empty() {
        "It does not compress because its bytes look random, as compressed or encrypted data does."
            .into()
    } else if survey.distinct() == 1 && survey.profile.basis().is_none() {
        "It compresses because it is one byte repeated, which a frame records as a run.".into()
    } else if !is_a_gain(by_default, len) {
        "It compresses only under a slow method that predicts each byte from those before it."
            .into()
    } else if trial.choices.shares().get(1).is_some_and(|&(_, share)| share >= 0.2) {
        format!(
            "Its parts compress for different reasons, and a method for each leaves {default_share}."
        )
    } else if trial.choices.is_mostly(Choice::Method(Method::Numbers)) {
        format!(
            "It compresses because it is an array of numbers: coding them as such leaves \
             {default_share}, where byte frequencies alone leave {counts_share}."
        )
    } else if trial.choices.is_mostly(Choice::Run) {
        format!(
            "It compresses because most of it is runs of one byte, and {default_share} is left."
        )
    } else if by_default * 100 < by_counts * 90 {
        format!(
            "It compresses because it repeats itself: pointing back to earlier copies leaves \
             {default_share}, where byte frequencies alone leave {counts_share}."
        )
    } else {
        format!(
            "It compresses because some byte values are more common than others: shorter codes \
             for those leave {counts_share}, and repeats add little."
        )
    }
}
