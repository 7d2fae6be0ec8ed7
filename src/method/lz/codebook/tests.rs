use super::super::short::{BUILT_IN, CODES, Classes};
use super::book::{Book, save};
use super::dictionary::choose;
use super::train;
use crate::error::Damage;
use crate::test_data::{Rng, random};
use alloc::{vec, vec::Vec};

fn holds(dictionary: &[u8], part: &[u8]) -> bool {
    dictionary.windows(part.len()).any(|window| window == part)
}

#[test]
fn the_dictionary_has_what_most_samples_share_once_and_last() {
    let (common, rarer) = (random(100, 1), random(100, 2));
    let sample = |seed: u64| match seed % 8 {
        0 => rarer.clone(),
        1..4 => common.clone(),
        _ => random(100, 10 + seed),
    };
    let samples = Vec::from_iter((0..400).map(sample));
    let dictionary = choose(&Vec::from_iter(samples.iter().map(Vec::as_slice)), 1000);
    assert_eq!(dictionary.len(), 1000);
    assert_eq!(dictionary[800..], [&rarer[..], &common].concat());
    assert!(!holds(&dictionary[..800], &common) && !holds(&dictionary[..800], &rarer));
}

#[test]
fn samples_of_under_eight_bytes_still_make_a_dictionary() {
    let words: [&[u8]; 3] = [b"OPENED", b"SHUT", b"JAMMED"];
    let dictionary = choose(&words.repeat(50), 1000);
    assert!(dictionary.len() == 16 && words.iter().all(|word| holds(&dictionary, word)));
}

#[test]
fn many_samples_are_surveyed_from_first_to_last_within_the_limit() {
    // Twelve mebibytes, in which each stretch of time has a phrase of its own.
    let (phrases, noise, mut rng) = (random(12 * 50, 1), random(1 << 20, 2), Rng(3));
    let sample = |number: usize| {
        [&phrases[number / 1024 * 50..][..50], &noise[rng.below(noise.len() - 974)..][..974]]
            .concat()
    };
    let samples = Vec::from_iter((0..12 * 1024).map(sample));
    let book = Book::load(&train(&Vec::from_iter(samples.iter().map(Vec::as_slice)))).unwrap();
    let dictionary = book.dictionary();
    assert!((500 << 10..=512 << 10).contains(&dictionary.len()));
    assert!(phrases.chunks(50).all(|phrase| holds(&dictionary, phrase)));
}

#[test]
fn each_broken_rule_is_named() {
    let body = |classes: &Classes, first_weight: u16, dictionary: &[u8]| {
        let mut weights = vec![[1; 256]; CODES];
        weights[CODES - 1][0] = first_weight;
        save(classes, &weights, dictionary)
    };
    let good = body(&[15; 256], u16::MAX - 255, b"words");
    assert_eq!(*Book::load(&good).unwrap().dictionary(), *b"words");
    for (body, cause) in [
        (good[..255].to_vec(), "ends inside its tables"),
        (good[..1000].to_vec(), "ends inside its tables"),
        (good[..good.len() - 1].to_vec(), "ends inside its dictionary"),
        ([&good[..], &[0]].concat(), "left over"),
        (body(&[16; 256], 1, b""), "class is over 15"),
        (body(&BUILT_IN.classes, 0, b""), "a weight is 0"),
        (body(&BUILT_IN.classes, u16::MAX - 254, b""), "over 65,535"),
        (body(&BUILT_IN.classes, 1, &vec![0; 1 << 20]), "over 1 MiB"),
    ] {
        let Err(Damage(error)) = Book::load(&body) else { panic!("{cause} was accepted") };
        assert!(error.contains(cause), "{error}, not {cause}");
    }
}
