//! The column that sorts rentals into groups, and others that look like sites or products.

use crate::Notice;
use crate::file::Row;
use crate::sheet::{Content, Names, Sheet, words};
use oneprice_analyst::{fit::Rental, log::Labels};

/// Words in a heading that name a site and then a product. A wider place comes before a narrower one.
const SITE_WORDS: &str = "site location branch store shop depot warehouse facility outlet office hotel hospital property \
    standort filiale agence sucursal sede tienda vestiging city town region area zone campus \
    station estación stazione hub garage lot carpark building ward department pool fleet \
    product sku item part category class produkt produit producto";
/// Words for what belongs to a customer, a time or a single unit, or to the far end of a trip.
const OTHER_WORDS: &str = "end to return dropoff destination user customer client member guest driver patient employee agent \
    day weekday week month year season hour time date status state note notes comment comments reason payment paid currency \
    gender sex age plug connector prise channel source platform rating promo discount coupon weather holiday \
    lat lng lon latitude longitude price cost fee rate count number capacity size";
const MOST_COLUMNS: usize = 6;
const MOST_SITES: usize = 100_000;
/// In a column whose heading does not say that it names sites.
const MOST_UNNAMED_SITES: usize = 30;

/// Gathers the labels of the rentals, one by one.
pub struct Gatherer {
    places: Vec<usize>,
    is_named_site: bool,
    names: Names,
    of_rental: Vec<u32>,
}

/// How likely a heading is to name sites: the least is the likeliest. `None` if it names something else.
fn likelihood(heading: &str) -> Option<usize> {
    let mut spaced = String::new();
    for (c, next) in heading.chars().zip(heading.chars().skip(1).chain([' '])) {
        spaced.push(c);
        spaced.extend((c.is_lowercase() && next.is_uppercase()).then_some(' '));
    }
    let words = words(&spaced);
    let has = |known: &str| words.iter().any(|word| word == known || word.strip_suffix("id") == Some(known));
    let site = SITE_WORDS.split(' ').position(has);
    // A site may be known by its number.
    let is_other = OTHER_WORDS.split(' ').any(|word| has(word) && (word != "number" || site.is_none()));
    (!is_other).then_some(site.unwrap_or(usize::MAX))
}

impl Gatherer {
    fn new(places: Vec<usize>, is_named_site: bool) -> Self {
        Self { places, is_named_site, names: Names::default(), of_rental: Vec::new() }
    }

    /// For the heading that the user gives, or several between commas.
    pub fn by(sheet: &Sheet, headings: &str) -> Result<Self, String> {
        let several = |_| headings.split(',').map(|heading| sheet.place_of_heading(heading)).collect();
        let places = sheet.place_of_heading(headings).map(|place| vec![place]).or_else(several);
        Ok(Self::new(places.map_err(|problem: String| format!("--by: {problem}"))?, true))
    }

    /// For the columns, other than those of `groups`, that may name sites. The likeliest is first.
    pub fn of_possible_sites(sheet: &Sheet, groups: Option<&Self>) -> Vec<Self> {
        let places =
            sheet.unread_places().filter(|place| groups.is_none_or(|groups| !groups.places.contains(place)));
        let mut ranked =
            Vec::from_iter(places.filter_map(|place| Some((likelihood(sheet.header().text(place))?, place))));
        ranked.sort_unstable();
        let could_be = |&(rank, place): &(usize, usize)| match sheet.content(place) {
            Content::Text => {
                rank < usize::MAX || !sheet.sample().iter().any(|row| is_flag_or_weekday(&row.shown(place)))
            }
            Content::Numbers | Content::Empty => rank < usize::MAX,
            _ => false,
        };
        ranked
            .into_iter()
            .filter(could_be)
            .take(MOST_COLUMNS)
            .map(|(rank, place)| Self::new(vec![place], rank < usize::MAX))
            .collect()
    }

    pub fn add(&mut self, row: &Row) {
        // `NA` and `None` may be names, so only an empty cell is blank.
        let name =
            |place: usize| Some(row.shown(place)).filter(|name| !name.is_empty()).unwrap_or("(blank)".into());
        self.of_rental.push(match self.places[..] {
            [place] => self.names.index(&name(place)),
            _ => self.names.index(&Vec::from_iter(self.places.iter().map(|place| name(*place))).join(" / ")),
        });
    }

    pub fn has_too_many_for_sites(&self) -> bool {
        self.names.spellings.len() > if self.is_named_site { MOST_SITES } else { MOST_UNNAMED_SITES }
    }

    /// Whether two rentals with one label are ever out at once. If not, the labels name single units.
    fn overlaps(&self, rentals: &[Rental]) -> bool {
        let mut order = Vec::from_iter((0..rentals.len()).filter(|index| rentals[*index].end.is_finite()));
        order.sort_unstable_by(|a, b| rentals[*a].start.total_cmp(&rentals[*b].start));
        let mut last_end = vec![f64::NEG_INFINITY; self.names.spellings.len()];
        let overlapping = order.iter().filter(|index| {
            let rental = rentals[**index];
            std::mem::replace(&mut last_end[self.of_rental[**index] as usize], rental.end) > rental.start
        });
        100 * overlapping.count() > rentals.len()
    }

    pub fn looks_like_sites(&self, rentals: &[Rental]) -> bool {
        let names = self.names.spellings.iter().filter(|name| *name != "(blank)").count();
        names >= 2
            && if self.is_named_site {
                rentals.len() >= 2 * names
            } else {
                rentals.len() >= 5 * names && self.overlaps(rentals)
            }
    }

    pub fn notice(&self) -> Option<Notice> {
        self.names.notice()
    }

    pub fn finish(self, sheet: &Sheet) -> Labels {
        let column = Vec::from_iter(self.places.iter().map(|place| sheet.header().text(*place))).join(",");
        Labels { column, names: self.names.spellings, of_rental: self.of_rental }
    }
}

fn is_flag_or_weekday(cell: &str) -> bool {
    const WORDS: &str = "yes no true false y n ok mon tue wed thu fri monday tuesday wednesday thursday friday weekday weekend";
    WORDS.split(' ').any(|word| cell.eq_ignore_ascii_case(word))
}
