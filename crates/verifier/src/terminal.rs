//! All that reaches a terminal goes through here, where it is made visible and given its colours.

use anstream::AutoStream;
use oneprice_notation::visible;
use std::io::{self, IsTerminal, Write};

/// Of output that goes to a file or a pipe, and of the widest terminal.
const WIDTH: usize = 110;
const COLOURS: [(&str, &[&str]); 4] = [
    ("1;32", &["proved", "PASSED"]),
    ("1;33", &["refuted", "warning"]),
    ("1;35", &["assumed", "assumes"]),
    ("1;31", &["failed", "FAILED", "undecided", "UNDECIDED", "error"]),
];

pub fn abridged(text: &str) -> String {
    const LONGEST: usize = 300;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{} ... ({} more characters)", &text[..end], text[end..].chars().count()),
        None => text.to_owned(),
    }
}

/// `words` after `label` and a space, in lines that fit the terminal.
pub fn wrapped(label: &str, words: &str) -> String {
    let indent = " ".repeat(label.chars().count() + 1);
    let width = if io::stdout().is_terminal() { textwrap::termwidth().min(WIDTH) } else { WIDTH };
    let first = format!("{label} ");
    let options = textwrap::Options::new(width.max(indent.len() + 30))
        .initial_indent(&first)
        .subsequent_indent(&indent)
        .break_words(false)
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::fill(words, options).trim_end().to_owned() + "\n"
}

/// With the status that starts it in colour.
fn coloured(line: &str) -> String {
    let rest = line.trim_start_matches(' ');
    let word = &rest[..rest.find([' ', ':', '\n']).unwrap_or(rest.len())];
    let (indent, colour) =
        (&line[..line.len() - rest.len()], COLOURS.iter().find(|(_, words)| words.contains(&word)));
    match colour.filter(|_| indent.len() <= 2 || rest[word.len()..].starts_with(':')) {
        Some((code, _)) => format!("{indent}\x1b[{code}m{word}\x1b[0m{}", &rest[word.len()..]),
        None => line.into(),
    }
}

/// A reader that stops early, as `head` does, is no error.
pub fn unless_closed(result: io::Result<()>) -> io::Result<()> {
    result.or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}

fn write(mut stream: impl Write, text: &str) -> io::Result<()> {
    unless_closed(stream.write_all(text.as_bytes()).and_then(|()| stream.flush()))
}

pub fn print(text: &str) -> io::Result<()> {
    let text = visible::text(text);
    match AutoStream::choice(&io::stdout()) {
        anstream::ColorChoice::Never => write(io::stdout().lock(), &text),
        _ => write(anstream::stdout().lock(), &text.split_inclusive('\n').map(coloured).collect::<String>()),
    }
}

pub fn print_json(value: &impl serde::Serialize) -> io::Result<()> {
    write(io::stdout().lock(), &visible::json(&(serde_json::to_string_pretty(value)? + "\n")))
}

/// A line on stderr.
pub fn note(message: &str) {
    let _ = write(anstream::stderr().lock(), &coloured(&(visible::text(message) + "\n")));
}
