//! Tells a saved file from one that was written or edited by hand. A saved file ends with a comment that holds a
//! checksum of the rest.

use super::comments::comments;
use oneprice_notation::fingerprint;
use oneprice_verifier::{Paper, Source};
use sha2::{Digest, Sha256};

const SEAL: &str = "\n# Saved by oneprice, which may replace this file unless you edit it. Checksum ";

pub fn sealed(text: String) -> String {
    let checksum: String = Sha256::digest(&text)[..8].iter().map(|byte| format!("{byte:02x}")).collect();
    format!("{text}{SEAL}{checksum}\n")
}

/// `text` without its seal, and whether it is as it was sealed.
pub fn unsealed(text: &str) -> (String, bool) {
    let Some((before, after)) = text.rsplit_once(SEAL) else { return (text.into(), false) };
    let rest = after.trim_start_matches(|digit: char| digit.is_ascii_hexdigit());
    let is_intact = sealed(before.into()).trim_end() == text.trim_end();
    (format!("{before}{}", rest.strip_prefix('\n').unwrap_or(rest)), is_intact)
}

/// Whether `earlier` was saved by this program and not edited since, so that the claims of `paper` may replace it.
pub fn is_saved(earlier: Source, paper: &Paper) -> bool {
    let text = earlier.text.clone();
    if text.contains(SEAL) {
        return unsealed(&text).1;
    }
    // Formats 1 and 2 were saved with no seal. Such a file has no comment of its own, and each of its claims has the
    // certificate that was written for it. It may still have been copied together by hand, so it gives way only to
    // claims with the same ids.
    let is_unsealed_format = ["format 1\n", "format 2\n"].iter().any(|line| text.starts_with(line));
    let Ok(earlier) = paper.without_own().with(earlier.into()) else { return false };
    let claims = Vec::from_iter(earlier.top().claims.clone().map(|index| &earlier.claims[index]));
    let is_in_hints =
        |offset| claims.iter().any(|claim| claim.hints.as_ref().is_some_and(|own| own.contains(&offset)));
    is_unsealed_format
        && comments(&text).iter().all(|comment| is_in_hints(comment.start))
        && claims.iter().all(|claim| {
            let certificate = claim.certificate.clone().map_or("", |certificate| &text[certificate]);
            let is_saved_again =
                paper.index(&claim.id).is_some_and(|index| paper.top().claims.contains(&index));
            is_saved_again && certificate.contains(&fingerprint::of_claim(claim))
        })
}
