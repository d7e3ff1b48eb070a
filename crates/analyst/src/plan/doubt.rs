//! What may be wrong with a plan, and why a log may give no price. Times are in the log's own unit.

use crate::log::RentalLog;

/// A doubt names this many lines of the file.
const LINES_NAMED: usize = 3;

/// Some rows of a log.
#[derive(Clone, Debug, PartialEq)]
pub struct Rows {
    pub count: usize,
    /// The first few, if the log is from a file.
    pub lines: Vec<u32>,
}

impl Rows {
    pub(super) fn new(log: &RentalLog, mut rows: Vec<u32>) -> Option<Self> {
        rows.sort_unstable();
        let lines =
            rows.iter().take(LINES_NAMED).filter_map(|row| log.lines.get(*row as usize)).copied().collect();
        (!rows.is_empty()).then_some(Self { count: rows.len(), lines })
    }
}

/// Rows whose ends can be read in two ways, and the fleet that the logged customers need on each reading.
#[derive(Clone, Debug, PartialEq)]
pub struct OddEnds {
    pub rows: Rows,
    pub as_taken: u32,
    pub otherwise: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Doubt {
    /// They are left out.
    FarDates(Rows),
    /// They are given the mean stay. Otherwise they would be out to this day.
    NeverClosed(OddEnds),
    /// They are given the mean stay.
    ImpossibleStays(OddEnds),
    /// They are kept. Otherwise they would have the mean stay.
    OutlyingStays(OddEnds),
    StillOut(usize),
    /// The log has no times of day, and this share of its rentals end on the day that they start.
    WholeDays {
        same_day: f64,
    },
    NoCalendar,
    Short,
    /// More units were out at once than there are said to be.
    Overlap {
        most: u32,
        rentals: usize,
    },
    /// Rentals seldom began once this many units were out, though more were out at times.
    LowerLimit(u32),
    /// The same with no number of units given. It is taken for the fleet, and the rest for ends that were logged late.
    BlurredLimit {
        limit: u32,
        most: u32,
    },
    /// Each unit is taken as out for this much longer than logged. It is negative if ends are logged late.
    Turnaround(f64),
    /// Rentals began less often while many units were out. If those were turned away, they are this share of all.
    Taper(f64),
    /// The fleet was often full, and all starts are multiples of this time. If they are rounded, it was full more often.
    Rounded(f64),
    /// The rentals that were still out when the log was written seem to be missing.
    ClosedOnly,
    /// Stays are long, and the log begins with every unit free. Its later half alone needs this fleet.
    BeginsEmpty(u32),
    /// In some weeks the fleet was full with fewer units out, and is taken to have had no more.
    FleetChanged {
        least: u32,
        most: u32,
    },
    /// They are kept, as customers who came together.
    Duplicates(Rows),
    /// No rental began for so long.
    Gap(f64),
    /// None has begun in the group for so long, though the log goes on.
    Dormant(f64),
    /// Customers were added back: this share of all. `blind` of them fall in hours that hardly ever had a unit free.
    TurnedAway {
        share: f64,
        blind: f64,
    },
    /// The most units ever out may have been all there were. Then this share of customers were turned away.
    PerhapsFull {
        share: f64,
    },
    /// This share of rentals began as another ended, with the fleet full.
    Queue {
        waited: f64,
        logged: bool,
    },
    /// The mean price and the mean stay, below and above the mean price.
    StaysShorten {
        cheap: (f64, f64),
        dear: (f64, f64),
    },
    /// The lowest and the highest price that the curve rests on.
    OutsidePrices(f64, f64),
    /// A price was assumed, though the log gives a curve.
    AssumptionUnused,
}

/// A column that looks like sites, in a log that was planned as one.
#[derive(Clone, Debug, PartialEq)]
pub struct Pooled {
    pub column: String,
    /// The most in one group, and the sum over the groups.
    pub sites: usize,
    pub in_all: usize,
    /// What the logged customers need if each site has its own units, and if they share them.
    pub apart: u32,
    pub together: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NoPrice {
    Unpriced,
    OnePrice(f64),
    /// Customers who came at about the same time had different prices.
    ByCustomer,
    /// The same, and longer rentals had higher ones.
    ByDuration,
    FollowsClock,
    /// Or the trend.
    FollowsSeason,
    FewChanges,
    /// Chance could explain any fall in sales.
    Chance,
    SalesRise,
    /// Most customers waited, so sales show the fleet's capacity and not the demand.
    Queue,
    /// No price near those seen covers the cost.
    BelowCost,
    /// No fleet earns what it costs to own.
    NoFleet,
}

/// Two prices, to be drawn by lot each week, that would show how demand answers to price.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Experiment {
    /// The price that they lie around, if one is known.
    pub around: Option<f64>,
    /// They are this share below it and above it.
    pub spread: f64,
    /// `None` with no calendar.
    pub weeks: Option<u32>,
    pub rentals: u64,
}
