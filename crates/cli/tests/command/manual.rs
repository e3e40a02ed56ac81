//! The manual's commands and scenarios, page by page and in order. Its Rust is in the doctests of `tests/manual.rs`,
//! and its Python in `tests/interop`.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use rayon::prelude::*;

use crate::support::Desk;

/// What is added to a command that would take minutes.
const SHORTER: [(&str, &str); 7] = [
    ("passerby run tests/interop/thousand", "--set duration=2"),
    ("passerby run fog", "--set duration=10"),
    ("passerby report school", "--set crowd.count=2"),
    ("passerby report signs", "--set crowd.count=4"),
    ("passerby reproduce", "--quick"),
    ("passerby bench", "--agents 50"),
    ("passerby compare bottleneck", "--seeds 1"),
];

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn pages() -> Vec<PathBuf> {
    let folders =
        ["docs", "docs/guides", "docs/models", "docs/papers"].map(|folder| fs::read_dir(root().join(folder)).unwrap());
    let files = folders.into_iter().flatten().map(|entry| entry.unwrap().path());
    files.filter(|path| path.extension().is_some_and(|it| it == "md")).chain([root().join("README.md")]).collect()
}

/// Runs a page in a folder of its own, and returns how many commands and scenarios it has.
fn run_page(page: &Path) -> usize {
    let (desk, text, mut count) = (Desk::new(), fs::read_to_string(page).unwrap().replace("\\\n", ""), 0);
    desk.write("bin/sbatch", "#!/bin/sh\necho 7\n");
    fs::set_permissions(desk.path("bin/sbatch"), fs::Permissions::from_mode(0o755)).unwrap();
    let parts: Vec<&str> = text.split("```").collect();
    for (prose, block) in parts.chunks(2).map(|pair| (pair[0], pair.get(1).and_then(|it| it.split_once('\n')))) {
        let mut commands: Vec<&str> = prose.lines().filter_map(|line| line.strip_prefix("    ")).collect();
        let name = prose.trim_end().strip_suffix("`:").and_then(|before| before.rsplit_once('`'));
        count += commands.drain(..).filter(|line| run_command(&desk, line)).count();
        match (block, name.filter(|name| name.0.trim_end().ends_with(" as"))) {
            (Some((_, content)), Some((_, name))) => desk.write(name, content),
            (Some(("sh", content)), _) => count += content.lines().filter(|line| run_command(&desk, line)).count(),
            (Some(("toml", content)), _) if !content.contains("[dependencies]") => {
                let floor = "world.walkable = 'POLYGON ((-20 -20, 40 -20, 40 40, -20 40))'\n";
                desk.write(
                    "snippet.toml",
                    [if content.contains("[world]") || content.contains("[[level]]") { "" } else { floor }, content]
                        .concat(),
                );
                count += usize::from(run_command(&desk, "passerby check snippet.toml"));
            }
            _ => {}
        }
    }
    count
}

/// Runs the line if it calls the command. Of one that calls cargo, checks that what it names exists.
fn run_command(desk: &Desk, line: &str) -> bool {
    let line = line.split(" # ").next().unwrap().trim().replace("cargo run --release --", "passerby");
    if !line.starts_with("passerby ") {
        let words: Vec<&str> = line.split_whitespace().collect();
        for pair in words.windows(2).filter(|pair| words[0] == "cargo" && ["-p", "--path"].contains(&pair[0])) {
            let name = pair[1].trim_start_matches("passerby-");
            assert!(["", "crates", "examples"].iter().any(|it| root().join(it).join(name).is_dir()), "{line}");
        }
        return false;
    }
    let shorter = SHORTER.iter().find(|it| line.starts_with(it.0)).map_or("", |it| it.1);
    let line = format!("{line} {shorter}").replace(" tests/", &format!(" '{}'/tests/", root().display()));
    let folders = [desk.path("bin"), Path::new(env!("CARGO_BIN_EXE_passerby")).parent().unwrap().to_owned()];
    let path = std::env::join_paths(folders).unwrap();
    let output =
        Command::new("/bin/sh").args(["-c", &line]).env("PATH", path).current_dir(desk.path("")).output().unwrap();
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    true
}

#[test]
fn every_command_and_scenario_runs() {
    let count: usize = pages().par_iter().with_max_len(1).map(|page| run_page(page)).sum();
    assert!(count >= 40, "only {count} were found");
}

#[test]
fn every_link_leads_to_a_page_and_a_heading() {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|letter: char| !letter.is_alphanumeric() && !"-_".contains(letter), "")
    };
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        for link in text.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0)) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.parent().unwrap().join(file) };
            let has_heading = || fs::read_to_string(&target).unwrap().lines().any(|line| anchor(line) == heading);
            assert!(
                link.contains("://") || (target.exists() && (heading.is_empty() || has_heading())),
                "{page:?}: {link}"
            );
        }
    }
}
