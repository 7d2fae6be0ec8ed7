//! The listing for programs. `docs/cli.md` describes its fields.

use super::listing::Listing;
use crate::ui::{escape, failure};
use serde_json::{Value, json};
use std::io::{self, Write};
use std::path::Path;
use surprisal::Method;
use surprisal::frame::{Record, RecordKind};

#[derive(Default)]
pub struct Document {
    /// The frame whose list of blocks is open.
    frame: Option<Span>,
    /// Whether its method is `auto`, so that each block names its own.
    is_auto: bool,
    /// The restart units so far. The last one grows.
    ranges: Vec<Span>,
    whole: Span,
    /// Whether the open list has an item yet.
    needs_comma: bool,
}

/// Some of the stream, and the content in it.
#[derive(Clone, Copy, Default)]
struct Span {
    offset: u64,
    len: u64,
    content_offset: u64,
    content_len: u64,
}

impl Span {
    fn of(record: &Record) -> Self {
        let content_len = match record.kind {
            RecordKind::Block { content_len, .. } => content_len,
            _ => 0,
        };
        let Record { offset, len, content_offset, .. } = *record;
        Self { offset, len, content_offset, content_len }
    }

    fn extend_over(&mut self, last: Self) {
        self.len = last.offset + last.len - self.offset;
        self.content_len = last.content_offset + last.content_len - self.content_offset;
    }

    fn fields(self) -> [(&'static str, Value); 4] {
        [
            ("offset", self.offset.into()),
            ("len", self.len.into()),
            ("content_offset", self.content_offset.into()),
            ("content_len", self.content_len.into()),
        ]
    }
}

/// The inside of an object, so that a list can be streamed between its members.
fn members(fields: &[(&str, Value)]) -> String {
    let members = fields.iter().map(|(key, value)| format!("{}:{value}", json!(key)));
    members.collect::<Vec<_>>().join(",")
}

/// As the table and the error messages spell checksums and codebooks.
fn hex(number: Option<u32>) -> Value {
    number.map(|number| format!("{number:08x}")).into()
}

/// A JSON string that gives back the very name if that is UTF-8, and is safe on a terminal.
fn file_name(path: &Path) -> String {
    let name = path.to_str().map_or_else(|| escape::name(path), str::to_owned);
    let spell = |character| match escape::is_invisible(character) {
        true => format!("\\u{:04x}", u32::from(character)),
        false => character.to_string(),
    };
    json!(name).to_string().chars().map(spell).collect()
}

impl Document {
    pub fn open(path: &Path, out: &mut dyn Write) -> io::Result<Self> {
        write!(out, r#"{{"file":{},"frames":["#, file_name(path))?;
        Ok(Self::default())
    }

    fn comma(&self) -> &'static str {
        if self.needs_comma { "," } else { "" }
    }

    fn close_frame(&mut self, crc32: Option<u32>, out: &mut dyn Write) -> io::Result<()> {
        let Some(frame) = self.frame.take() else { return Ok(()) };
        self.needs_comma = true;
        write!(out, r#"],{},"crc32":{}}}"#, members(&frame.fields()), hex(crc32))
    }
}

impl Listing for Document {
    fn record(&mut self, record: &Record, out: &mut dyn Write) -> io::Result<()> {
        let span = Span::of(record);
        self.whole.extend_over(span);
        if let Some(frame) = &mut self.frame {
            frame.extend_over(span);
        }
        match record.kind {
            RecordKind::Header { method, checksum, content_size, codebook, memory, .. } => {
                let header = members(&[
                    ("method", method.to_string().into()),
                    ("checksum", checksum.to_string().into()),
                    ("declared_len", content_size.into()),
                    ("codebook", hex(codebook)),
                    ("memory", memory.into()),
                ]);
                write!(out, r#"{}{{{header},"blocks":["#, self.comma())?;
                (self.frame, self.needs_comma) = (Some(span), false);
                self.is_auto = method == Method::Auto;
                self.ranges.push(span);
            }
            RecordKind::Restart => self.ranges.push(span),
            RecordKind::Block { kind, method, ends_message, .. } => {
                let mut how =
                    vec![("kind", kind.to_string().into()), ("ends_message", ends_message.into())];
                how.extend(self.is_auto.then(|| ("method", method.to_string().into())));
                write!(out, "{}{{{},{}}}", self.comma(), members(&span.fields()), members(&how))?;
                self.needs_comma = true;
                if let Some(range) = self.ranges.last_mut() {
                    range.extend_over(span);
                }
            }
            RecordKind::End { crc32, .. } => self.close_frame(Some(crc32), out)?,
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, error: Option<&anyhow::Error>, out: &mut dyn Write) -> io::Result<()> {
        self.close_frame(None, out)?;
        write!(out, r#"],"ranges":["#)?;
        self.needs_comma = false;
        for range in self.ranges.iter().filter(|range| range.content_len > 0) {
            write!(out, "{}{{{}}}", self.comma(), members(&range.fields()))?;
            self.needs_comma = true;
        }
        let totals = members(&[
            ("len", self.whole.len.into()),
            ("content_len", self.whole.content_len.into()),
            ("error", error.map(failure::line).into()),
        ]);
        writeln!(out, "],{totals}}}")
    }
}
