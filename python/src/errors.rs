//! The library's errors, as the exceptions of `oneprice/_errors.py`.

use oneprice::Error;
use pyo3::{PyErr, exceptions::PyKeyboardInterrupt, import_exception};

import_exception!(oneprice._errors, ArgumentError);
import_exception!(oneprice._errors, InputError);
import_exception!(oneprice._errors, NotProvedError);
import_exception!(oneprice._errors, OnepriceError);
import_exception!(oneprice._errors, OutputError);
import_exception!(oneprice._errors, ParseError);
import_exception!(oneprice._errors, UndecidedError);
import_exception!(oneprice._errors, UndefinedError);

pub fn argument(message: String) -> PyErr {
    ArgumentError::new_err(message)
}

/// `message` with each of a function's flags, such as `--mean-usage`, named by its keyword.
fn with_keywords(message: &str, keywords: &[&str]) -> String {
    let mut parts = message.split("--");
    let start = parts.next().unwrap_or("").to_owned();
    parts.fold(start, |done, part| {
        let (flag, rest) =
            part.split_at(part.find(|c: char| !c.is_ascii_lowercase() && c != '-').unwrap_or(part.len()));
        match keywords.iter().find(|keyword| keyword.trim_end_matches('_') == flag.replace('-', "_")) {
            Some(keyword) => format!("{done}`{keyword}`{rest}"),
            None => format!("{done}--{part}"),
        }
    })
}

pub fn exception(error: Error, keywords: &[&str]) -> PyErr {
    let shown = oneprice_notation::visible::text(&error.to_string()).into_owned();
    let message = with_keywords(&shown, keywords);
    match error {
        Error::Argument(_) => ArgumentError::new_err(message),
        Error::Input(_) => InputError::new_err(message),
        // The picture of the line must stay as it is.
        Error::Syntax { name, line, column, .. } => ParseError::new_err((shown, name, line, column)),
        Error::Output(_) => OutputError::new_err(message),
        Error::Undefined(_) => UndefinedError::new_err(message),
        Error::NotProved(_) => NotProvedError::new_err(message),
        Error::Undecided(_) => UndecidedError::new_err(message),
        Error::Cancelled => PyKeyboardInterrupt::new_err(()),
        _ => OnepriceError::new_err(message),
    }
}
