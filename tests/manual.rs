//! The commands in the manual run, and print what it shows.

use crate::{Folder, Run, command, finish, in_checkout};
use std::fs;

/// Each page's name and text.
fn pages() -> Vec<(String, String)> {
    let docs = fs::read_dir(in_checkout("docs")).unwrap().map(|entry| entry.unwrap().file_name());
    let names = docs.map(|name| format!("docs/{}", name.display())).filter(|name| name.ends_with(".md"));
    let read =
        |name: &str| fs::read_to_string(in_checkout(name)).unwrap().replace('\r', "").replace("\\\n", " ");
    names.chain(["README.md".into()]).map(|name| (name.clone(), read(&name))).collect()
}

fn blocks<'a>(text: &'a str, language: &str) -> Vec<&'a str> {
    text.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.strip_prefix(language))
        .filter(|block| block.starts_with('\n'))
        .collect()
}

/// The arguments as a shell splits them, up to a comment, a redirection or a pipe.
fn arguments(line: &str) -> Vec<String> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    for c in line.chars() {
        match (quote, c) {
            (None, '#' | '>' | '|' | '&') if word.is_none() => break,
            (None, ' ') => words.extend(word.take()),
            (None, '"' | '\'') => (quote, word) = (Some(c), word.or(Some(String::new()))),
            (Some(open), _) if open == c => quote = None,
            _ => word.get_or_insert_default().push(c),
        }
    }
    words.into_iter().chain(word).collect()
}

/// A folder with a copy of the examples, so that a command may write what the next one reads.
fn workplace() -> Folder {
    let folder = Folder::new();
    fs::create_dir(folder.path("examples")).unwrap();
    for entry in fs::read_dir(in_checkout("examples"))
        .unwrap()
        .map(Result::unwrap)
        .filter(|entry| entry.path().is_file())
    {
        fs::copy(entry.path(), folder.path("examples").join(entry.file_name())).unwrap();
    }
    // An example names this as the reader's own file. A file is read by its contents, so CSV will do.
    folder.write("weeks.xlsx", "Tariff,Hires\n60,21\n80,14\n100,9\n120,6\n");
    folder
}

fn run(folder: &Folder, line: &str) -> Run {
    finish(command().args(arguments(line)).current_dir(folder.path("")))
}

/// A last line of `...` stands for the rest.
#[test]
fn each_console_example_is_what_the_command_prints() {
    let (mut checked, mut wrong) = (0, String::new());
    for (page, text) in pages() {
        let folder = workplace();
        for example in
            blocks(&text, "console").into_iter().flat_map(|block| block.split("\n$ oneprice ").skip(1))
        {
            let (line, shown) = example.split_once('\n').unwrap_or((example, ""));
            let (run, shown) = (run(&folder, line), shown.trim_end().trim_end_matches("..."));
            if !run.stdout.starts_with(shown) && !(run.stderr.clone() + &run.stdout).starts_with(shown) {
                wrong += &format!("{page}: oneprice {line}\n{}{}\n", run.stderr, run.stdout);
            }
            checked += 1;
        }
    }
    assert!(checked >= 4 && wrong.is_empty(), "{wrong}");
}

#[test]
fn each_shell_example_succeeds() {
    let (mut checked, mut failed) = (0, String::new());
    for (page, text) in pages() {
        let folder = workplace();
        for line in blocks(&text, "sh")
            .into_iter()
            .flat_map(str::lines)
            .filter_map(|line| line.strip_prefix("oneprice "))
        {
            let run = run(&folder, line);
            if run.code != 0 {
                failed +=
                    &format!("{page}: oneprice {line}\nexits {}: {}{}\n", run.code, run.stderr, run.stdout);
            }
            checked += 1;
        }
    }
    assert!(checked >= 15 && failed.is_empty(), "{failed}");
}
