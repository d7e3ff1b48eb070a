//! Names the kinds of file that are not read, so that the user knows what to do.

/// The bytes with which a kind of file begins, and its name.
const SIGNATURES: [(&[u8], &str); 17] = [
    (b"PAR1", "a Parquet file"),
    (b"ARROW1", "an Arrow or Feather file"),
    (b"FEA1", "a Feather file"),
    (b"Obj\x01", "an Avro file"),
    (b"\x89HDF", "an HDF5 file"),
    (b"\x93NUMPY", "a NumPy file"),
    (b"\x80\x04\x95", "a Python pickle"),
    (b"\x80\x05\x95", "a Python pickle"),
    (b"SQLite format 3\0", "an SQLite database"),
    (b"%PDF-", "a PDF document"),
    (b"\x89PNG", "a picture"),
    (b"\xff\xd8\xff", "a picture"),
    (b"BZh91AY", "a bzip2 archive"),
    (b"\xfd7zXZ\0", "an xz archive"),
    (b"\x28\xb5\x2f\xfd", "a Zstandard archive"),
    (b"7z\xbc\xaf", "a 7-Zip archive"),
    (b"Rar!\x1a", "a RAR archive"),
];

/// What a file that begins with `start` is, if it is of a known kind that is not read.
pub fn foreign(start: &[u8]) -> Option<&'static str> {
    if let Some((_, name)) = SIGNATURES.iter().find(|(signature, _)| start.starts_with(signature)) {
        return Some(name);
    }
    if start.get(257..262) == Some(b"ustar") {
        return Some("a tar archive");
    }
    // Leaving out all but visible ASCII also leaves out a byte-order mark, and the zeros of UTF-16.
    let visible: Vec<u8> =
        start.iter().filter(|byte| byte.is_ascii_graphic()).map(u8::to_ascii_lowercase).collect();
    let begins = |openings: &[&str]| openings.iter().any(|opening| visible.starts_with(opening.as_bytes()));
    if begins(&["{\"", "[{", "[[", "[\""]) || visible == b"[]" || visible == b"{}" {
        Some("JSON")
    } else if begins(&["<!doctypehtml", "<html", "<table", "<meta", "<head"]) {
        Some("a web page (HTML)")
    } else if begins(&["<?xml"]) {
        Some("XML")
    } else {
        None
    }
}
