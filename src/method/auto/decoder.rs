//! Gives each payload to the method that made it.

use super::parameter::{Parameter, lz_setup};
use super::tag::{Rival, Tag};
use crate::cpu::Cpu;
use crate::entropy::{BlockDecoder, Start};
use crate::error::Damage;
use crate::method::{Setup, lz};
use alloc::boxed::Box;

pub(super) struct Decoder {
    cpu: Cpu,
    longest_sorted: usize,
    lz: Box<dyn BlockDecoder>,
    /// Each is made for its first block and then kept, so a switch costs nothing.
    rivals: [Option<Box<dyn BlockDecoder>>; Rival::ALL.len()],
}

impl Decoder {
    pub(super) fn new(setup: &Setup) -> Self {
        Self {
            cpu: setup.cpu,
            longest_sorted: Parameter::read(setup.parameter).longest_sorted,
            lz: (lz::SPEC.decoder)(&lz_setup(setup)),
            rivals: Default::default(),
        }
    }

    /// The most heap that it takes, which is that of all the candidates together.
    pub(super) fn memory(parameter: Parameter, block_len: usize) -> Option<u64> {
        let of_rival = |rival: Rival| match (rival, parameter.longest_sorted) {
            (Rival::Bwt, 0) => Some(0),
            (Rival::Bwt, longest) => {
                (rival.method().spec().decoder_memory)(0, block_len.min(longest))
            }
            _ => (rival.method().spec().decoder_memory)(0, block_len),
        };
        let of_rivals: u64 = Rival::ALL.into_iter().map(of_rival).sum::<Option<_>>()?;
        let of_lz = (lz::SPEC.decoder_memory)(parameter.lz, block_len)?;
        Some(size_of::<Self>() as u64 + of_lz + of_rivals)
    }
}

impl BlockDecoder for Decoder {
    fn decode(&mut self, payload: &[u8], start: Start, out: &mut [u8]) -> Result<(), Damage> {
        if start == Start::Carried {
            return self.lz.decode(payload, start, out);
        }
        let (Tag { rival, start }, payload) = (Tag::read(payload)?, &payload[Tag::LEN..]);
        if rival == Rival::Bwt && out.len() > self.longest_sorted {
            return Err(Damage("a sorted block is longer than the header allows"));
        }
        let make = || (rival.method().spec().decoder)(&Setup::new(self.cpu, 0, None));
        self.rivals[rival as usize].get_or_insert_with(make).decode(payload, start, out)?;
        // Later blocks may repeat this one, whatever coded it.
        self.lz.learn(out, Start::Carried)
    }

    fn learn(&mut self, content: &[u8], start: Start) -> Result<(), Damage> {
        match start {
            Start::Carried => self.lz.learn(content, start),
            Start::Fresh => Err(Damage("a tagged block is no shorter than its content")),
        }
    }

    fn forget(&mut self) {
        self.lz.forget();
        self.rivals.iter_mut().flatten().for_each(|rival| rival.forget());
    }

    fn release_buffers(&mut self) -> Box<dyn Send> {
        let of_rivals = self.rivals.each_mut().map(|rival| Some(rival.as_mut()?.release_buffers()));
        Box::new((self.lz.release_buffers(), of_rivals))
    }
}
