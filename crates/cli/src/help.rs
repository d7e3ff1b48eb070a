//! The list of commands, grouped by who uses them.

use clap::builder::StyledStr;
use std::fmt::Write;

/// Each group's heading, and the command that starts it. A group runs on to the start of the next.
const GROUPS: [(&str, &str); 4] = [
    ("For analysts, with a fleet", ""),
    ("For reviewers, with a bound of their own", "prove"),
    ("For reviewers of the built-in proofs", "verify"),
    ("Other", "completions"),
];

/// Clap lists commands under one heading, so the list is written here.
pub fn grouped(command: clap::Command) -> clap::Command {
    let styles = command.get_styles();
    let (heading, literal) = (styles.get_header(), styles.get_literal());
    let about = |own: &clap::Command| own.get_about().map(ToString::to_string).unwrap_or_default();
    let commands = command.get_subcommands().map(|own| (own.get_name(), about(own)));
    let help = ("help", "Print this message, or the help of a command".to_owned());
    let mut template = StyledStr::from("{about}\n\n{usage-heading} {usage}\n");
    for (place, (name, about)) in commands.chain([help]).enumerate() {
        let group =
            GROUPS.iter().find(|(_, first)| if place == 0 { first.is_empty() } else { *first == name });
        if let Some((title, _)) = group {
            let _ = writeln!(template, "\n{heading}{title}:{heading:#}");
        }
        let _ = writeln!(template, "  {literal}{name:12}{literal:#} {about}");
    }
    let _ = write!(template, "\n{heading}Options:{heading:#}\n{{options}}{{after-help}}");
    command.help_template(template)
}
