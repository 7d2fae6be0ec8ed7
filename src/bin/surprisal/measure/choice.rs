//! Reads from a stream what `auto` chose for its content.

use std::cmp::Reverse;
use std::fmt;
use surprisal::frame::{BlockKind, Inspector, Record, RecordKind};
use surprisal::{Error, Method};

/// How one block is coded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Choice {
    Method(Method),
    /// One byte repeated, which needs no method.
    Run,
    /// A block under `-t`, whose parts each have a choice of their own.
    Transformed,
}

impl Choice {
    pub fn of(kind: BlockKind, method: Method) -> Self {
        match kind {
            BlockKind::Run => Self::Run,
            BlockKind::Transformed => Self::Transformed,
            _ => Self::Method(method),
        }
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Method(method) => method.fmt(f),
            Self::Run => f.write_str("runs"),
            Self::Transformed => f.write_str("transformed blocks"),
        }
    }
}

/// How much of a stream's content each choice holds.
#[derive(Default)]
pub struct Choices(Vec<(Choice, u64)>);

impl Choices {
    pub fn of(mut wire: &[u8]) -> Result<Self, Error> {
        let (mut choices, mut inspector) = (Self::default(), Inspector::new());
        while let Some(record) = inspector.next_record(&mut wire)? {
            choices.add(&record);
        }
        Ok(choices)
    }

    /// Counts the record, if it is a block.
    pub fn add(&mut self, record: &Record) {
        let RecordKind::Block { kind, method, content_len, .. } = record.kind else { return };
        let choice = Choice::of(kind, method);
        match self.0.iter_mut().find(|(each, _)| *each == choice) {
            Some((_, len)) => *len += content_len,
            None => self.0.push((choice, content_len)),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether no other choice holds more of the content.
    pub fn is_mostly(&self, choice: Choice) -> bool {
        self.shares().first().is_some_and(|&(main, _)| main == choice)
    }

    /// Each choice with its fraction of the content, the largest first.
    pub fn shares(&self) -> Vec<(Choice, f64)> {
        let mut lens = self.0.clone();
        lens.sort_by_key(|&(_, len)| Reverse(len));
        let total = lens.iter().map(|&(_, len)| len).sum::<u64>().max(1) as f64;
        lens.into_iter().map(|(choice, len)| (choice, len as f64 / total)).collect()
    }
}

/// `lz`, or `lz for 70%, numbers for 30%`.
impl fmt::Display for Choices {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spell = |&(choice, share): &(Choice, f64)| match 100.0 * share {
            ..1.0 => format!("{choice} for under 1%"),
            percent => format!("{choice} for {:.0}%", percent.min(99.0)),
        };
        match &self.shares()[..] {
            [] => f.write_str("nothing"),
            [(only, _)] => write!(f, "{only}"),
            shares => f.write_str(&shares.iter().map(spell).collect::<Vec<_>>().join(", ")),
        }
    }
}
