//! The manual's examples run, and its links lead somewhere.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

fn pages(root: &Path) -> Vec<(PathBuf, String)> {
    let docs = fs::read_dir(root.join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|ending| ending == "md"));
    let with_text = |path: PathBuf| (path.clone(), fs::read_to_string(path).unwrap());
    pages
        .chain([root.join("README.md")])
        .map(with_text)
        .collect()
}

/// Whether it needs no daemon, and no file that a daemon made.
fn stands_alone(line: &str) -> bool {
    line.starts_with("packd solve ")
        || [
            "packd replay examples/",
            "packd check-config --config examples/",
        ]
        .iter()
        .any(|start| line.starts_with(start))
}

/// With a little effort in place of its time.
fn hurried(line: &str) -> String {
    let mut words: Vec<&str> = line.split(' ').collect();
    while let Some(flag) = words
        .iter()
        .position(|word| ["--seconds", "--effort"].contains(word))
    {
        words.drain(flag..flag + 2);
    }
    if words[1] == "solve" {
        words.splice(3..3, ["--effort", "13"]);
    }
    words.join(" ")
}

#[test]
fn every_example_that_needs_no_daemon_runs() {
    let (program, mut count) = (Path::new(env!("CARGO_BIN_EXE_packd")), 0);
    let path = format!(
        "{}:{}",
        program.parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    for (page, text) in pages(ROOT.as_ref()) {
        // A page's later examples may read what its earlier ones wrote.
        let folder = tempfile::tempdir().unwrap();
        std::os::unix::fs::symlink(format!("{ROOT}/examples"), folder.path().join("examples"))
            .unwrap();
        for line in text
            .replace("\\\n", "")
            .lines()
            .filter(|line| stands_alone(line))
        {
            let done = Command::new("sh")
                .args(["-c", &hurried(line)])
                .env("PATH", &path)
                .current_dir(&folder)
                .output()
                .unwrap();
            assert!(
                done.status.success(),
                "{}: {line}: {}",
                page.display(),
                String::from_utf8_lossy(&done.stderr)
            );
            count += 1;
        }
    }
    assert!(count > 15, "{count}");
}

/// As GitHub names the place of a heading.
fn anchor(heading: &str) -> String {
    let kept = heading
        .trim_start_matches('#')
        .trim()
        .chars()
        .filter(|c| c.is_alphanumeric() || " -_".contains(*c));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

pub(crate) fn assert_links_lead_somewhere(root: &Path) {
    let mut dead = Vec::new();
    for (page, text) in pages(root) {
        let links = text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, place) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                page.clone()
            } else {
                page.with_file_name(file)
            };
            let has_place = |text: String| {
                text.lines()
                    .any(|line| line.starts_with('#') && anchor(line) == place)
            };
            if !target.exists()
                || !place.is_empty() && !fs::read_to_string(target).is_ok_and(has_place)
            {
                dead.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert_eq!(dead, [""; 0]);
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    assert_links_lead_somewhere(ROOT.as_ref());
}
