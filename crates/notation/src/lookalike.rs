//! Names that a reader could take for something else, by the skeletons of Unicode's UTS 39.

use crate::visible::is_unseen;
use std::collections::BTreeMap;

/// Greek letters and subscripts are how papers write, and nobody takes them for anything else.
fn is_ordinary(c: char) -> bool {
    c.is_ascii() || "αβγδεζηθικλμνξπρστυφχψωϵϕϑµΓΔΘΛΞΠΣΦΨΩ₀₁₂₃₄₅₆₇₈₉".contains(c)
}

/// Letters that are written raised, so that they read as an exponent.
pub fn is_raised(c: char) -> bool {
    matches!(c, 'ª' | 'º' | 'ⁱ' | 'ⁿ' | '\u{2b0}'..='\u{2b8}' | '\u{2e0}'..='\u{2e4}' | '\u{1d2c}'..='\u{1d61}' | '\u{1d9b}'..='\u{1dbf}')
}

fn is_right_to_left(c: char) -> bool {
    matches!(c, '\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}' | '\u{10800}'..='\u{10fff}' | '\u{1e800}'..='\u{1efff}')
}

fn skeleton(name: &str) -> String {
    // The micro sign is mu, and the two forms of a Greek letter are one letter.
    unicode_security::skeleton(&name.replace(is_unseen, "")).collect()
}

/// All the names in sight, by their skeletons.
pub struct Names<'a>(BTreeMap<String, Vec<&'a str>>);

impl<'a> Names<'a> {
    pub fn new(names: impl IntoIterator<Item = &'a str>) -> Self {
        let mut alike: BTreeMap<String, Vec<&str>> = BTreeMap::new();
        names.into_iter().for_each(|name| alike.entry(skeleton(name)).or_default().push(name));
        Self(alike)
    }

    /// How `name` could be misread, if it could.
    pub fn warning(&self, name: &str) -> Option<String> {
        let odd = name.chars().find(|c| !is_ordinary(*c)).or(name.chars().find(|c| !c.is_ascii()))?;
        let (skeleton, is_letter) = (skeleton(name), name.chars().count() == 1 && is_ordinary(odd));
        let mut others = self.0.get(&skeleton).into_iter().flatten();
        // A paper may well have both p and rho.
        let twin = others.find(|other| **other != name && !(is_letter && other.is_ascii()));
        let risk = match twin {
            _ if name.contains(is_unseen) => "cannot be seen".into(),
            Some(twin) => format!("makes it look like `{twin}`, which is another name"),
            None if name.contains(is_raised) => "looks like an exponent, but is part of the name".into(),
            None if name.contains(is_right_to_left) => "can reverse how its line is shown".into(),
            None if skeleton.is_ascii() && !is_ordinary(odd) => "looks like plain ASCII, but is not".into(),
            None => return None,
        };
        Some(format!("the name `{name}` has the character U+{:04X}, which {risk}", u32::from(odd)))
    }
}
