//! Dates, and the time zone that places those without an offset.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use jiff::fmt::temporal::{DateTimeParser, Pieces};
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};
use jiff::{SignedDuration, civil};
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use crate::{Error, Result};

/// Each with its first year.
const ERAS: [(&str, u16); 5] =
    [("令和", 2019), ("平成", 1989), ("昭和", 1926), ("大正", 1912), ("明治", 1868)];

/// A day, a time of a day, or such a time with its offset from UTC. Without an offset it lies in
/// the index's [time zone](crate::Settings::time_zone).
///
/// It is read from ISO 8601 and from the usual Japanese forms, and displays as ISO 8601.
///
/// ```
/// # use tantivy_linky::Date;
/// for day in ["2024-04-01", "2024/4/1", "20240401", "２０２４年４月１日", "令和6年4月1日"] {
///     assert_eq!(day.parse::<Date>()?.to_string(), "2024-04-01");
/// }
/// assert_eq!("2024/4/1 9:30 +09:00".parse::<Date>()?.to_string(), "2024-04-01T09:30:00+09:00");
/// # Ok::<(), tantivy_linky::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Date {
    day: civil::Date,
    time: Option<civil::Time>,
    /// Only with a time.
    offset: Option<Offset>,
}

impl Date {
    /// Whether it is a whole day, and has no time.
    pub fn is_day(&self) -> bool {
        self.time.is_none()
    }

    pub(crate) fn has_offset(&self) -> bool {
        self.offset.is_some()
    }

    /// Its first and its last microsecond, counted from 1970. Only a day has more than one.
    pub(crate) fn micros(&self, zone: &Zone) -> RangeInclusive<i64> {
        let at = |time| {
            let local = self.day.to_datetime(time);
            let offset = self.offset.unwrap_or_else(|| zone.offset(local));
            let elapsed = local.duration_since(civil::date(1970, 1, 1).at(0, 0, 0, 0));
            (elapsed - SignedDuration::from_secs(offset.seconds().into())).as_micros() as i64
        };
        let Some(time) = self.time else {
            // Where the clocks go back at midnight, the day's last time comes twice.
            let next =
                self.day.tomorrow().map(|day| Date { day, time: Some(civil::Time::MIN), ..*self });
            let last = next.map_or(at(civil::Time::MAX), |next| next.micros(zone).start() - 1);
            return at(civil::Time::MIN)..=last;
        };
        at(time)..=at(time)
    }

    fn read(text: &str) -> Option<Date> {
        let text = String::from_iter(text.trim().nfkc()).replace("元年", "1年");
        let era = ERAS.iter().find_map(|(era, first)| Some((text.strip_prefix(era)?, first - 1)));
        let (text, years_before) = era.unwrap_or((&text, 0));
        let (day, time) = text.split_once(['T', 't', ' ', '日']).unwrap_or((text, ""));
        let numbers = match Vec::from_iter(day.split(['-', '/', '.', '年', '月']))[..] {
            [year, month, day] if year.len() == 4 || era.is_some() => [year, month, day],
            [all] if all.len() == 8 && all.is_ascii() => [&all[..4], &all[4..6], &all[6..]],
            _ => return None,
        };
        let [year, month, day] = numbers.map(|digits| digits.parse::<u16>().ok());
        let year = year?.checked_add(years_before)?;
        let mut iso = format!("{year:04}-{:02}-{:02}", month?, day?);
        if !time.is_empty() {
            let time = time.replace(' ', "");
            let padding = if time.find(':')? == 1 { "0" } else { "" };
            iso += &format!("T{padding}{time}");
        }
        let read = Pieces::parse(&iso).ok().filter(|it| it.time_zone_annotation().is_none())?;
        Some(Date { day: read.date(), time: read.time(), offset: read.to_numeric_offset() })
    }
}

impl FromStr for Date {
    type Err = Error;

    fn from_str(text: &str) -> Result<Date> {
        Date::read(text).ok_or_else(|| {
            Error::Invalid(format!("{text:?} is no date, such as 2024-04-01 or 2024-04-01T09:30"))
        })
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}", self.day)?;
        self.time.iter().try_for_each(|time| write!(f, "T{time}"))?;
        let Some(offset) = self.offset else { return Ok(()) };
        let (sign, seconds) =
            (if offset.is_negative() { '-' } else { '+' }, offset.seconds().abs());
        write!(f, "{sign}{:02}:{:02}", seconds / 3600, seconds / 60 % 60)?;
        if seconds % 60 == 0 { Ok(()) } else { write!(f, ":{:02}", seconds % 60) }
    }
}

impl fmt::Debug for Date {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl From<Date> for String {
    fn from(date: Date) -> String {
        date.to_string()
    }
}

impl TryFrom<String> for Date {
    type Error = Error;

    fn try_from(text: String) -> Result<Date> {
        text.parse()
    }
}

/// A time zone. The rules of the named ones are built in, so no file is read.
#[derive(Clone, Debug, PartialEq)]
pub struct Zone(TimeZone);

impl Zone {
    /// `Asia/Tokyo` or `+09:00`. Without a name it is UTC.
    pub fn new(name: Option<&str>) -> Result<Zone> {
        let Some(name) = name else { return Ok(Zone::default()) };
        let zone = DateTimeParser::new()
            .parse_time_zone_with(&jiff::tz::TimeZoneDatabase::bundled(), name);
        zone.ok().filter(|zone| !zone.is_unknown()).map(Zone).ok_or_else(|| {
            Error::Invalid(format!("{name:?} is no time zone, such as Asia/Tokyo or +09:00"))
        })
    }

    /// Where the clocks change, it is the offset from before the change.
    fn offset(&self, local: civil::DateTime) -> Offset {
        match self.0.to_ambiguous_timestamp(local).offset() {
            AmbiguousOffset::Unambiguous { offset } => offset,
            AmbiguousOffset::Gap { before, .. } | AmbiguousOffset::Fold { before, .. } => before,
        }
    }
}

impl Default for Zone {
    fn default() -> Zone {
        Zone(TimeZone::UTC)
    }
}
