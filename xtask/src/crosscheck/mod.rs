//! Has other tools check what oneprice says and ships. Each check whose tool is missing is skipped, aloud.

mod browser;
mod coq;
mod gmp;
mod install;
mod smt;

use clap::ValueEnum;

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Check {
    /// Coq compiles every statement and proof
    Coq,
    /// z3 never contradicts a quantifier-free claim
    Z3,
    /// Nor does cvc5
    Cvc5,
    /// GMP gives the same bytes as num-bigint
    Gmp,
    /// The report works in Chromium, wide and narrow
    Browser,
    /// The binary works outside the checkout, installed from git and from packages
    Install,
}

#[derive(clap::Args)]
pub struct Arguments {
    /// Run only these
    #[arg(value_enum, value_name = "CHECK")]
    checks: Vec<Check>,
    /// Fail if a check's tool is missing
    #[arg(long)]
    no_skip: bool,
    /// How long an SMT solver gets for each claim
    #[arg(long, value_name = "SECONDS", default_value_t = 10)]
    timeout: u32,
}

enum Finding {
    /// With what was shown.
    Passed(String),
    /// With what is missing.
    Skipped(&'static str),
}

pub fn run(arguments: Arguments) -> anyhow::Result<bool> {
    let (oneprice, mut passed) = (crate::tools::oneprice()?, true);
    for check in Check::value_variants()
        .iter()
        .filter(|check| arguments.checks.is_empty() || arguments.checks.contains(check))
    {
        let name = format!("{check:?}").to_lowercase();
        eprintln!("checking with {name} ...");
        let finding = match check {
            Check::Coq => coq::check(&oneprice),
            Check::Z3 | Check::Cvc5 => smt::check(&oneprice, &name, arguments.timeout),
            Check::Gmp => gmp::check(&oneprice),
            Check::Browser => browser::check(&oneprice),
            Check::Install => install::check(),
        };
        let (fine, words) = match finding {
            Ok(Finding::Passed(shown)) => (true, format!("passed: {shown}")),
            Ok(Finding::Skipped(missing)) => (!arguments.no_skip, format!("SKIPPED: it needs {missing}")),
            Err(error) => (false, format!("FAILED: {error:#}")),
        };
        println!("{name}: {words}");
        passed &= fine;
    }
    Ok(passed)
}
