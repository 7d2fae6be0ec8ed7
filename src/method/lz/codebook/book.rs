//! A loaded codebook, and its saved form.

use super::super::short::{BUILT_IN, CLASSES, CODES, Classes, Index, MAX_TOTAL, Prior, Weights};
use crate::bits::varint;
use crate::error::Damage;
use crate::method::preset::LEFT_OVER;
use alloc::{sync::Arc, vec, vec::Vec};
use core::cmp::Ordering;

const MAX_BODY: usize = 1 << 20;
const CUT_SHORT: Damage = Damage("it ends inside its tables");

/// All coders share one, and only read it.
pub(in crate::method::lz) struct Book {
    prior: Prior,
    dictionary: Arc<[u8]>,
    index: Index,
}

impl Book {
    pub(super) fn new(classes: Classes, weights: Vec<Weights>, dictionary: &[u8]) -> Self {
        let (prior, index) = (Prior::new(classes, weights), Index::of_dictionary(dictionary));
        Self { prior, dictionary: dictionary.into(), index }
    }

    pub(in crate::method::lz) fn dictionary(&self) -> Arc<[u8]> {
        self.dictionary.clone()
    }

    /// What short blocks start from, with a codebook or without.
    pub(in crate::method::lz) fn start(book: Option<&Self>) -> (&Prior, Option<&Index>) {
        book.map_or((&BUILT_IN, None), |book| (&book.prior, Some(&book.index)))
    }

    pub(in crate::method::lz) fn load(mut body: &[u8]) -> Result<Self, Damage> {
        if body.len() > MAX_BODY {
            return Err(Damage("its body is over 1 MiB"));
        }
        let classes: Classes =
            *body.split_off(..256).and_then(<[u8]>::first_chunk).ok_or(CUT_SHORT)?;
        if classes.iter().any(|&class| usize::from(class) >= CLASSES) {
            return Err(Damage("a byte's class is over 15"));
        }
        let mut weights = vec![[0; 256]; CODES];
        for code in &mut weights {
            let mut left = u64::from(MAX_TOTAL);
            for weight in code {
                let value = varint::read(&mut body)?.ok_or(CUT_SHORT)?;
                if !(1..=left).contains(&value) {
                    return Err(Damage("a weight is 0, or those of a code add up to over 65,535"));
                }
                left -= value;
                *weight = value as u16;
            }
        }
        let len = varint::read(&mut body)?.ok_or(CUT_SHORT)?;
        match (body.len() as u64).cmp(&len) {
            Ordering::Less => Err(Damage("it ends inside its dictionary")),
            Ordering::Equal => Ok(Self::new(classes, weights, body)),
            Ordering::Greater => Err(LEFT_OVER),
        }
    }
}

pub(super) fn save(classes: &Classes, weights: &[Weights], dictionary: &[u8]) -> Vec<u8> {
    let mut body = classes.to_vec();
    let weights = weights.as_flattened().iter().map(|&weight| weight.into());
    for number in weights.chain([dictionary.len() as u64]) {
        let mut bytes = [0; varint::MAX_LEN];
        let len = varint::write(number, &mut bytes);
        body.extend_from_slice(&bytes[..len]);
    }
    body.extend_from_slice(dictionary);
    body
}
