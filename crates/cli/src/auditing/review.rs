//! The flags of the commands on a reviewer's own claims.

use super::{Proofs, seconds};
use oneprice::{check, enclose, maximum, minimum, number::count, prove, roots};
use std::{path::PathBuf, time::Duration};

#[derive(clap::Args)]
struct Search {
    /// Write the claims with their certificates, for `check` to replay with no search
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    #[command(flatten)]
    proofs: Proofs,
}

#[derive(clap::Args)]
pub struct Prove {
    /// A claim about all real values of its variables, such as "1 + x <= exp(x)", in plain text or LaTeX
    #[arg(allow_hyphen_values = true)]
    claim: String,
    /// A hypothesis, such as "0 <= x <= 1", "a, b > 0", "x in [0, 1)" or "k integer"; give as many as you need
    #[arg(long, value_name = "HYPOTHESIS", allow_hyphen_values = true)]
    given: Vec<String>,
    #[command(flatten)]
    search: Search,
}

impl Prove {
    pub fn request(self) -> prove::Request {
        let mut request = prove::Request::default();
        request.claim = self.claim;
        request.given = self.given;
        request.save = self.search.save;
        request.proofs = self.search.proofs.into();
        request
    }
}

#[derive(clap::Args)]
pub struct Check {
    /// A claim file, or a folder of them
    path: PathBuf,
    #[command(flatten)]
    search: Search,
}

impl Check {
    pub fn request(self) -> check::Request {
        let mut request = check::Request::default();
        request.path = self.path.into();
        request.save = self.search.save;
        request.proofs = self.search.proofs.into();
        request
    }
}

#[derive(clap::Args)]
pub struct Roots {
    /// A polynomial in one variable, such as "x^3 - 2"
    #[arg(allow_hyphen_values = true)]
    polynomial: String,
    /// The interval's lower end, which is included
    #[arg(long, value_name = "NUMBER", allow_hyphen_values = true)]
    from: Option<String>,
    /// The interval's upper end, which is included
    #[arg(long, value_name = "NUMBER", allow_hyphen_values = true)]
    to: Option<String>,
    /// Each enclosure is less than 10^-N wide; up to 100000
    #[arg(long, value_name = "N", default_value_t = 30, value_parser = count::<u32>(0..=u64::from(roots::MOST_DIGITS)))]
    digits: u32,
    /// How long to search
    #[arg(long, visible_alias = "time-limit", value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
}

impl Roots {
    pub fn request(self) -> roots::Request {
        let mut request = roots::Request::default();
        request.polynomial = self.polynomial;
        request.from = self.from;
        request.to = self.to;
        request.digits = self.digits;
        request.timeout = self.timeout;
        request
    }
}

#[derive(clap::Args)]
pub struct Enclose {
    /// An expression with no variables, such as "1 - 1/e"
    #[arg(allow_hyphen_values = true)]
    expression: String,
    /// The enclosure is less than 10^-N wide; up to 100000
    #[arg(long, value_name = "N", default_value_t = 30, value_parser = count::<u32>(0..=u64::from(roots::MOST_DIGITS)))]
    digits: u32,
    /// How long to work
    #[arg(long, visible_alias = "time-limit", value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
}

impl Enclose {
    pub fn request(self) -> enclose::Request {
        let mut request = enclose::Request::default();
        request.expression = self.expression;
        request.digits = self.digits;
        request.timeout = self.timeout;
        request
    }
}

#[derive(clap::Args)]
struct Region {
    /// A hypothesis on its variables, such as "x >= 0" or "n integer"; give as many as you need
    #[arg(long, value_name = "HYPOTHESIS", allow_hyphen_values = true)]
    given: Vec<String>,
    /// How long to search
    #[arg(long, visible_alias = "time-limit", value_name = "SECONDS", default_value = "20", value_parser = seconds)]
    timeout: Duration,
}

#[derive(clap::Args)]
pub struct Maximum {
    /// An expression, such as "x*exp(-x)". With none, it encloses the paper's theta*, beta* and maximum of h
    #[arg(allow_hyphen_values = true)]
    expression: Option<String>,
    /// Each enclosure is less than 10^-N wide; up to 100, or 10000 for h [default: 9, or 30 for h]
    #[arg(long, value_name = "N", value_parser = count::<u32>(1..=u64::from(maximum::MOST_DIGITS)))]
    digits: Option<u32>,
    #[command(flatten)]
    region: Region,
}

impl Maximum {
    pub fn request(self) -> maximum::Request {
        let mut request = maximum::Request::default();
        (request.expression, request.digits) = (self.expression, self.digits);
        (request.given, request.timeout) = (self.region.given, self.region.timeout);
        request
    }
}

#[derive(clap::Args)]
pub struct Minimum {
    /// An expression, such as "x^x"
    #[arg(allow_hyphen_values = true)]
    expression: String,
    /// The enclosure is less than 10^-N wide; up to 100
    #[arg(long, value_name = "N", default_value_t = 9, value_parser = count::<u32>(1..=u64::from(minimum::MOST_DIGITS)))]
    digits: u32,
    #[command(flatten)]
    region: Region,
}

impl Minimum {
    pub fn request(self) -> minimum::Request {
        let mut request = minimum::Request::default();
        (request.expression, request.digits) = (self.expression, self.digits);
        (request.given, request.timeout) = (self.region.given, self.region.timeout);
        request
    }
}
