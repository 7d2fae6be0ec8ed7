//! The few lines for the terminal.

use super::advice::{NO_GAIN, UNDERRATED};
use super::figure::Figure;
use super::survey::Survey;
use crate::ui::units::plural;
use std::fmt::{self, Display, Formatter};

pub struct Summary<'a>(pub &'a Survey);

impl Display for Summary<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let survey = self.0;
        let (len, distinct) = (plural(survey.len(), "byte"), survey.distinct());
        let counted = survey.profile.basis();
        let at_least = if counted.is_some() && distinct < 256 { "at least " } else { "" };
        writeln!(f, "{}: {len}, {at_least}{}\n", survey.name, plural(distinct, "distinct value"))?;

        row(f, "", ["bits a byte", "bytes", "size"].map(Into::into))?;
        row(f, "entropy, order 0", cells(survey.order_0()))?;
        row(f, "entropy, order 1", cells(survey.order_1()))?;
        writeln!(f)?;
        for &(recipe, packed) in &survey.trial.sizes {
            row(f, &recipe.to_string(), cells(survey.size(packed)))?;
        }
        writeln!(f)?;
        if let Some(basis) = &survey.trial.basis {
            writeln!(f, "~ Estimated from {basis}.")?;
            if let Some(counted) = counted {
                writeln!(f, "  The values and order 0 are from {counted}.")?;
            }
            writeln!(f, "  {UNDERRATED}\n")?;
        }

        if survey.advice.is_empty() {
            writeln!(f, "{NO_GAIN}")?;
        }
        survey.advice.iter().try_for_each(|advice| {
            writeln!(f, "{:<10} {}", format!("{}:", advice.goal), advice.command)
        })
    }
}

fn cells(figure: Figure) -> [String; 3] {
    [figure.bits_a_byte(), figure.bytes(), figure.share()]
}

fn row(f: &mut Formatter<'_>, name: &str, [bits, bytes, size]: [String; 3]) -> fmt::Result {
    writeln!(f, "{name:<20} {bits:>11} {bytes:>16} {size:>8}")
}
