//! The commands in the manual print what it shows.

use crate::finish;
use std::{path::Path, process::Command};

#[test]
fn each_console_example_is_what_the_command_prints() {
    let (root, mut checked) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."), 0);
    for page in ["README.md", "docs/pricing.md", "docs/peaks.md"] {
        let text = std::fs::read_to_string(root.join(page)).unwrap().replace('\r', "");
        let blocks = text.split("```console").skip(1).filter_map(|rest| rest.split("```").next());
        for example in blocks.flat_map(|block| block.split("\n$ oneprice ").skip(1)) {
            let (command, shown) = example.split_once('\n').unwrap();
            let arguments = command.split('"').enumerate().flat_map(|(place, part)| match place % 2 {
                0 => part.split_whitespace().collect(),
                _ => vec![part],
            });
            let run = finish(Command::new(env!("CARGO_BIN_EXE_oneprice")).args(arguments).current_dir(&root));
            assert!(
                run.stdout.starts_with(shown.trim_end().trim_end_matches("...")),
                "{page}:\n{}",
                run.stdout
            );
            checked += 1;
        }
    }
    assert!(checked >= 4);
}
