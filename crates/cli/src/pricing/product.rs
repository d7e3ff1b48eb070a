//! The flags that describe one product.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use oneprice::{Error, Family, number};

pub fn family() -> impl TypedValueParser<Value = Family> {
    PossibleValuesParser::new(Family::ALL.map(Family::name)).try_map(|name| name.parse::<Family>())
}

#[derive(clap::Args)]
pub struct Billing {
    /// The cost of serving one customer
    #[arg(long, default_value_t = 0.0, value_parser = number::amount, allow_negative_numbers = true)]
    cost: f64,
    /// Prices and the cost are for each unit of usage time, such as a day, and not for each customer
    #[arg(long)]
    per_time: bool,
}

// All but the number of units. A doc comment here would replace the first line of each command's help.
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("market").required(true))]
pub struct Product {
    /// How long a customer keeps a unit, on average, in the demand's unit of time
    #[arg(long, value_name = "TIME", value_parser = number::amount, allow_negative_numbers = true)]
    mean_usage: f64,
    /// Customers per unit of time at the price p
    ///
    /// linear:a=1,b=5          b - a p
    /// exponential:a=1,b=5     b exp(-a p)
    /// logistic:a=1,b=5,p0=10  b (1 + exp(-a p0)) / (1 + exp(a (p - p0)))
    /// table:FILE              the columns price and rate, joined by straight lines
    #[arg(long, value_name = "CURVE", group = "market", verbatim_doc_comment)]
    demand: Option<String>,
    /// Today's figures, in place of --demand, as in price=80,sales=9.5,elasticity=-1.4
    ///
    /// The sales are customers served per unit of time: those turned away are added back. An elasticity of
    /// -1.4 means that 1% more on the price brings 1.4% fewer would-be customers.
    #[arg(long, value_name = "FIGURES", group = "market")]
    current: Option<String>,
    /// The curve through today's figures: exponential, which is the default, or linear
    #[arg(
        long,
        value_parser = family(),
        value_name = "SHAPE",
        requires = "current",
        conflicts_with = "demand",
        hide_possible_values = true
    )]
    curve: Option<Family>,
    #[command(flatten)]
    billing: Billing,
}

#[derive(clap::Args)]
pub struct Fleet {
    /// How many units there are, up to a million
    #[arg(long, value_name = "C", value_parser = number::units, allow_negative_numbers = true)]
    pub units: u32,
    #[command(flatten)]
    pub product: Product,
    /// Weights on profit, market share and service level, which are scaled to sum to one
    #[arg(long, value_name = "P,M,S", default_value = "1,0,0", allow_hyphen_values = true)]
    pub weights: String,
}

impl From<Billing> for oneprice::Billing {
    fn from(flags: Billing) -> Self {
        let mut billing = Self::default();
        billing.cost = flags.cost;
        billing.per_time = flags.per_time;
        billing
    }
}

impl Product {
    pub fn parsed(self) -> Result<oneprice::Product, Error> {
        let mut product = oneprice::Product::default();
        product.mean_usage = self.mean_usage;
        product.demand = self.demand.map(|text| text.parse()).transpose()?;
        product.current = self.current.map(|text| text.parse()).transpose()?;
        product.curve = self.curve;
        product.billing = self.billing.into();
        Ok(product)
    }
}
