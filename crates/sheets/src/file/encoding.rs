//! Which encoding a file has. Bytes that it cannot explain are refused, and never replaced.

use super::store::Store;
use crate::Notice;
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::{self, BufRead, BufReader, Read};

const ANOTHER: &str = "name another with --encoding, or leave that out";

fn is_ascii(label: &str) -> bool {
    let bare: String = label.to_lowercase().chars().filter(char::is_ascii_alphanumeric).collect();
    ["ascii", "usascii", "us", "646", "iso646us", "ansix341968", "cp20127", "20127"].contains(&bare.as_str())
}

fn first_line_beyond_ascii(store: &Store) -> io::Result<Option<usize>> {
    let mut line = 1;
    for byte in BufReader::with_capacity(1 << 16, store.reader()).bytes() {
        match byte? {
            b'\n' => line += 1,
            0 | 0x80.. => return Ok(Some(line)),
            _ => {}
        }
    }
    Ok(None)
}

/// By the web's names, or by those that Python, Java and Windows use.
fn named(label: &str) -> io::Result<&'static Encoding> {
    let bare: String = label.to_lowercase().chars().filter(|c| c.is_ascii_alphanumeric()).collect();
    let page =
        ["cp", "windows", "win", "ms"].iter().find_map(|prefix| bare.strip_prefix(prefix)).unwrap_or(&bare);
    let usual = match page {
        "utf8sig" | "utf8bom" | "65001" => "utf-8",
        "utf16" | "utf16le" | "1200" => "utf-16le",
        "utf16be" | "1201" => "utf-16be",
        "932" | "shiftjis" => "shift_jis",
        "936" => "gbk",
        "949" | "euckr" => "euc-kr",
        "950" => "big5",
        "eucjp" => "euc-jp",
        "866" => "ibm866",
        "latin9" => "iso-8859-15",
        "macroman" | "10000" => "macintosh",
        "ansi" => "windows-1252",
        _ => &bare,
    };
    let labels = [label, usual, &label.replace('_', "-"), &format!("windows-{page}")].map(String::from);
    labels.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes())).ok_or_else(|| {
        io::Error::other(format!(
            "there is no encoding `{label}`: try a name such as utf-8, latin-1, cp1251 or shift_jis"
        ))
    })
}

/// The first line with bytes that are not `encoding`.
fn first_malformed_line(store: &Store, encoding: &'static Encoding) -> io::Result<Option<usize>> {
    let (mut decoder, mut line) = (encoding.new_decoder_without_bom_handling(), 1);
    let (mut bytes, mut text) = (vec![0; 1 << 16], String::with_capacity(1 << 19));
    let mut file = store.reader();
    loop {
        let read = file.read(&mut bytes)?;
        let (result, _) = decoder.decode_to_string_without_replacement(&bytes[..read], &mut text, read == 0);
        line += memchr::memchr_iter(b'\n', text.as_bytes()).count();
        text.clear();
        match result {
            DecoderResult::Malformed(..) => return Ok(Some(line)),
            _ if read == 0 => return Ok(None),
            _ => {}
        }
    }
}

/// How a file's lines that are not ASCII read as UTF-8.
#[derive(Default)]
struct Lines {
    native: u64,
    foreign: u64,
    first_foreign: u64,
}

fn as_utf8(store: &Store) -> io::Result<Lines> {
    let (mut reader, mut line) = (BufReader::with_capacity(1 << 16, store.reader()), Vec::new());
    let (mut number, mut lines) = (1, Lines::default());
    loop {
        let read = reader.by_ref().take(1 << 20).read_until(b'\n', &mut line)?;
        match std::str::from_utf8(&line) {
            Ok(text) => lines.native += u64::from(!text.is_ascii()),
            // A very long line may be cut inside a character.
            Err(error) if error.error_len().is_none() && read > 0 => {
                line.drain(..error.valid_up_to());
                continue;
            }
            Err(_) if lines.foreign == 0 => (lines.first_foreign, lines.foreign) = (number, 1),
            Err(_) => lines.foreign += 1,
        }
        if read == 0 {
            return Ok(lines);
        }
        number += u64::from(line.ends_with(b"\n"));
        line.clear();
    }
}

fn guess(file: &Store, marked: bool) -> io::Result<(&'static Encoding, Option<Notice>)> {
    if first_malformed_line(file, UTF_8)?.is_none() {
        return Ok((UTF_8, None));
    }
    let Lines { native, foreign, first_foreign: line } = as_utf8(file)?;
    if native >= foreign || marked {
        Err(io::Error::other(format!(
            "line {line} is not UTF-8, though other lines are: mend it, or name the encoding with --encoding"
        )))
    } else {
        let notice = format!(
            "line {line} is not UTF-8, so the file is read as Windows-1252; if names look wrong, name its code page with --encoding"
        );
        Ok((WINDOWS_1252, Some(Notice::new("encoding_guessed", notice))))
    }
}

/// The encoding of a file that begins with `start`, and what the user should know of it.
pub fn find(
    file: &Store,
    start: &[u8],
    label: Option<&str>,
) -> io::Result<(&'static Encoding, Option<Notice>)> {
    // On the web these names mean Windows-1252, which takes any byte.
    if label.is_some_and(is_ascii) {
        return match first_line_beyond_ascii(file)? {
            Some(line) => Err(io::Error::other(format!("line {line} is not ASCII: {ANOTHER}"))),
            None => Ok((UTF_8, None)),
        };
    }
    let encoding = match (start, Encoding::for_bom(start), label.map(named).transpose()?) {
        ([0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..], ..) => {
            return Err(io::Error::other("this is UTF-32: save it as UTF-8"));
        }
        (_, Some((marked, _)), _) if marked != UTF_8 => marked,
        (_, None, Some(named)) => named,
        ([1..=255, 0, _, 0, ..], ..) => UTF_16LE,
        ([0, 1..=255, 0, _, ..], ..) => UTF_16BE,
        (_, mark, _) => return guess(file, mark.is_some()),
    };
    let name = encoding.name();
    if let Some(line) = first_malformed_line(file, encoding)? {
        let advice = if label.is_some() { ANOTHER } else { "save the file again" };
        return Err(io::Error::other(format!("line {line} is not {name}: {advice}")));
    }
    let doubtful = encoding != UTF_8 && matches!(as_utf8(file)?, Lines { native: 1.., foreign: 0, .. });
    Ok((
        encoding,
        doubtful.then(|| {
            let doubt = format!(
                "it is read as {name}, but looks like UTF-8: if names look wrong, leave out --encoding"
            );
            Notice::new("encoding_doubtful", doubt)
        }),
    ))
}
