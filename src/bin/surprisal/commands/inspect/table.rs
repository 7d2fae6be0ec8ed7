//! The listing for people: a row for each record.

use super::listing::Listing;
use crate::coding::Sizes;
use crate::measure::choice::Choices;
use crate::ui::units::{count, plural, share};
use std::fmt::Display;
use std::io::{self, Write};
use surprisal::Method;
use surprisal::frame::{BlockKind, Record, RecordKind};

pub struct Table {
    name: String,
    frames: u64,
    blocks: u64,
    sizes: Sizes,
    /// Whether the open frame's method is `auto`.
    is_auto: bool,
    /// What it chose, over all such frames.
    choices: Choices,
}

impl Table {
    pub fn new(name: String) -> Self {
        Self {
            name,
            frames: 0,
            blocks: 0,
            sizes: Sizes { content: 0, packed: 0 },
            is_auto: false,
            choices: Choices::default(),
        }
    }
}

fn row(out: &mut dyn Write, cells: [&dyn Display; 6]) -> io::Result<()> {
    let [offset, len, content_offset, content_len, share, what] = cells;
    writeln!(out, "{offset:>12} {len:>9} {content_offset:>12} {content_len:>9} {share:>7}  {what}")
}

impl Listing for Table {
    fn record(&mut self, record: &Record, out: &mut dyn Write) -> io::Result<()> {
        let Record { offset, len, content_offset, kind, .. } = *record;
        if offset == 0 {
            row(out, [&"offset", &"bytes", &"content at", &"content", &"size", &"what"])?;
        }
        self.sizes.packed = offset + len;
        let what = match kind {
            RecordKind::Block { kind, method, content_len, ends_message, .. } => {
                self.blocks += 1;
                self.sizes.content = content_offset + content_len;
                let mut what = format!("{kind} block");
                if self.is_auto {
                    self.choices.add(record);
                    if matches!(kind, BlockKind::Fresh | BlockKind::Carried) {
                        what = format!("{method} block");
                    }
                }
                what.extend(ends_message.then_some(", ends a message"));
                let share = share(len, content_len);
                return row(out, [&offset, &len, &content_offset, &content_len, &share, &what]);
            }
            RecordKind::Header { method, checksum, content_size, codebook, memory, .. } => {
                self.frames += 1;
                self.is_auto = method == Method::Auto;
                let mut what = format!("frame {}: {method}, checksum {checksum}", self.frames);
                what += &format!(", decodes in {} KiB", count(memory.div_ceil(1024)));
                what.extend(content_size.map(|size| format!(", declares {} bytes", count(size))));
                what.extend(codebook.map(|id| format!(", codebook {id:08x}")));
                what
            }
            RecordKind::End { content_len, crc32, .. } => {
                format!("end: {} bytes, CRC-32 {crc32:08x}", count(content_len))
            }
            RecordKind::Restart => "restart".into(),
            RecordKind::Forget => "forget the model".into(),
            RecordKind::Skippable => "skippable data".into(),
            _ => "other".into(),
        };
        row(out, [&offset, &len, &"", &"", &"", &what])
    }

    fn close(&mut self, error: Option<&anyhow::Error>, out: &mut dyn Write) -> io::Result<()> {
        if error.is_some() {
            return Ok(());
        }
        if !self.choices.is_empty() {
            writeln!(out, "auto chose {}", self.choices)?;
        }
        let (frames, blocks) = (plural(self.frames, "frame"), plural(self.blocks, "block"));
        writeln!(out, "{}: {frames}, {blocks}, {}", self.name, self.sizes)
    }
}
