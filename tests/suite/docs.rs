//! The docs' commands run as written, and their screens are the real ones.

use crate::support::*;
use std::path::{Path, PathBuf};

fn pages() -> Vec<(PathBuf, String)> {
    let project = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = std::fs::read_dir(project.join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    docs.chain([project.join("README.md")]).map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

/// The files that the docs speak of as the reader's own.
fn desk() -> Desk {
    let (desk, names) = (Desk::new(), ["A", "B", "C", "D", "E"]);
    let game = |row: usize| {
        format!(
            "{},{},{},{},{},{},{}\n",
            names[row % 5],
            names[(row + 1 + row / 5 % 4) % 5],
            1 + row % 3,
            1 + row % 4,
            row % 7,
            1 + row % 2,
            2019 + row % 3
        )
    };
    desk.file(
        "games.csv",
        "player1,player2,win1,win2,rest,times,season\n".to_owned() + &(0..60).map(game).collect::<String>(),
    );
    for name in ["items.csv", "teams.csv", "new.csv"].iter() {
        drop(desk.file(name, "id,size\nA,1\nB,4\nC,2\nD,9\nE,5"));
    }
    desk.file("matrix.csv", ",A,B\nA,0,3\nB,2,0");
    desk
}

#[cfg(unix)]
#[test]
fn every_command_runs() {
    let mut count = 0;
    for (path, text) in pages() {
        let blocks = text.split("```sh\n").skip(1).flat_map(|rest| rest.split("```").next().unwrap().lines());
        let inline = text.split('`').filter(|part| {
            part.starts_with("carerank ") && !part.contains('\n') && !part.contains("FILE") && !part.contains("COMMAND")
        });
        let desk = desk();
        for command in
            blocks.chain(inline).filter(|command| !command.starts_with("cargo") && !command.starts_with("pip "))
        {
            let script = format!("carerank() {{ \"$0\" \"$@\"; }}; {command}");
            let output = std::process::Command::new("sh")
                .args(["-c", &script, env!("CARGO_BIN_EXE_carerank")])
                .current_dir(desk.0.path())
                .output()
                .unwrap();
            assert!(
                output.status.success(),
                "{}: {command}\n{}",
                path.display(),
                String::from_utf8_lossy(&output.stderr)
            );
            count += 1;
        }
    }
    assert!(count > 30, "{count}");
}

/// `<!-- screen: KEYS -->` stands above the demo at 80×24 after those keys. `FILE|KEYS` opens other bundled data.
#[test]
fn every_screen_is_what_the_explorer_draws() {
    const FENCE: &str = " -->\n```text\n";
    for (path, text) in pages() {
        let mut parts: Vec<String> = text.split("<!-- screen: ").map(String::from).collect();
        for part in &mut parts[1..] {
            let (keys, rest) = part.split_once(FENCE).unwrap();
            let (file, pressed) = keys.split_once('|').map_or((None, keys), |(file, keys)| (Some(file), keys));
            let mut explorer = carerank::internal::headless(&Vec::from_iter(file), 80, 24).unwrap();
            for key in pressed.chars() {
                explorer.idle().press(&key.to_string());
            }
            *part = format!("{keys}{FENCE}{}{}", explorer.idle().text(), &rest[rest.find("```").unwrap()..]);
        }
        let current = parts.join("<!-- screen: ");
        if current != text {
            assert!(
                std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always"),
                "a screen in {} is out of date",
                path.display()
            );
            std::fs::write(path, current).unwrap();
        }
    }
}

/// As GitHub makes it of a heading.
fn anchor(heading: &str) -> String {
    let kept = heading.trim_start_matches('#').trim().chars().filter(|c| c.is_alphanumeric() || " -_".contains(*c));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

#[test]
fn every_link_leads_somewhere() {
    for (path, text) in pages() {
        for link in text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()) {
            let (file, section) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.parent().unwrap().join(file) };
            assert!(target.exists(), "{}: {link}", path.display());
            if !section.is_empty() {
                let page = std::fs::read_to_string(target).unwrap();
                let mut headings = page.lines().filter(|line| line.starts_with('#'));
                assert!(headings.any(|heading| anchor(heading) == section), "{}: {link}", path.display());
            }
        }
    }
}
