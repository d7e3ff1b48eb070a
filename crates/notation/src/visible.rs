//! Text from a file must not move a terminal's cursor, reorder a line or hide in one.

use std::borrow::Cow;

/// Controls other than the line feed and the tab, and Unicode's default-ignorable code points.
pub fn is_unseen(c: char) -> bool {
    (c.is_control() && c != '\n' && c != '\t')
        || matches!(c, '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{115f}' | '\u{1160}' | '\u{17b4}' | '\u{17b5}'
            | '\u{180b}'..='\u{180f}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}'
            | '\u{2060}'..='\u{206f}' | '\u{2800}' | '\u{3164}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}' | '\u{ffa0}'
            | '\u{fff0}'..='\u{fffb}' | '\u{1bca0}'..='\u{1bca3}' | '\u{1d173}'..='\u{1d17a}'
            | '\u{e0000}'..='\u{e0fff}')
}

fn replaced(text: &str, escape: impl Fn(char) -> String) -> Cow<'_, str> {
    if !text.contains(is_unseen) {
        return text.into();
    }
    text.chars().map(|c| if is_unseen(c) { escape(c) } else { c.into() }).collect::<String>().into()
}

/// `text` with each unseen character written as `\u{1b}`.
pub fn text(text: &str) -> Cow<'_, str> {
    replaced(text, |c| c.escape_unicode().to_string())
}

/// [`text`], on one line.
pub fn line(line: &str) -> String {
    text(line).replace('\n', "\\n")
}

/// The same JSON value, with each unseen character as an escape.
pub fn json(json: &str) -> Cow<'_, str> {
    replaced(json, |c| c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")).collect())
}
