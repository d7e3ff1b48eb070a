//! Dates and times as people write them.

use super::Value;
use super::calendar::{DAY_MICROS, day_number};
use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
    YearFirst,
}

impl DateOrder {
    pub(crate) const ALL: [Self; 3] = [Self::DayFirst, Self::MonthFirst, Self::YearFirst];

    pub(crate) fn name(self) -> &'static str {
        ["day-first", "month-first", "year-first"][self as usize]
    }
}

impl FromStr for DateOrder {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let known = Self::ALL.into_iter().zip(["dmy", "mdy", "ymd"]);
        let mut named =
            known.filter(|(order, short)| [order.name(), short].contains(&text.to_lowercase().as_str()));
        named.next().map(|found| found.0).ok_or("expected day-first, month-first or year-first")
    }
}

/// In English, German, French, Spanish, Italian, Portuguese and Dutch. Three letters or more of a name will do.
const MONTHS: [&str; 12] = [
    "january januar janvier enero gennaio janeiro januari",
    "february februar février febrero febbraio fevereiro februari",
    "march märz mrz mars marzo março maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dicembre dezembro",
];
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday \
    montag dienstag mittwoch donnerstag freitag samstag sonntag lundi mardi mercredi jeudi vendredi samedi dimanche \
    lunes martes miércoles jueves viernes sábado domingo lunedì martedì mercoledì giovedì venerdì sabato domenica \
    segunda terça quarta quinta sexta feira maandag dinsdag woensdag donderdag vrijdag zaterdag zondag";
const FILLERS: &str =
    "t st nd rd th of at de à às um om er uhr hrs h m mo di mi do fr sa so 年 月 日 년 월 일";
/// Hours ahead of UTC. CST is Chicago's: a log from China is then read on its own clock all the same.
pub const ZONES: [(&str, i32); 29] = [
    ("z", 0),
    ("utc", 0),
    ("gmt", 0),
    ("cet", 1),
    ("cest", 2),
    ("eet", 2),
    ("eest", 3),
    ("jst", 9),
    ("est", -5),
    ("edt", -4),
    ("cst", -6),
    ("cdt", -5),
    ("bst", 1),
    ("wet", 0),
    ("west", 1),
    ("mez", 1),
    ("mesz", 2),
    ("msk", 3),
    ("sgt", 8),
    ("hkt", 8),
    ("kst", 9),
    ("aest", 10),
    ("aedt", 11),
    ("nzst", 12),
    ("nzdt", 13),
    ("mst", -7),
    ("mdt", -6),
    ("pst", -8),
    ("pdt", -7),
];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Field {
    pub value: u32,
    digits: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Date {
    Numbers([Field; 3]),
    /// A month by its name, and the other two fields in their order.
    Named(u32, [Field; 2]),
    /// Days since 1970.
    Day(i64),
}

/// A date, a time of day or both.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moment {
    pub date: Option<Date>,
    /// Seconds since midnight.
    pub time: Option<f64>,
    /// Seconds ahead of UTC.
    pub offset: Option<i32>,
}

impl Date {
    /// The order in which its fields stand, unless that depends on who wrote it.
    pub fn own_order(self) -> Option<DateOrder> {
        match self {
            Self::Numbers([first, ..]) | Self::Named(_, [first, _]) if first.digits == 4 => {
                Some(DateOrder::YearFirst)
            }
            Self::Day(_) => Some(DateOrder::YearFirst),
            // Programs write the last day of 9999 for no date, in their own order.
            Self::Numbers([_, middle, last]) if last.value == 9999 => {
                Some(if middle.value > 12 { DateOrder::MonthFirst } else { DateOrder::DayFirst })
            }
            Self::Named(_, [_, last]) if last.digits == 4 => Some(DateOrder::DayFirst),
            _ => None,
        }
    }

    /// Whether its year is such as 0014, as when a program has read two digits as four.
    pub fn has_padded_year(self) -> bool {
        matches!(self, Self::Numbers(fields) if fields.iter().any(|field| field.digits == 4 && (2..100).contains(&field.value)))
    }

    /// Days since 1970, if it is a date in that order.
    pub fn day(self, order: DateOrder) -> Option<i64> {
        let (year, month, day) = match (self, self.own_order().unwrap_or(order)) {
            (Self::Day(day), _) => return Some(day),
            (Self::Numbers([day, month, year]), DateOrder::DayFirst)
            | (Self::Numbers([month, day, year]), DateOrder::MonthFirst)
            | (Self::Numbers([year, month, day]), DateOrder::YearFirst) => (year, month.value, day),
            (Self::Named(month, [year, day]), DateOrder::YearFirst)
            | (Self::Named(month, [day, year]), _) => (year, month, day),
        };
        let year = match (year.digits, year.value) {
            // The year 1 is what programs write for no date.
            (4, year @ (..2 | 100..)) => year,
            (2 | 4, year @ ..70) => 2000 + year,
            (2 | 4, year) => 1900 + year,
            _ => return None,
        };
        day_number(year, month, day.value)
    }
}

struct Reader<'a>(&'a str);

impl<'a> Reader<'a> {
    fn take(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.0.split_at(self.0.find(|c| !wanted(c)).unwrap_or(self.0.len()));
        self.0 = rest;
        taken
    }

    fn digits(&mut self) -> &'a str {
        self.take(|c| c.is_ascii_digit())
    }

    /// The digits after one of `marks`, if those come next.
    fn after(&mut self, marks: &[char]) -> Option<&'a str> {
        self.0 = self.0.strip_prefix(marks).filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))?;
        Some(self.digits())
    }

    /// A time of day that begins with `digits`, which may be all of it, as in `1430`.
    fn time(&mut self, digits: &'a str) -> Option<f64> {
        let [hour, minute, second] = match digits.len() {
            1 | 2 => [Some(digits), self.after(&[':', '.', 'h']), self.after(&[':', '.'])],
            4 | 6 => [digits.get(..2), digits.get(2..4), digits.get(4..6)],
            _ => return None,
        };
        let sixtieths =
            |part: Option<&str>| part.map_or(Some(0), |part| part.parse().ok().filter(|_| part.len() == 2));
        let (hour, minute, whole): (u32, u32, u32) =
            (hour?.parse().ok()?, sixtieths(minute)?, sixtieths(second)?);
        let fraction = second.and_then(|_| self.after(&['.', ','])).unwrap_or("");
        let fraction = fraction.bytes().rev().fold(0.0, |sum, digit| (sum + f64::from(digit - b'0')) / 10.0);
        let seconds = f64::from(hour * 3600 + minute * 60 + whole) + fraction;
        (minute < 60 && whole <= 60 && seconds <= 86_400.0).then_some(seconds)
    }

    /// What follows the sign in `+01:00`, `+0100` or `+1`.
    fn offset(&mut self) -> Option<i32> {
        let digits = self.digits();
        let (hours, minutes) =
            if digits.len() == 4 { digits.split_at(2) } else { (digits, self.after(&[':']).unwrap_or("0")) };
        let (hours, minutes) = (hours.parse::<i32>().ok()?, minutes.parse::<i32>().ok()?);
        (hours <= 14 && minutes < 60).then(|| hours * 3600 + minutes * 60)
    }
}

/// Whether `rest`, which follows a number, makes that an hour of the day, as in `9h30` or `9 pm`.
fn marks_hour(rest: &str) -> bool {
    let rest = rest.trim_start().to_lowercase();
    ["h", "am", "pm", "a.m", "p.m", "uhr"].iter().any(|mark| rest.starts_with(mark))
}

fn abbreviates(word: &str, names: &str) -> bool {
    word.chars().count() >= 3 && names.split(' ').any(|name| name.starts_with(word))
}

/// The parts of a moment as they are met.
#[derive(Default)]
struct Parts {
    fields: [Field; 3],
    count: usize,
    month: Option<u32>,
    /// Whether it says PM, or AM.
    afternoon: Option<bool>,
    /// Whether the offset is given in figures, so that a zone's name adds nothing.
    has_figures: bool,
    moment: Moment,
}

impl Parts {
    fn has_date(&self) -> bool {
        self.count + usize::from(self.month.is_some()) >= 3
    }

    fn push(&mut self, digits: &str) -> Option<()> {
        *self.fields.get_mut(self.count)? = Field { value: digits.parse().ok()?, digits: digits.len() };
        self.count += 1;
        Some(())
    }

    fn number(&mut self, reader: &mut Reader) -> Option<()> {
        let digits = reader.digits();
        if self.count == 0 && self.month.is_none() && matches!(digits.len(), 8 | 12 | 14) {
            [&digits[..4], &digits[4..6], &digits[6..8]]
                .into_iter()
                .try_for_each(|field| self.push(field))?;
            if digits.len() > 8 {
                self.moment.time = Some(reader.time(&digits[8..])?);
            }
            Some(())
        } else if self.has_date()
            || reader.0.starts_with(':')
            || (self.count == 0 && self.month.is_none() && reader.0.len() <= 6 && marks_hour(reader.0))
        {
            self.moment.time.replace(reader.time(digits)?).is_none().then_some(())
        } else {
            self.push(digits)
        }
    }

    fn word(&mut self, word: &str, reader: &mut Reader) -> Option<()> {
        let mut months = (1..).zip(MONTHS).filter(|month| abbreviates(word, month.1));
        // In `p.m.` and `p. m.` the rest is passed over as a filler.
        let is_dotted =
            || reader.0.strip_prefix('.').is_some_and(|rest| rest.trim_start().starts_with(['m', 'M']));
        let afternoon = match word {
            "am" | "pm" if self.moment.time.is_some() => Some(word == "pm"),
            "a" | "p" if is_dotted() => Some(word == "p"),
            "上午" | "午前" | "오전" => Some(false),
            "下午" | "午後" | "오후" => Some(true),
            _ => None,
        };
        if let Some(afternoon) = afternoon {
            self.afternoon.replace(afternoon).is_none().then_some(())?;
        } else if self.has_figures && self.has_date() && (2..=5).contains(&word.len()) {
            // Go writes the zone's name after its offset.
        } else if let Some((_, hours)) = ZONES.iter().find(|zone| zone.0 == word) {
            self.moment.offset.get_or_insert(hours * 3600);
        } else if let (Some((month, _)), None) = (months.next(), months.next()) {
            self.month.replace(month).is_none().then_some(())?;
        } else {
            (FILLERS.split(' ').any(|filler| filler == word) || abbreviates(word, WEEKDAYS)).then_some(())?;
        }
        Some(())
    }
}

impl Moment {
    /// Of a cell with this type and text.
    pub fn of(value: Value, text: &str) -> Option<Self> {
        let seconds = |micros: i64| Some(micros as f64 / 1e6);
        match value {
            Value::Text => Self::read(text),
            Value::Timestamp(micros, offset) => Some(Self {
                date: Some(Date::Day(micros.div_euclid(DAY_MICROS))),
                time: seconds(micros.rem_euclid(DAY_MICROS)),
                offset,
            }),
            Value::Time(micros @ 0..) | Value::Duration(micros @ 0..) => {
                Some(Self { time: seconds(micros), ..Self::default() })
            }
            // Such as 20240305.
            Value::Number(_) | Value::Integer(_) if value.number()? >= 1e7 => Self::read(&value.text()?),
            _ => None,
        }
    }

    /// `2024-03-05 14:30:00` or a beginning of it. Most logs are written so, and this is several times as quick.
    fn read_plain(cell: &str) -> Option<Self> {
        const PATTERN: &[u8] = b"0000-00-00 00:00:00";
        let bytes = cell.as_bytes();
        let fits = |(byte, wanted): (&u8, &u8)| match wanted {
            b'0' => byte.is_ascii_digit(),
            b' ' => matches!(byte, b' ' | b'T'),
            _ => byte == wanted,
        };
        (matches!(bytes.len(), 10 | 16 | 19) && bytes.iter().zip(PATTERN).all(fits)).then_some(())?;
        let field = |start: usize, digits: usize| {
            let figures = bytes.get(start..start + digits).unwrap_or(&[]);
            Field {
                value: figures.iter().fold(0, |value, digit| value * 10 + u32::from(digit - b'0')),
                digits,
            }
        };
        let [hour, minute, second] = [11, 14, 17].map(|start| field(start, 2).value);
        (hour < 24 && minute < 60 && second < 60).then(|| Self {
            date: Some(Date::Numbers([field(0, 4), field(5, 2), field(8, 2)])),
            time: (bytes.len() > 10).then(|| f64::from(hour * 3600 + minute * 60 + second)),
            offset: None,
        })
    }

    pub fn read(cell: &str) -> Option<Self> {
        if let Some(plain) = Self::read_plain(cell) {
            return Some(plain);
        }
        let (mut reader, mut parts) = (Reader(cell), Parts::default());
        while let Some(next) = reader.0.chars().next() {
            if next.is_ascii_digit() {
                parts.number(&mut reader)?;
            } else if next.is_alphabetic() {
                match reader.take(char::is_alphabetic) {
                    "T" => {}
                    word => parts.word(&word.to_lowercase(), &mut reader)?,
                }
            } else {
                reader.0 = &reader.0[next.len_utf8()..];
                let is_signed =
                    parts.moment.time.is_some() && reader.0.starts_with(|c: char| c.is_ascii_digit());
                match next {
                    // Ruby writes the year after the offset.
                    '+' | '-'
                        if is_signed
                            && (next == '+'
                                || parts.has_date()
                                || (parts.month.is_some() && parts.count == 1 && reader.0.contains(' '))) =>
                    {
                        let offset = reader.offset()? * if next == '-' { -1 } else { 1 };
                        // Go repeats the offset of a zone that has no name.
                        (!parts.has_figures || parts.moment.offset == Some(offset)).then_some(())?;
                        (parts.moment.offset, parts.has_figures) = (Some(offset), true);
                    }
                    // The zone's name may follow its offset.
                    '(' | '[' if parts.moment.offset.is_some() => break,
                    _ => (next.is_whitespace() || "-/.,_'".contains(next)).then_some(())?,
                }
            }
        }
        if let Some(afternoon) = parts.afternoon {
            let time = parts.moment.time.filter(|time| *time < 46_800.0)?;
            parts.moment.time = Some(time % 43_200.0 + if afternoon { 43_200.0 } else { 0.0 });
        }
        let date = match (parts.count, parts.month, parts.fields) {
            (0, None, _) => return parts.moment.time.map(|_| parts.moment),
            (3, None, fields) => Date::Numbers(fields),
            (2, Some(month), [first, last, _]) => Date::Named(month, [first, last]),
            _ => return None,
        };
        Some(Self { date: Some(date), ..parts.moment })
    }
}

#[cfg(test)]
mod tests {
    use super::{DateOrder, Moment};

    fn seconds(cell: &str) -> Option<f64> {
        let moment = Moment::read(cell)?;
        let day = moment.date?.day(DateOrder::DayFirst)?;
        Some(day as f64 * 86_400.0 + moment.time.unwrap_or(0.0) - f64::from(moment.offset.unwrap_or(0)))
    }

    #[test]
    fn reads_one_moment_in_many_spellings() {
        for cell in [
            "2024-03-05 14:30",
            "2024-03-05T14:30:00.000Z",
            "2024-03-05T15:30:00+01:00[Europe/Paris]",
            "2024-03-05 09:30:00 -0500",
            "2024/3/5 2:30 PM",
            "20240305T143000",
            "202403051430",
            "05.03.2024 14.30 Uhr",
            "5/3/24 2:30:00\u{202f}p.m.",
            "14:30 05-03-2024",
            "05-Mar-24 14h30",
            "Tuesday, March 5th, 2024 at 2:30pm",
            "Tue Mar 05 2024 15:30:00 GMT+0100 (Central European Standard Time)",
            "Tue Mar  5 06:30:00 PST 2024",
            "5. März 2024 14:30",
            "2024-03-05 08:30:00 -0600 CST",
            "2024-03-05 20:00:00 +0530 IST",
            "2024-03-05 11:30:00 -0300 -03",
            "Tue Mar 05 09:30:00 -0500 2024",
            "05/03/2024 02:30 p. m.",
            "mardi 5 mars 2024 à 14h30",
            "2024/3/5 下午2:30",
            "0024-03-05 14:30:00",
            "2024年3月5日 14:30",
        ] {
            assert_eq!(seconds(cell), Some(1_709_649_000.0), "{cell}");
        }
        assert_eq!(["1970-01-01 12:00 AM", "1970-01-01 12 pm"].map(seconds), [Some(0.0), Some(43_200.0)]);
    }

    #[test]
    fn refuses_what_is_no_moment() {
        for cell in [
            "2023-02-29",
            "2024-03",
            "March 5",
            "2024-03-05 25:00",
            "2024-03-05 14:61",
            "2024-03-05 14.5",
            "2024-03-05 14:30 PM",
            "2024-03-05 14:30 IST",
            "2024-03-05 14:30 15:30",
            "2024-03-05 14:30-15:30",
            "5 jui 2024",
            "99999999999-1-1",
            "soon",
        ] {
            assert_eq!(seconds(cell), None, "{cell}");
        }
    }
}
