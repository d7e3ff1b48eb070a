//! The `oneprice` command.

fn main() -> std::process::ExitCode {
    oneprice_cli::run(std::env::args_os()).into()
}
