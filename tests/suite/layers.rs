//! The folders of the source are its layers.

use std::path::Path;

/// Each may import only those before it, as docs/architecture.md lists them.
const LAYERS: [&str; 12] = [
    "base",
    "settings",
    "feedback",
    "data",
    "input",
    "model",
    "inference",
    "workflows",
    "simulate",
    "report",
    "tui",
    "cli",
];

fn source(path: &Path) -> String {
    if path.ends_with("tests") {
        return String::new();
    } else if path.is_file() {
        return std::fs::read_to_string(path).unwrap();
    }
    std::fs::read_dir(path).unwrap().map(|entry| source(&entry.unwrap().path())).collect()
}

#[test]
fn no_layer_imports_a_later_one_and_statistics_know_no_files() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    assert_eq!(std::fs::read_dir(&root).unwrap().count(), LAYERS.len() + ["lib.rs", "main.rs"].len());
    for (index, layer) in LAYERS.into_iter().enumerate() {
        let text = source(&root.join(layer));
        let files = if ["model", "inference"].contains(&layer) { Some(&"input") } else { None };
        for barred in LAYERS[index + 1..].iter().chain(files) {
            assert!(!text.contains(&format!("crate::{barred}")), "{layer} imports {barred}");
        }
    }
}
