//! Answers go to standard output, and everything else to standard error.

use oneprice::{Answer, Command, Error, Outcome};
use oneprice_verifier::terminal;

pub use terminal::note;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
}

#[derive(Clone, Copy)]
pub struct Output {
    pub format: Format,
}

impl Output {
    /// Runs `request`, and prints its answer.
    pub fn answer(self, request: &impl Command) -> Result<Outcome, Error> {
        let answer = crate::progress::watch(|run| request.run(run))?;
        self.print(&answer, &answer).map(|()| answer.outcome())
    }

    pub fn print(self, text: &impl ToString, json: &impl serde::Serialize) -> Result<(), Error> {
        let printed = match self.format {
            Format::Text => terminal::print(&text.to_string()),
            Format::Json => terminal::print_json(json),
        };
        printed.map_err(|error| Error::Output(error.to_string()))
    }
}
