//! The number in front of a stream: its form, its coder and the length of its payload.

use crate::bits::varint;
use crate::entropy::coder::Start;
use crate::entropy::form::Form;
use crate::error::Damage;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Coder {
    Huffman,
    Rans,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Head {
    pub(super) form: Form,
    /// Of no account unless the form is coded.
    pub(super) coder: Coder,
    pub(super) payload_len: usize,
}

const STORED: u64 = 0;
const RUN: u64 = 1;
/// From here on, the number's low bits are the coder and the start, and the rest is the length.
const CODED: u64 = 2;

pub(super) const CUT_SHORT: Damage = Damage("a block ends inside one of its streams");

impl Head {
    pub(super) fn number(self) -> u64 {
        match self.form {
            Form::Stored => STORED,
            Form::Run => RUN,
            Form::Coded(start) => {
                let (rans, carried) = (self.coder == Coder::Rans, start == Start::Carried);
                CODED + ((self.payload_len as u64) << 2 | u64::from(rans) << 1 | u64::from(carried))
            }
        }
    }

    /// Takes the head of a stream of `len` bytes off the front of `payload`.
    pub(super) fn read(payload: &mut &[u8], len: usize) -> Result<Self, Damage> {
        let plain = |form, payload_len| Ok(Self { form, coder: Coder::Huffman, payload_len });
        match varint::read(payload)?.ok_or(CUT_SHORT)? {
            STORED => plain(Form::Stored, len),
            RUN => plain(Form::Run, 1),
            number => {
                let fields = number - CODED;
                if fields >> 2 >= len as u64 {
                    return Err(Damage("a coded stream is no shorter than its content"));
                }
                Ok(Self {
                    form: Form::Coded(if fields & 1 == 0 { Start::Fresh } else { Start::Carried }),
                    coder: if fields & 2 == 0 { Coder::Huffman } else { Coder::Rans },
                    payload_len: (fields >> 2) as usize,
                })
            }
        }
    }
}
