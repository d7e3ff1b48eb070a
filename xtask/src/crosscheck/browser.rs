//! Opens the report in headless Chromium, wide and narrow, and leaves screenshots in `target/browser`.

use super::Finding;
use crate::tools::{has, read, target};
use anyhow::ensure;
use std::{fs, path::Path, process::Command};

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
    --disable-component-update --disable-sync --hide-scrollbars --allow-file-access-from-files --virtual-time-budget=20000";

pub fn check(oneprice: &Path) -> anyhow::Result<Finding> {
    let browsers = ["chromium", "chromium-browser", "google-chrome"];
    let Some(browser) = browsers.into_iter().find(|name| has(Command::new(name).arg("--version"))) else {
        return Ok(Finding::Skipped("chromium"));
    };
    let folder = target("browser")?;
    fs::create_dir_all(&folder)?;
    read(Command::new(oneprice).args(["report", "--out", "audit.html"]).current_dir(&folder))?;
    fs::write(folder.join("probe.html"), include_str!("probe.html"))?;
    // Chromium refuses to start as root with its sandbox on.
    let as_root = read(Command::new("id").arg("-u")).is_ok_and(|id| id.trim() == "0");
    let open = |page: &str, flags: &[&str]| {
        let profile = tempfile::tempdir()?;
        let mut command = Command::new(browser);
        command
            .args(FLAGS.split(' '))
            .args(as_root.then_some("--no-sandbox"))
            .args(flags)
            .current_dir(&folder);
        read(
            command
                .arg(format!("--user-data-dir={}", profile.path().display()))
                .arg(format!("file://{}/{page}", folder.display())),
        )
    };
    let page = open("probe.html", &["--dump-dom"])?;
    let findings = page
        .split("<output>")
        .nth(1)
        .and_then(|rest| rest.split("</output>").next())
        .unwrap_or("the probe did not run");
    open("audit.html", &["--window-size=1100,1360", "--screenshot=wide.png"])?;
    open("probe.html#narrow", &["--window-size=1560,1100", "--screenshot=narrow.png"])?;
    ensure!(findings == "sound at 1200; sound at 375", "{findings}");
    Ok(Finding::Passed(
        "the report fits, typesets and links at 1200 and 375 pixels; screenshots are in target/browser"
            .into(),
    ))
}
