//! Ties, grades and teams against closed forms, and every kind through every command.

use crate::support::*;
use carerank::{Contest, DatasetBuilder, Fit, Model, Spec, Status, Ties};

#[test]
fn davidsons_model_gives_two_items_their_own_shares() {
    let fit = plain(games("a,b,wins_a,wins_b,ties\nA,B,90,10,900").ties(Ties::Model));
    let pair = fit.compare("A", "B", level()).unwrap();
    close(pair.difference.value, 9.0_f64.ln(), 1e-9);
    close(pair.difference.se, (1.0 / 90.0 + 1.0 / 10.0_f64).sqrt(), 1e-9);
    close(fit.coefficients(level())[0].estimate.value, 30.0_f64.ln(), 1e-9);
    close(pair.win_probability.value, 0.09, 1e-9);
    close(pair.win_probability.se, (0.09 * 0.91 / 1000.0_f64).sqrt(), 1e-7);
    close(pair.tie_probability.unwrap(), 0.9, 1e-9);
}

#[test]
fn without_a_model_of_ties_the_figure_is_expected_points() {
    let desk = Desk::new();
    desk.file("games.csv", "a,b,wins_a,wins_b,ties\nA,B,10,0,90");
    mentions(&desk.out("compare games.csv A B"), &["Expected points", "55.0%"]);
    // With no loss at all, only the prior keeps the lead finite.
    let modelled = desk.run("compare games.csv A B --ties model");
    mentions(&modelled.out, &["Chance to win", "Chance of a tie", "Chance to lose"]);
    mentions(&modelled.err, &["using the model shrunk"]);
    desk.fails("fit games.csv --ties model --model care", 1, &["--model guided"]);
}

#[test]
fn with_no_tie_the_model_of_ties_is_bradley_terry() {
    let text = results("A>B B>A A>B B>C C>B C>A");
    same(&plain(games(text.clone()).ties(Ties::Model)), &plain(games(text)));
}

#[test]
fn grades_are_margins_in_words() {
    let words = ["A>>B", "A>B", "A=B", "B>A", "B>>A"];
    let results = [
        ("x", "y", 0),
        ("y", "x", 1),
        ("x", "z", 2),
        ("z", "y", 3),
        ("z", "x", 4),
        ("y", "z", 0),
        ("z", "y", 1),
        ("x", "y", 1),
    ];
    let file = |last: &str, cell: &dyn Fn(usize) -> String| {
        format!("model_a,model_b,{last}\n")
            + &results.map(|(a, b, grade)| format!("{a},{b},{}\n", cell(grade))).concat()
    };
    let by_margin = games(file("lead", &|grade| (2 - grade as i32).to_string()))
        .outcome(carerank::Outcome::Difference("lead".into()));
    let by_word = games(file("verdict", &|grade| words[grade].to_owned()));
    same(&plain(by_word.clone().grades(&words)), &plain(by_margin.margins(&[2.0])));
    mentions(&refusal(by_word.margins(&[2.0]), Spec::default()), &["margins need scores"]);
}

#[test]
fn teams_of_one_and_orders_of_two_are_plain_pairs() {
    let wins = [("A", "B"), ("A", "B"), ("B", "A"), ("B", "C"), ("C", "A"), ("A", "C"), ("D", "A"), ("C", "E")];
    let text = wins.iter().fold("winner,loser\n".to_owned(), |text, (a, b)| text + &format!("{a},{b}\n"));
    let orders = DatasetBuilder::default().contests(wins.map(|(a, b)| Contest::order(&[&[a], &[b]]))).build().unwrap();
    for model in [Model::Care, Model::Shrunk] {
        let (spec, pairs) = (Spec::default().model(model), fit(games(text.clone()), Spec::default().model(model)));
        same(&fit(games(text.clone()).separator("/"), spec.clone()), &pairs);
        same(&Fit::new(&orders, &spec).unwrap(), &pairs);
    }
}

#[test]
fn members_who_only_play_together_are_named() {
    let input = games("winner1,winner2,loser1,loser2\nA,B,C,D\nC,E,A,B\nD,E,B,A\nB,A,E,C");
    warns(&plain(input.clone()), &["inseparable", "A & B"]);
    mentions(&refusal(input, Spec::default().model(Model::Care)), &["A & B", "Guided"]);
}

#[test]
fn in_care_a_member_has_a_score_only_if_the_line_ups_give_it_one() {
    let care = |rows: &str| {
        Fit::new(
            &games(format!("winner1,winner2,loser1,loser2\n{rows}")).load().unwrap(),
            &Spec::default().model(Model::Care),
        )
    };
    let rounds = "A,B,C,D\nC,D,A,B\nA,C,B,D\nB,D,A,C\n";
    // A + D against B + C is never played, so nothing says how those two sums differ.
    mentions(&care(rounds).unwrap_err().to_string(), &["of its own"]);
    let whole = care(&format!("{rounds}A,D,B,C\nB,C,A,D\nX,A,B,C")).unwrap();
    assert_eq!(whole.item("X", level()).unwrap().status, Status::Above);
}

#[test]
fn line_ups_are_compared_by_the_sums_of_their_scores() {
    let fit = plain(carerank::Input::file(sample("layouts/doubles.csv")));
    let pair = fit.compare_teams(&["Alder", "Birch"], &["Cedar", "Dogwood"], level()).unwrap();
    let [a, b, c, d] = ["Alder", "Birch", "Cedar", "Dogwood"].map(|name| score(&fit, name).value);
    close(pair.difference.value, a + b - c - d, 1e-9);
    assert!(fit.compare_teams(&["Alder", "Birch"], &["Cedar"], level()).is_err());
}

#[test]
fn every_command_takes_every_kind_and_finds_the_truth() {
    for (kind, flags) in [
        ("ties", "--ties model --advantage"),
        ("margins", "--margins 2,3 --advantage"),
        ("orders", "--contest grid"),
        ("teams", ""),
    ] {
        let desk = Desk::new();
        desk.out(&format!("simulate --kind {kind} --n 12 --games 300 --out s"));
        let data = format!("s/comparisons.csv --items s/items.csv --covariates 'log(payroll)' {flags}");
        let (fit, truth) = (
            desk.json(&format!("fit {data} --model care")),
            desk.json(&format!("simulate --kind {kind} --n 12 --games 300")),
        );
        for (table, of_truth, key, found, value) in
            [("items", "truth", "id", "score", "score"), ("coefficients", "coefficients", "name", "estimate", "value")]
        {
            for row in fit[table].as_array().unwrap().iter().filter(|row| row["kind"] != "item") {
                let real = truth[of_truth].as_array().unwrap().iter().find(|real| real[key] == row[key]).unwrap();
                let error = row[found].as_f64().unwrap() - real[value].as_f64().unwrap();
                assert!(error.abs() < 4.0 * row["se"].as_f64().unwrap(), "{kind}: {row}");
            }
        }
        let [first, last] = [0, 11].map(|rank| fit["items"][rank]["id"].as_str().unwrap());
        assert_eq!(desk.json(&format!("top-k {data} --k 6 --model shrunk"))["items"][0]["verdict"], "in", "{kind}");
        assert!(desk.json(&format!("compare {data} {first} {last}"))["pairs"][0]["p"].as_f64() < Some(1e-6));
        desk.file("new.csv", "team,payroll\nRich,900\nPoor,2");
        assert_eq!(desk.json(&format!("predict {data} --new new.csv"))["items"][0]["id"], "Rich");
        assert!(desk.json(&format!("cv {data}"))["sets"][1]["items_gain"].as_f64() > Some(0.0), "{kind}");
        let path = desk.0.path().join("s/comparisons.csv");
        let arguments = [vec![path.to_str().unwrap()], flags.split_whitespace().collect()].concat();
        let mut explorer = carerank::internal::headless(&arguments, 160, 90).unwrap();
        let company = match kind {
            "orders" => "Its finishes",
            "teams" => "11 partners",
            _ => "11 ranked opponents",
        };
        mentions(&explorer.idle().press("2\n").idle().text(), &[company]);
        mentions(&explorer.press("d").idle().text(), &["The most surprising results"]);
    }
}

#[test]
fn members_columns_are_item_covariates_or_sums() {
    let mut text = "winner1,winner2,loser1,loser2,winner1_ht,winner2_ht,loser1_ht,loser2_ht,winner1_rest,winner2_rest,\
                    loser1_rest,loser2_rest,gap\n"
        .to_owned();
    for game in 0..60 {
        let members = [0, 1, 2, 3].map(|seat| (game + seat * (1 + game % 6)) % 7);
        let rest = [1, 2, 3, 4].map(|seat| (game * seat * seat + seat) % 11);
        let cells = [
            members.map(|member| format!("p{member}")),
            members.map(|member| (170 + member * member).to_string()),
            rest.map(|days| days.to_string()),
        ];
        text += &format!("{},{}\n", cells.concat().join(","), rest[0] + rest[1] - rest[2] - rest[3]);
    }
    let [by_members, by_gap] = ["rest", "gap"].map(|term| fit(games(text.clone()).contest(term), with(&["ht"])));
    let values = |fit: &Fit| Vec::from_iter(fit.coefficients(level()).iter().map(|row| row.estimate.value));
    assert_eq!(values(&by_members).len(), 2);
    assert_eq!(values(&by_members), values(&by_gap));
}
