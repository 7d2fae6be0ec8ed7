use super::super::fields::{self, FIRST_REPEAT, HUGE, Modes, REPEATS};
use super::*;
use crate::method::lz::history::SLACK;
use crate::test_data::{Rng, random};

fn any_modes(rng: &mut Rng) -> Modes {
    Modes::from_bits(rng.next())
}

#[test]
fn every_path_fills_a_batch_alike_from_any_bytes() {
    let mut rng = Rng(1);
    for len in (0..70).chain([BATCH - 1, BATCH]) {
        let [tokens, codes] = [0; 2].map(|_| random(len, rng.next()));
        // Sometimes the raw bits run out.
        let (raw, spare) = (random(rng.below(6 * len + 40), 2), random(2 * len + 16, 3));
        let modes = any_modes(&mut rng);
        let fill = |cpu| {
            let mut extras = Extras { literal_extras: &spare, match_extras: &spare };
            let (mut raw_bits, mut batch) = (BitReader::new(&raw), Batch::default());
            batch.begin_piece(modes);
            // The second batch repeats offsets of the first.
            (0..2).for_each(|_| {
                fill_batch(cpu, &tokens, &codes, &mut extras, &mut raw_bits, &mut batch)
            });
            let left = (extras.literal_extras.len(), extras.match_extras.len(), raw_bits.peek());
            (batch.literal_lens, batch.match_lens, batch.offsets, left)
        };
        Cpu::all()
            .into_iter()
            .for_each(|cpu| assert!(fill(cpu) == fill(Cpu::Plain), "{cpu:?}, {len}"));
    }
}

#[test]
fn every_offset_comes_back_from_its_code() {
    let near_powers = (4..=26).flat_map(|log| (1 << log) - 12..(1 << log) + 12);
    for offset in (1..5000).chain(near_powers).filter(|&offset| offset < 1 << 26) {
        for aligned in [false, true] {
            let code = u8::try_from(fields::offset_code(offset, aligned)).unwrap();
            assert!(code < FIRST_REPEAT);
            assert_eq!(
                fields::offset(code, fields::raw_field(offset, code, aligned), aligned),
                offset
            );
        }
    }
}

#[test]
fn wide_copies_give_what_plain_ones_do_or_the_same_error() {
    let (mut rng, mut errors) = (Rng(2), Vec::new());
    for round in 0..3000 {
        let mut batch = Batch::default();
        batch.begin_piece(any_modes(&mut rng));
        batch.len = rng.below(12);
        let history = random(rng.below(300), round);
        for index in 0..batch.len {
            let mut up_to = |limits: [usize; 4]| {
                let limit = limits[rng.below(4)];
                rng.below(limit)
            };
            batch.literal_lens[index] = up_to([2, 18, 40, 280]).min(HUGE) as u8;
            batch.match_lens[index] = (2 + up_to([8, 33, 70, 280])).min(HUGE) as u8;
            batch.offsets[REPEATS + index] = 1 + up_to([4, 18, 40, 300]) as u32;
        }
        let (len, huge) = (rng.below(2000), [3, 0x81, 1, 0, 70]);
        let literals = random(len + SLACK, round + 1);
        let run = |copy: &dyn Fn(&mut Piece<'_>) -> Result<(), Damage>| {
            let (mut window, end) = (history.clone(), history.len() + len);
            window.reserve_exact(len + SLACK);
            let huge_lengths = &huge[..round as usize % 6];
            let mut piece = Piece { window: &mut window, end, literals: &literals, huge_lengths };
            copy(&mut piece)?;
            let left = (piece.literals.len(), piece.huge_lengths.len());
            Ok::<_, Damage>((window, left))
        };
        let expected = run(&|piece| plain::copy_sequences(&batch, piece));
        for cpu in Cpu::all() {
            assert!(
                run(&|piece| copy_sequences(cpu, &batch, piece, &[])) == expected,
                "{cpu:?}, {round}"
            );
        }
        errors.extend(expected.err());
    }
    assert!((500..2000).contains(&errors.len()), "{}", errors.len());
    assert!(errors.contains(&batch::PAST_THE_PIECE) && errors.contains(&batch::BEFORE_THE_HISTORY));
}
