//! Notices are values, and each interface words their remedies in its own way.

use crate::support::*;
use carerank::{Model, Severity, Spec};
use std::collections::BTreeSet;
use std::path::Path;

const UNBEATEN: &str = "A>B B>C C>A Top>A";

#[test]
fn one_remedy_is_a_method_a_flag_and_a_key() {
    let notices = plain(games(results(UNBEATEN))).notices();
    let notice = notices.iter().find(|notice| notice.code() == "unscored-items").unwrap();
    assert_eq!(notice.severity(), Severity::Warning);
    assert_eq!(notice.remedy().unwrap().to_string(), "Spec::model(Model::Guided)");
    assert!(notice.to_string().ends_with("call Spec::model(Model::Guided)"), "{notice}");

    let desk = Desk::new();
    let path = desk.file("games.csv", results(UNBEATEN));
    let report = desk.json("fit games.csv");
    let listed = report["notices"].as_array().unwrap();
    let row = listed.iter().position(|notice| notice["code"] == "unscored-items").unwrap();
    assert_eq!([&listed[row]["severity"], &listed[row]["remedy"]], ["warning", "--model guided"]);
    assert_eq!(listed[row]["message"], report["warnings"][row]);

    let screen =
        carerank::internal::headless(&[path.to_str().unwrap()], 200, 40).unwrap().idle().press("u").idle().text();
    assert!(screen.contains("press !") && !screen.contains("--model"), "{screen}");
}

#[test]
fn an_error_has_a_remedy_too() {
    let data = games(results("A>B B>C")).load().unwrap();
    let error = carerank::Fit::new(&data, &Spec::default().model(Model::Care)).unwrap_err();
    assert_eq!(error.remedy().unwrap().to_string(), "Spec::model(Model::Guided)");
    let desk = Desk::new();
    desk.file("games.csv", results("A>B B>C"));
    desk.fails("fit games.csv --model care", 1, &["pass --model guided"]);
}

fn sources(folder: &Path) -> Vec<(String, String)> {
    let mut found = Vec::new();
    for entry in std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            found.extend(sources(&path));
        } else {
            found.push((path.display().to_string(), std::fs::read_to_string(path).unwrap()));
        }
    }
    found
}

#[test]
fn the_docs_list_every_code_and_no_other() {
    let mut codes = BTreeSet::new();
    for (_, text) in sources(Path::new("src/feedback/notice")) {
        // Nothing else there is a bare word in quotes that is given to a call or an arm.
        for lead in ["note(", "warning(", "serious(", "tell(", "_) => ", "None) => ", "Some(_)) => ", "is_some() => "] {
            let arguments = text.split(lead).skip(1).filter_map(|rest| rest.trim_start().strip_prefix('"'));
            let words = arguments.map(|rest| rest.split('"').next().unwrap().to_owned());
            codes.extend(words.filter(|word| !word.contains(' ')));
        }
    }
    let rows = include_str!("../../docs/notices.md").lines().filter_map(|line| line.strip_prefix("| `"));
    let listed: BTreeSet<String> = rows.map(|row| row.split('`').next().unwrap().to_owned()).collect();
    assert_eq!(codes, listed);
}

#[test]
fn the_lower_layers_know_no_reader_and_no_flag() {
    for layer in ["data", "model", "inference"] {
        for (path, text) in sources(&Path::new("src").join(layer)) {
            let code = text.split("#[cfg(test)]").next().unwrap();
            let has_flag = code.split("--").skip(1).any(|rest| rest.starts_with(|c: char| c.is_ascii_lowercase()));
            assert!(!has_flag && !code.contains("input::"), "{path}");
        }
    }
}
