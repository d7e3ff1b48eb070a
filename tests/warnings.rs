//! Claim files keep the meanings of their literals, with a warning where a reader could take another.

use crate::{Folder, strings};

/// The codes of the file's warnings, and then those of its first claim's.
fn codes(text: &str) -> Vec<String> {
    let all = Folder::of_claims(text).run("check own.claims --timeout 0.000001 --format json").json();
    let codes = [&all, &all["claims"][0]].map(|record| {
        assert_eq!(strings(&record["warnings"]).len(), strings(&record["warning_codes"]).len());
        strings(&record["warning_codes"])
    });
    codes.concat().into_iter().map(String::from).collect()
}

#[test]
fn doubtful_literals_keep_their_meanings() {
    Folder::of_claims("claim ratio show e/(2e-1) > 1\nclaim three show 3!=7")
        .run("check own.claims")
        .says(0, "show e/0.2 > 1")
        .says(0, "`2e-1` is read as `2*10^(-1)`; if you mean `2*e - 1`")
        .says(0, "`3!=7` is read as `3 != 7`; if you mean `3! = 7`");
}

#[test]
fn each_kind_has_a_code_and_its_clear_twin_has_none() {
    for (code, doubtful, clear) in [
        ("scientific_beside_e", "claim c show e < 3e+1", "claim c note \"3e+1\" show e > 1e-3 # 3e+1"),
        (
            "scientific_beside_e",
            "define r = e/(2e-1) claim c show r > 1",
            "define r = 2e-1 claim c show r < e",
        ),
        (
            "factorial_or_unequal",
            "claim c for int n show n!=n*(n - 1)!",
            "claim c for int n given n!=0 show n! = 6",
        ),
        ("factorial_or_unequal", "claim c show 3!=7", "claim c for x given x!=7 show 3 != 7"),
        ("comma_in_number", "claim c show max(1,000, 2) = 2", "claim c show max(1,0, 2) = 2"),
        ("short_exponent", "claim c show 4^1/2 = 2", "claim c show 4^2/2 = 8"),
        ("short_exponent", "claim c for x show e^2x > 0", "claim c for x, y show y^2x > 0"),
        ("short_root", "claim c for x show √2x > 0", "claim c for x show √2*x > 0"),
        (
            "hidden_definition",
            "define abs(x) = x claim c show abs(1) = 1",
            "define same(x) = x claim c show same(1) = 1",
        ),
        ("constant_not_in_conclusion", "claim c constant 3 show 1 < 2", "claim c constant 2 show 1 < 2"),
    ] {
        assert_eq!(codes(doubtful), [code], "{doubtful}");
        assert_eq!(codes(clear), [""; 0], "{clear}");
    }
}

#[test]
fn a_file_of_definitions_alone_is_warned_of() {
    let folder = Folder::with("a.claims", "format 2\ndefine r = e/(2e-1)");
    folder.write("b.claims", "format 2\nclaim c show r > 1");
    folder.run("check .").says(0, "a.claims:2: `2e-1` is read as");
}

#[test]
fn a_stale_certificate_has_the_reason_too() {
    let folder = Folder::new();
    folder.run("prove x*y>=x+y-1 --given x>=1 --given y>=1 --save own.claims").says(0, "proved");
    folder.edit("own.claims", "y - 1\n", "y\n");
    let line = 1 + folder
        .read("own.claims")
        .lines()
        .collect::<Vec<_>>()
        .iter()
        .rposition(|line| line.contains("absurd"))
        .unwrap();
    folder
        .run("check own.claims")
        .says(1, "is stale")
        .says(1, &format!("own.claims:{line}: the kernel rejects its proof"));
    folder.edit("own.claims", "absurd", "absurb");
    folder.run("check own.claims").says(1, "is stale").says(1, "absurb");
}
