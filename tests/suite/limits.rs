//! Past a limit the refusal is clear, and users' text stays text.

use crate::formats::gzip;
use crate::support::*;
use carerank::Spec;

#[test]
fn sizes_past_a_limit_are_refused_by_name() {
    let refused = |bytes: Vec<u8>| refusal(games(bytes), Spec::default());
    mentions(
        &refused(gzip(format!("winner,loser\nA,B\nA,{}", "x".repeat(40 << 20)).as_bytes())),
        &["line 3", "16 MiB"],
    );
    mentions(&refused(format!("winner,loser{}\nA,B", ",x".repeat(10_000)).into()), &["10000 columns"]);
    mentions(&refused(format!("[{{\"winner\": {}1{}}}]", "[".repeat(5000), "]".repeat(5000)).into()), &["127 deep"]);
    mentions(&refused(format!("{{\"winner\": [{}1]}}", "1,".repeat(2_000_000)).into()), &["1,500,000 values"]);
    mentions(
        &refused([gzip(b"winner,loser\nA,B\n"), gzip(&vec![b'\n'; 1 << 20]).repeat(300)].concat()),
        &["unpacks to more than", "save it unpacked"],
    );
    let many: String = (0..500_001).map(|pair| format!("a{pair},b{pair}\n")).collect();
    mentions(&refused(format!("winner,loser\n{many}").into()), &["1,000,000 items"]);
    let ring: String = (0..300).map(|item| format!("i{item},i{}\n", (item + 1) % 300)).collect();
    let tags: String = (0..300).map(|item| format!("i{item},t{item}\n")).collect();
    mentions(
        &refusal(
            games(format!("winner,loser\n{ring}"))
                .items_bytes("items", format!("id,name,tag\n{}", tags.replace(",", ",n,"))),
            with(&["tag"]),
        ),
        &["300 levels", "250"],
    );
    Desk::new().fails("fit @demo --bootstrap 99999999999", 2, &["1,000,000 draws"]);
}

const HOSTILE: [&str; 6] =
    ["\x1b]0;title\x07\x1b[2J", "=SUM(A1)", "-1+2", "a|b<img src=x>", "@x\u{9b}31m", "+\u{202e}evil"];

fn hostile_desk() -> Desk {
    let desk = Desk::new();
    let rows: String =
        (0..6).map(|item| format!("{},{},{},1\n", HOSTILE[item], HOSTILE[(item + 1) % 6], item + 1)).collect();
    desk.file("games.csv", format!("a,b,wins_a,wins_b\n{rows}"));
    desk
}

#[test]
fn escape_sequences_reach_no_output_raw() {
    let desk = hostile_desk();
    let is_safe = |text: &str| !text.contains(|c: char| (c.is_control() && c != '\n') || c == '\u{202e}');
    for command in
        ["fit games.csv", "top-k games.csv --k 2", "compare games.csv nobody x", "fit games.csv --weight '\x1b[2J'"]
    {
        for format in ["table", "json", "csv", "markdown", "svg"] {
            let run = desk.run(&format!("{command} --format {format}"));
            assert!(is_safe(&run.out) && is_safe(&run.err), "{command} {format}: {}{}", run.out, run.err);
        }
    }
    let mut explorer =
        carerank::internal::headless(&[desk.0.path().join("games.csv").to_str().unwrap()], 120, 40).unwrap();
    for keys in ["", "\n", "d"] {
        let screen = explorer.idle().press(keys).idle().text();
        assert!(is_safe(&screen) && screen.contains("\\u{1b}"), "{screen}");
    }
    let mut ids: Vec<String> = desk.json("fit games.csv")["items"]
        .as_array()
        .unwrap()
        .iter()
        .map(|item| item["id"].as_str().unwrap().to_owned())
        .collect();
    ids.retain(|id| HOSTILE.contains(&id.as_str()));
    assert_eq!(ids.len(), 6);
}

#[test]
fn formulas_and_markup_stay_text_while_numbers_stay_numbers() {
    let desk = hostile_desk();
    let csv = desk.out("fit games.csv --format csv");
    let rows: Vec<csv::StringRecord> =
        csv::Reader::from_reader(csv.as_bytes()).into_records().map(Result::unwrap).collect();
    assert!(
        rows.iter().all(|row| !row[0].starts_with(['=', '+', '-', '@']) && !row[1].starts_with(['=', '+', '-', '@']))
    );
    assert!(rows[5][6].parse::<f64>().unwrap() < 0.0);
    mentions(&csv, &["'=SUM(A1)", "'-1+2"]);
    mentions(&desk.out("fit games.csv --format markdown"), &["a\\|b\\<img src=x\\>"]);
    mentions(&desk.out("fit games.csv --format svg"), &["a|b&lt;img src=x&gt;"]);
}
