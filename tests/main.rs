//! End-to-end tests of the real binary.

mod analysis;
mod analyst;
mod catalog;
mod counterexamples;
mod every_n;
mod exports;
mod extremes;
mod folders;
mod fuzz;
mod language;
mod lemmas;
mod limits;
mod logs;
mod manual;
mod methods;
mod outputs;
mod own_papers;
mod paper;
mod peaks;
mod plans;
mod pricing;
mod printed;
mod process;
mod programs;
mod rejections;
mod review;
mod roots;
mod search;
mod series;
mod slips;
mod typed;
mod warnings;
mod workbooks;

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Command;

struct Run {
    code: i32,
    stdout: String,
    stderr: String,
}

impl Run {
    #[track_caller]
    fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|_| panic!("no JSON: {}{}", self.stdout, self.stderr))
    }

    #[track_caller]
    fn notes(&self, words: &str) -> &Self {
        assert!(self.stderr.contains(words), "wanted `{words}`, got: {}", self.stderr);
        self
    }

    /// Asserts the exit code, and that the output, or for bad input the error, has `words`.
    #[track_caller]
    fn says(&self, code: i32, words: &str) -> &Self {
        let text = if code == 2 { &self.stderr } else { &self.stdout };
        assert!(
            self.code == code && text.contains(words),
            "wanted {code} and `{words}`, got {}: {}{}",
            self.code,
            self.stdout,
            self.stderr
        );
        self
    }
}

fn finish(command: &mut Command) -> Run {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { code: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

fn command() -> Command {
    Command::new(env!("CARGO_BIN_EXE_oneprice"))
}

fn oneprice(arguments: &[&str]) -> Run {
    finish(command().args(arguments))
}

/// The JSON of a command that succeeds, whose arguments have no spaces.
#[track_caller]
fn json(line: &str) -> Value {
    oneprice(&Vec::from_iter(line.split(' ').chain(["--format", "json"]))).says(0, "").json()
}

fn copy_folder(from: &Path, to: &Path) {
    std::fs::create_dir(to).unwrap();
    for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (original, copy) = (entry.path(), to.join(entry.file_name()));
        if original.is_dir() {
            copy_folder(&original, &copy);
        } else {
            std::fs::copy(original, copy).unwrap();
        }
    }
}

fn in_checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

fn cases(name: &str) -> Vec<Value> {
    serde_json::from_str(&std::fs::read_to_string(in_checkout("tests/cases").join(name)).unwrap()).unwrap()
}

#[track_caller]
fn assert_near(value: &Value, expected: f64, tolerance: f64) {
    let near = value.as_f64().is_some_and(|value| (value - expected).abs() <= tolerance * expected.abs());
    assert!(near, "{value} is not {expected}");
}

fn strings(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|item| item.as_str().unwrap()).collect()
}

/// A folder of its own, outside the checkout, to run in.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn with(name: &str, contents: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write(name, contents);
        folder
    }

    /// With `text` as `own.claims`, after its line of the format.
    fn of_claims(text: &str) -> Self {
        Self::with("own.claims", format!("format 2\n{text}"))
    }

    /// With a copy of the paper's proofs in `proofs`.
    fn of_proofs() -> Self {
        let folder = Self::new();
        copy_folder(&in_checkout("proofs"), &folder.path("proofs"));
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    #[track_caller]
    fn edit(&self, name: &str, old: &str, new: &str) {
        let text = self.read(name);
        assert!(text.contains(old), "{name} has no `{old}`");
        self.write(name, text.replacen(old, new, 1));
    }

    /// The JSON of a command that succeeds.
    #[track_caller]
    fn json(&self, line: &str) -> Value {
        self.run(&format!("{line} --format json")).says(0, "").json()
    }

    fn run(&self, line: &str) -> Run {
        finish(command().current_dir(self.0.path()).args(line.split(' ')))
    }
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn completes_commands_in_the_usual_shells() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        oneprice(&["completions", shell]).says(0, "mean-usage");
    }
}

#[test]
fn the_help_of_each_command_opens_with_its_line_in_the_list() {
    let list = oneprice(&["-h"]).stdout;
    let commands = list.split("Options:").next().unwrap().lines().filter_map(|line| line.strip_prefix("  "));
    let commands =
        Vec::from_iter(commands.filter_map(|line| line.split_once(' ')).filter(|own| own.0 != "help"));
    assert!(commands.len() >= 22, "{list}");
    for (name, about) in commands {
        assert_eq!(oneprice(&[name, "-h"]).stdout.lines().next(), Some(about.trim()));
    }
}

#[test]
fn help_is_pinned() {
    let help = |command: &[&str]| oneprice(&[command, &["-h"]].concat()).stdout;
    let commands = "verify explain derive maximum minimum bound prove check roots enclose report export price size fit classes catalog simulate tables";
    insta::assert_snapshot!(
        help(&[]) + &commands.split(' ').map(|name| format!("\n{}", help(&[name]))).collect::<String>()
    );
}
