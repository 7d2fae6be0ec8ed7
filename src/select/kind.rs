//! What some kilobytes of content look like, from a few hundred of their bytes.

use crate::cpu::Cpu;

const RUNS: usize = 4;
const RUN_LEN: usize = 128;

/// The lengths of the usual numbers and pixels.
const PERIODS: [usize; 4] = [2, 3, 4, 8];

/// Distances at which such numbers are not alike.
const OFF_PERIODS: [usize; 2] = [5, 7];

/// The sample of random bytes has 221 of the 256 values, give or take 4.
const NOISE_HAS_VALUES: usize = 204;

/// A coarse class. It tells where content changes, and is no verdict on who should code it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Hardly any control characters.
    Text,
    /// Bytes are like those `period` further on.
    Numbers {
        period: usize,
    },
    /// Nearly every value of a byte turns up.
    Noise,
    Other,
}

impl Kind {
    /// `grain` has at least 1 KiB.
    pub(crate) fn of(cpu: Cpu, grain: &[u8]) -> Self {
        let runs: [&[u8; RUN_LEN + 8]; RUNS] = core::array::from_fn(|index| {
            grain[index * (grain.len() / RUNS)..].first_chunk().expect("a grain is long enough")
        });
        cpu.vectorize(
            #[inline(always)]
            || {
                if sum_over(runs, 0, |byte, _| is_control(byte).into())
                    <= (RUNS * RUN_LEN / 64) as u32
                {
                    return Self::Text;
                }
                let mut least = u32::MAX;
                for distance in OFF_PERIODS {
                    least = least.min(sum_over(runs, distance, difference));
                }
                let mut found = None;
                for period in PERIODS {
                    // A multiple of the true period does as well, and must not win by chance.
                    let change = sum_over(runs, period, difference);
                    if change < least - least / 6 {
                        (found, least) = (Some(Self::Numbers { period }), change);
                    }
                }
                found.unwrap_or_else(|| if is_noise(runs) { Self::Noise } else { Self::Other })
            },
        )
    }
}

/// Adds up `measure` of each byte and the one `distance` after it.
#[inline(always)]
fn sum_over(
    runs: [&[u8; RUN_LEN + 8]; RUNS],
    distance: usize,
    measure: impl Fn(u8, u8) -> u8,
) -> u32 {
    let mut sum = 0_u16;
    for run in runs {
        for (&byte, &later) in run[..RUN_LEN].iter().zip(&run[distance..][..RUN_LEN]) {
            sum += u16::from(measure(byte, later));
        }
    }
    sum.into()
}

#[inline(always)]
fn is_control(byte: u8) -> bool {
    (byte < b' ') & !matches!(byte, b'\t'..=b'\r' | 0x1b)
}

/// It leaves out the top bit, which may be a random sign, and is capped so that small steps count.
#[inline(always)]
fn difference(byte: u8, other: u8) -> u8 {
    ((byte.wrapping_sub(other) << 1) as i8).unsigned_abs().min(24)
}

fn is_noise(runs: [&[u8; RUN_LEN + 8]; RUNS]) -> bool {
    let mut seen = [false; 256];
    runs.iter().flat_map(|run| &run[..RUN_LEN]).for_each(|&byte| seen[usize::from(byte)] = true);
    seen.iter().filter(|&&is_seen| is_seen).count() >= NOISE_HAS_VALUES
}
