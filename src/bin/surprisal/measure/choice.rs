//! Reads from a stream which methods the library chose for its content.

use std::cmp::Reverse;
use std::fmt;
use surprisal::frame::{BlockKind, Inspector, Record, RecordKind};
use surprisal::{Error, Method};

/// How much of a stream's content each method holds.
#[derive(Default)]
pub struct Choices {
    current: Method,
    content_lens: Vec<(Method, u64)>,
}

impl Choices {
    pub fn of(mut wire: &[u8]) -> Result<Self, Error> {
        let (mut choices, mut inspector) = (Self::default(), Inspector::new());
        while let Some(record) = inspector.next_record(&mut wire)? {
            choices.add(&record);
        }
        Ok(choices)
    }

    /// Takes the stream's next record. If that is a block, gives its method.
    pub fn add(&mut self, record: &Record) -> Option<Method> {
        match record.kind {
            RecordKind::Header { method, .. } => self.current = method,
            RecordKind::Block { kind, content_len, .. } => {
                let is_coded = !matches!(kind, BlockKind::Stored | BlockKind::Run);
                let method = if is_coded { self.current } else { Method::Stored };
                match self.content_lens.iter_mut().find(|(each, _)| *each == method) {
                    Some((_, len)) => *len += content_len,
                    None => self.content_lens.push((method, content_len)),
                }
                return Some(method);
            }
            _ => {}
        }
        None
    }

    /// Each method with its fraction of the content, the largest first.
    pub fn shares(&self) -> Vec<(Method, f64)> {
        let mut lens = self.content_lens.clone();
        lens.sort_by_key(|&(_, len)| Reverse(len));
        let total = lens.iter().map(|&(_, len)| len).sum::<u64>().max(1) as f64;
        lens.into_iter().map(|(method, len)| (method, len as f64 / total)).collect()
    }
}

/// `lz`, or `lz for 70%, numbers for 30%`.
impl fmt::Display for Choices {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spell = |&(method, share): &(Method, f64)| match 100.0 * share {
            ..1.0 => format!("{method} for under 1%"),
            percent => format!("{method} for {:.0}%", percent.min(99.0)),
        };
        match &self.shares()[..] {
            [] => f.write_str("nothing"),
            [(only, _)] => write!(f, "{only}"),
            shares => f.write_str(&shares.iter().map(spell).collect::<Vec<_>>().join(", ")),
        }
    }
}
