//! The few lines for the terminal.

use super::advice::{NO_GAIN, UNDERRATED};
use super::figure::Figure;
use super::reason;
use super::survey::Survey;
use crate::ui::units::plural;
use std::fmt::{self, Display, Formatter};
use surprisal::Method;

/// Where sentences wrap.
const WIDTH: usize = 88;

/// These are set apart, so that nobody has to choose among twenty methods.
const TEXTBOOK: [Method; 10] = [
    Method::ArithmeticClassic,
    Method::Vitter,
    Method::Fgk,
    Method::ShannonFano,
    Method::ShannonFanoElias,
    Method::Slmn,
    Method::Jake,
    Method::EliasGamma,
    Method::EliasDelta,
    Method::Fibonacci,
];

pub struct Summary<'a>(pub &'a Survey);

impl Display for Summary<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let survey = self.0;
        let (len, distinct) = (plural(survey.len(), "byte"), survey.distinct());
        let counted = survey.profile.basis();
        let at_least = if counted.is_some() && distinct < 256 { "at least " } else { "" };
        writeln!(f, "{}: {len}, {at_least}{}", survey.name, plural(distinct, "distinct value"))?;
        writeln!(f, "{}\n", wrapped(&reason::sentence(survey)))?;

        table(f, survey)?;
        if let Some(basis) = &survey.trial.basis {
            writeln!(f, "~ Estimated from {basis}.")?;
            if let Some(counted) = counted {
                writeln!(f, "  The values and order 0 are from {counted}.")?;
            }
            writeln!(f, "  {UNDERRATED}\n")?;
        }

        if survey.advice.is_empty() {
            return writeln!(f, "{NO_GAIN}");
        }
        writeln!(f, "pack uses auto by default, which here chooses {}.", survey.trial.choices)?;
        survey.advice.iter().try_for_each(|advice| {
            writeln!(f, "{:<10} {}", format!("{}:", advice.goal), advice.command)
        })
    }
}

fn table(f: &mut Formatter<'_>, survey: &Survey) -> fmt::Result {
    let speed_titles = survey.has_speeds().then(|| ["pack MB/s", "unpack MB/s"].map(Into::into));
    row(f, "", ["bits a byte", "bytes", "size"].map(Into::into), speed_titles)?;
    row(f, "entropy, order 0", cells(survey.order_0()), None)?;
    row(f, "entropy, order 1", cells(survey.order_1()), None)?;
    writeln!(f)?;
    if survey.is_tiny() && survey.advice.is_empty() {
        let (best, packed) = survey.trial.sizes[0];
        return writeln!(f, "The smallest frame takes {}, with {best}.", plural(packed, "byte"));
    }
    let (textbook, practical): (Vec<_>, Vec<_>) =
        survey.trial.sizes.iter().partition(|(recipe, _)| TEXTBOOK.contains(&recipe.method));
    for (heading, rows) in [("", practical), ("Textbook coders, for comparison:\n", textbook)] {
        f.write_str(heading)?;
        for (recipe, packed) in rows {
            row(f, &recipe.to_string(), cells(survey.size(packed)), survey.speeds_of(recipe))?;
        }
        writeln!(f)?;
    }
    Ok(())
}

fn cells(figure: Figure) -> [String; 3] {
    [figure.bits_a_byte(), figure.bytes(), figure.share()]
}

fn row(
    f: &mut Formatter<'_>,
    name: &str,
    [bits, bytes, size]: [String; 3],
    speeds: Option<[String; 2]>,
) -> fmt::Result {
    write!(f, "{name:<20} {bits:>11} {bytes:>14} {size:>8}")?;
    match speeds {
        Some([pack, unpack]) => writeln!(f, " {pack:>10} {unpack:>12}"),
        None => writeln!(f),
    }
}

fn wrapped(sentence: &str) -> String {
    let mut lines = vec![String::new()];
    for word in sentence.split(' ') {
        match lines.last_mut() {
            Some(line) if line.is_empty() => line.push_str(word),
            Some(line) if line.len() + word.len() < WIDTH => line.extend([" ", word]),
            _ => lines.push(word.into()),
        }
    }
    lines.join("\n")
}
