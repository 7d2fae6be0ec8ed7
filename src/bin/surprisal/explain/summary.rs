//! The few lines for the terminal.

use super::advice::NO_GAIN;
use super::survey::Survey;
use crate::units::{count, plural, share};
use std::fmt::{self, Display, Formatter};

pub struct Summary<'a>(pub &'a Survey);

impl Display for Summary<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let survey = self.0;
        let (len, distinct) = (plural(survey.len(), "byte"), survey.distinct());
        writeln!(f, "{}: {len}, {}", survey.name, plural(distinct, "distinct value"))?;
        if let Some(label) = survey.sample.label() {
            writeln!(f, "Sizes and the order-1 entropy are those of {label}.")?;
        }

        writeln!(f, "\n{:<26} {:>11} {:>11} {:>7}", "", "bits a byte", "bytes", "size")?;
        let row = |f: &mut Formatter<'_>, name: &str, bits: f64, packed: u64| {
            let bits = if bits.is_finite() { format!("{bits:.3}") } else { "-".into() };
            let (bytes, size) = (count(packed), share(packed, survey.coded_len()));
            writeln!(f, "{name:<26} {bits:>11} {bytes:>11} {size:>7}")
        };
        row(f, "entropy, order 0", survey.order_0, survey.ideal_len(survey.order_0))?;
        row(f, "entropy, order 1", survey.order_1, survey.ideal_len(survey.order_1))?;
        writeln!(f)?;
        for &(recipe, packed) in &survey.sizes {
            row(f, &recipe.to_string(), survey.bits_a_byte(packed), packed)?;
        }

        writeln!(f)?;
        if survey.advice.is_empty() {
            writeln!(f, "{NO_GAIN}")?;
        }
        survey.advice.iter().try_for_each(|advice| {
            writeln!(f, "{:<10} {}", format!("{}:", advice.goal), advice.command)
        })
    }
}
