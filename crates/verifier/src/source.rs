//! Claim files and certificates as text, and errors that point into them.

use crate::InputError;
use annotate_snippets::{Level, Renderer, Snippet};
use oneprice_kernel::{Scanner, SyntaxError};
use oneprice_notation::visible;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::{
    fs,
    sync::{Arc, OnceLock},
};

/// The largest claim file or certificate.
const MOST_BYTES: u64 = 256 << 20;

#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    pub text: Arc<str>,
    /// The offsets of the line ends, found when a line is first asked for.
    line_ends: Arc<OnceLock<Vec<usize>>>,
    /// Where it was read, if it is from a file.
    pub path: Option<PathBuf>,
}

fn decode(bytes: Vec<u8>) -> Result<String, String> {
    let encoding = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => encoding_rs::UTF_16LE,
        [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => encoding_rs::UTF_16BE,
        _ => {
            return String::from_utf8(bytes).map_err(|error| {
                let before = &error.as_bytes()[..error.utf8_error().valid_up_to()];
                let line = before.split(|byte| *byte == b'\n').count();
                format!("line {line} is not UTF-8 text: save the file as UTF-8")
            });
        }
    };
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
    text.map(String::from).ok_or("it starts as UTF-16 text, but is not".into())
}

impl Source {
    pub fn new(name: impl Into<String>, text: &str) -> Self {
        let text = text.trim_start_matches('\u{feff}');
        let text = if text.contains('\r') {
            text.replace("\r\n", "\n").replace('\r', "\n").into()
        } else {
            text.into()
        };
        Self { name: visible::line(&name.into()), text, path: None, line_ends: Arc::default() }
    }

    pub fn read(path: &Path) -> Result<Self, InputError> {
        let mut bytes = Vec::new();
        let read = fs::File::open(path).and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes));
        if read.map_err(|error| InputError::of_file(path, error))? as u64 > MOST_BYTES {
            return Err(InputError::of_file(
                path,
                format!("over the limit of {} MiB on a file", MOST_BYTES >> 20),
            ));
        }
        let text = decode(bytes).map_err(|cause| InputError::of_file(path, cause))?;
        Ok(Self { path: Some(path.into()), ..Self::new(path.display().to_string(), &text) })
    }

    pub fn line(&self, offset: usize) -> usize {
        let ends = self.line_ends.get_or_init(|| self.text.match_indices('\n').map(|(end, _)| end).collect());
        1 + ends.partition_point(|end| *end < offset)
    }

    /// `name:line`.
    pub fn place(&self, offset: usize) -> String {
        format!("{}:{}", self.name, self.line(offset))
    }

    /// The error with its line, and a mark under its place.
    pub fn point_at(&self, error: &SyntaxError) -> InputError {
        // The end of the text is shown as the end of its last line.
        let offset = error.offset.min(self.text.trim_end().len());
        let start = self.text[..offset].rfind('\n').map_or(0, |newline| newline + 1);
        let before: Vec<_> = self.text[start..offset].chars().collect();
        let visible = |c: char| if c.is_control() || visible::is_unseen(c) { ' ' } else { c };
        let left: String = before[before.len().saturating_sub(60)..].iter().copied().map(visible).collect();
        let right: String =
            self.text[offset..].chars().take_while(|c| *c != '\n').take(40).map(visible).collect();
        let token = Scanner::new(&right, 0).word().len().max(right.chars().next().map_or(1, char::len_utf8));
        let (line, number) = (format!("{left}{right} "), self.line(offset));
        let span = left.len()..(left.len() + token).min(line.len());
        let span = if line.is_char_boundary(span.end) { span } else { left.len()..left.len() };
        let snippet = Snippet::source(&line).line_start(number).annotation(Level::Error.span(span));
        let picture = Renderer::plain().render(Level::Error.title("").snippet(snippet)).to_string();
        let picture = picture
            .split_once('\n')
            .map_or("", |parts| parts.1)
            .lines()
            .map(str::trim_end)
            .collect::<Vec<_>>();
        InputError::Syntax {
            name: self.name.clone(),
            line: number,
            column: before.len() + 1,
            message: error.message.clone(),
            picture: picture.join("\n"),
        }
    }
}
