//! `surprisal unpack --recover`

use crate::coding::padding;
use crate::files::{Input, Output};
use crate::ui::failure::say;
use crate::ui::units::plural;
use anyhow::{Result, bail, ensure};
use std::io::Write;
use surprisal::seek::{Loss, Piece, Recovery};
use surprisal::{Error, frame};

/// Writes all the content that is intact, with nothing in place of the rest, and reports each
/// loss. Any damage is a failure, though the output is kept. Otherwise gives the content's length,
/// and the output to commit.
pub fn recover(
    input: &mut Input,
    decoder: frame::Decoder,
    mut output: Output,
) -> Result<(u64, Output)> {
    let (name, progress) = (input.name(), input.progress.clone());
    let final_zeros = padding::start_of_final_zeros(&mut *input)?;
    let mut recovery = Recovery::with_machine(input, decoder)?;
    let (mut saved, mut damaged, mut too_new, mut offsets_hold) = (0, 0, 0, true);
    while let Some(piece) = recovery.next_piece()? {
        match piece {
            Piece::Intact { content, .. } => {
                output.write_all(content)?;
                saved += content.len() as u64;
            }
            Piece::Lost(loss) if is_padding(&loss, final_zeros) => {}
            // All of it is in another format, which is no damage.
            Piece::Lost(Loss {
                cause: cause @ Error::ForeignFormat { offset: 0, .. },
                coded,
                ..
            }) if coded.end >= final_zeros => {
                bail!(cause)
            }
            Piece::Lost(loss) => {
                let line = describe(&loss, offsets_hold);
                progress.make_room(|| say(format_args!("surprisal: {name}: {line}")));
                offsets_hold &= loss.content_len.is_some();
                *(if loss.needs_newer_release { &mut too_new } else { &mut damaged }) += 1;
            }
        }
    }
    let (places, frames) = (plural(damaged, "place"), plural(too_new, "frame"));
    let trouble = match (damaged, too_new) {
        (0, 0) => return Ok((saved, output)),
        (_, 0) => format!("it is damaged in {places}"),
        (0, _) => format!("it needs a newer release of surprisal for {frames}"),
        _ => format!("it is damaged in {places}, and needs a newer release for {frames}"),
    };
    ensure!(saved > 0 || too_new > 0, "nothing in it is intact: get another copy");
    ensure!(saved > 0, "{trouble}: upgrade, and unpack it again");
    let output_name = output.name().to_owned();
    output.commit()?;
    bail!("{trouble}: the {} that could be saved are in {output_name}", plural(saved, "byte"))
}

fn is_padding(loss: &Loss, final_zeros: u64) -> bool {
    padding::suspected_start(&loss.cause).is_some_and(|start| start >= final_zeros)
}

/// The lost content, as `--range` would name it in a good copy, and the cause.
fn describe(loss: &Loss, offsets_hold: bool) -> String {
    let start = loss.content_offset;
    let caveat = if offsets_hold { "" } else { ", not counting losses of unknown length" };
    let content = match loss.content_len {
        Some(0) => format!("no content at {start}{caveat}"),
        Some(len) => format!("the range {start}:{len}{caveat}"),
        None => format!("an unknown length from {start}{caveat}"),
    };
    match &loss.cause {
        Error::Unsupported { what, id, .. } if loss.needs_newer_release => {
            format!("skipped {content}: its frame has {what} {id}, which needs a newer release")
        }
        cause => format!("lost {content}: {cause}"),
    }
}
