//! The comments of a claim file.

use std::ops::Range;

/// Where each comment in `text` is, without its line break. A `#` in quotation marks starts none.
pub fn comments(text: &str) -> Vec<Range<usize>> {
    let (mut found, mut offset) = (Vec::new(), 0);
    while let Some(start) = text[offset..].find(['#', '"']).map(|start| offset + start) {
        let after = &text[start + 1..];
        if text[start..].starts_with('"') {
            offset = after.find('"').map_or(text.len(), |length| start + length + 2);
        } else {
            let length = after.find(['\n', '\u{85}', '\u{2028}', '\u{2029}']);
            offset = length.map_or(text.len(), |length| start + 1 + length);
            found.push(start..offset);
        }
    }
    found
}

/// `text` without the comments and the space after its last token.
pub fn trimmed(text: &str) -> &str {
    let strip = |rest: &'_ str, comment: &Range<usize>| match rest.len() {
        end if comment.start < end && comment.end >= end => comment.start,
        end => end,
    };
    comments(text).iter().rev().fold(text.trim_end(), |rest, comment| rest[..strip(rest, comment)].trim_end())
}
