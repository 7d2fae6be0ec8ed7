//! An entry's modification time, in the two forms that the headers hold.

const SECONDS_A_DAY: u32 = 86_400;
/// 1980-01-01 00:00:00 UTC, the first MS-DOS time.
const EARLIEST: i64 = 315_532_800;
/// 2107-12-31 23:59:59 UTC, the last one.
const LATEST: i64 = 4_354_819_199;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Time {
    /// The MS-DOS date in the high half and the time of day in the low half.
    pub(crate) dos: u32,
    /// For the extended timestamp field, which is always in UTC.
    pub(crate) unix: Option<u32>,
}

impl Time {
    /// The first MS-DOS time, with no extra field.
    pub(crate) const DEFAULT: Self = Self { dos: 1 << 21 | 1 << 16, unix: None };

    /// Both fields in UTC, and in agreement. Readers disagree on the sign of the extended
    /// timestamp, so it is left out after January 2038.
    pub(crate) fn from_unix(seconds: i64) -> Self {
        let seconds = seconds.clamp(EARLIEST, LATEST);
        Self { dos: dos_time(seconds), unix: i32::try_from(seconds).ok().map(i32::cast_unsigned) }
    }

    /// Each field holds as much of the time as it can. Past the range of the extended timestamp
    /// the MS-DOS time is the nearer of the two, so it stands alone.
    pub(crate) fn local(seconds: i64, utc_offset: i32) -> Self {
        let dos = dos_time(seconds.saturating_add(utc_offset.into()));
        Self { dos, unix: seconds.max(0).try_into().ok() }
    }
}

/// Packs the MS-DOS time that is nearest to `seconds` since 1970.
fn dos_time(seconds: i64) -> u32 {
    let elapsed = (seconds.clamp(EARLIEST, LATEST) - EARLIEST) as u32;
    let (of_day, date) = (elapsed % SECONDS_A_DAY, dos_date(elapsed / SECONDS_A_DAY));
    let (hour, minute, second) = (of_day / 3600, of_day / 60 % 60, of_day % 60);
    date << 16 | hour << 11 | minute << 5 | (second / 2)
}

/// Packs the date that lies `days` after 1980-01-01.
fn dos_date(days: u32) -> u32 {
    // Counting from March 1976 puts each leap day last in its year, and last in a cycle of four
    // years. 2100 is the one year in range that lacks its leap day, so that day is stepped over.
    const MARCH_1976_TO_1980: u32 = 1401;
    const MARCH_2100: u32 = 43_889;
    const CYCLE: u32 = 4 * 365 + 1;
    let days = days + MARCH_1976_TO_1980 + u32::from(days >= MARCH_2100);
    let years = (4 * days + 3) / CYCLE;
    let of_year = days - CYCLE * years / 4;
    // From March on, every five months have 153 days.
    let months = (5 * of_year + 2) / 153;
    let day = of_year - (153 * months + 2) / 5 + 1;
    let (year, month) = (years + (months + 2) / 12 - 4, (months + 2) % 12 + 1);
    year << 9 | month << 5 | day
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_day_matches_the_calendar() {
        let mut seconds = EARLIEST;
        for year in 1980..=2107u32 {
            let february = 28 + u32::from(year % 4 == 0 && year != 2100);
            for (month, days) in (1..).zip([31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]) {
                for day in 1..=days {
                    let date = (year - 1980) << 9 | month << 5 | day;
                    assert_eq!(Time::from_unix(seconds).dos, date << 16, "{year}-{month}-{day}");
                    seconds += i64::from(SECONDS_A_DAY);
                }
            }
        }
        assert_eq!(seconds, LATEST + 1);
    }
}
