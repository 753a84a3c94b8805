//! The shapes of finishing orders.

use crate::support::*;
use carerank::{Contest, DatasetBuilder, Fit, Model, Spec, Status, Ties};

/// Plum > Pear > Fig; Fig > Plum = Pear; Pear > Plum > Fig; Pear = Fig > Plum.
const SHAPES: [&str; 7] = [
    "race,driver,position\n1,Plum,1\n1,Pear,2\n1,Fig,3\n2,Fig,1\n2,Plum,DNF\n2,Pear,\n3,Pear,1st\n3,Plum,2nd\n3,Fig,\
     3rd\n3,Kiwi,DNS\n4,Pear,T1\n4,Fig,T1\n4,Plum,3",
    "race,runner,time\n1,Plum,59.5\n1,Pear,1:00.2\n1,Fig,1:10\n2,Fig,1:02:00\n2,Plum,+4.1\n2,Pear,+4.1\n3,Pear,1:02:\
     00\n3,Plum,+80\n3,Fig,+1 lap\n4,Pear,7\n4,Fig,7\n4,Plum,8",
    "event,player,points\n1,Plum,9\n1,Pear,5\n1,Fig,0\n2,Fig,4\n2,Plum,1\n2,Pear,1\n3,Pear,30\n3,Plum,20\n3,Fig,10\n4,\
     Pear,7\n4,Fig,7\n4,Plum,-1",
    "id,Plum,Pear,Fig\nr1,1,2,3\nr2,2,2,1\nr3,2,1,3\nr4,3,1,1",
    "judge,ranking\nj1,Plum > Pear > Fig\nj2,Fig > Plum = Pear\nj3,Pear>Plum>Fig\nj4,Pear = Fig > Plum",
    "respondent,best,worst,option1,option2,option3\n1,Plum,Fig,Fig,Plum,Pear\n2,Fig,,Pear,Fig,Plum\n3,Pear,Fig,Plum,\
     Pear,Fig\n4,,Plum,Pear,Plum,Fig",
    "# DATA TYPE: toc\n# ALTERNATIVE NAME 1: Plum\n# ALTERNATIVE NAME 2: Pear\n# ALTERNATIVE NAME 3: Fig\n1: \
     1,2,3\n1: 3,{1,2}\n1: 2,1,3\n1: {2,3},1",
];

#[test]
fn every_shape_gives_the_same_orders_and_the_flags_that_fix_it() {
    let orders = [
        Contest::order(&[&["Plum"], &["Pear"], &["Fig"]]),
        Contest::order(&[&["Fig"], &["Plum", "Pear"]]),
        Contest::order(&[&["Pear"], &["Plum"], &["Fig"]]),
        Contest::order(&[&["Pear", "Fig"], &["Plum"]]),
    ];
    let expected = Fit::new(&DatasetBuilder::default().contests(orders).build().unwrap(), &Spec::default()).unwrap();
    assert_eq!(record(&expected, "Pear"), [1.0, 2.0, 1.0]);
    let desk = Desk::new();
    for text in SHAPES {
        println!("{text}");
        same(&plain(games(text)), &expected);
        desk.file("orders", text);
        let detected = desk.json("fit orders");
        assert_eq!(detected["data"]["first_contest"], "Plum, then Pear, then Fig");
        assert_eq!(
            desk.json(&format!("fit orders {}", detected["data"]["layout"].as_str().unwrap()))["items"],
            detected["items"]
        );
    }
}

#[test]
fn names_under_places_and_counted_ballots() {
    let places = plain(games("first,second,third\nA,B,C\nA,B,C\nC,A,B\nB,C,"));
    same(&places, &plain(games("# DATA TYPE: soi\n2: A,B,C\n1: C,A,B\n1: B,C")));
    let met = places.compare("B", "C", level()).unwrap().record;
    assert_eq!((met.wins, met.losses), (3.0, 1.0));
}

#[test]
fn choices_of_one_give_each_its_share() {
    let rows = ["A,B,C,A\n".repeat(6), "B,C,A,B\n".repeat(3), "C,A,B,C\n".to_owned()].concat();
    let fit = plain(games(format!("option1,option2,option3,choice\n{rows}")));
    let lead = fit.compare("A", "C", level()).unwrap().difference;
    close(lead.value, 6.0_f64.ln(), 1e-9);
    close(lead.se, (1.0 + 1.0 / 6.0_f64).sqrt(), 1e-9);
}

#[test]
fn who_always_wins_or_is_never_placed_has_no_finite_score() {
    let fit = fit(games("ranking\nX > A > B > Y = Z\nX > B > A > Y = Z"), Spec::default().model(Model::Care));
    let statuses = ["X", "A", "Y", "Z"].map(|id| fit.item(id, level()).unwrap().status);
    assert_eq!(statuses, [Status::Above, Status::Fitted, Status::Below, Status::Below]);
}

#[test]
fn what_has_no_meaning_is_refused() {
    let refused = |input: carerank::Input, words: &[&str]| mentions(&refusal(input, Spec::default()), words);
    refused(games(SHAPES[0]).ties(Ties::Model), &["shared places"]);
    refused(games(SHAPES[0]).advantage(None), &["no side a"]);
    refused(games(SHAPES[3]).contest("id"), &["vary by entrant"]);
    let entrants =
        carerank::OrderColumns::Entrants { event: "race".into(), entrant: "driver".into(), place: "position".into() };
    refused(
        games(format!("{}\n4,Fig,4", SHAPES[0])).orders(entrants.clone()),
        &["`Fig`", "twice", "line 13", "line 15"],
    );
    refused(games(SHAPES[0]).orders(entrants).cluster("driver"), &["one event", "cluster"]);
}

#[test]
fn pairs_that_were_cut_from_orders_get_a_notice() {
    assert_eq!(codes(&plain(tempting("orders-as-pairs.csv")).notices()), ["cut-orders"]);
    assert_eq!(plain(tempting("orders-as-pairs.csv").cluster("ranking")).notices(), []);
}

#[test]
fn a_marathon_takes_no_square_of_its_field() {
    let mut text = "race,runner,place\n".to_owned();
    for (race, stride) in [1, 7919, 19_997].into_iter().enumerate() {
        text.extend(
            (0..20_000).map(|runner| format!("{race},r{runner},{}\n", 1 + (runner * stride + race * 9001) % 20_000)),
        );
    }
    assert_eq!(ranking(&fit(games(text), Spec::default().model(Model::Shrunk))).len(), 20_000);
}

#[test]
fn an_election_says_what_else_could_decide_it() {
    let desk = Desk::new();
    let ballots = |counts: &[(&str, usize)]| {
        let rows: String = counts.iter().map(|(order, count)| format!("{order}\n").repeat(*count)).collect();
        desk.file("ballots.csv", format!("first,second,third\n{rows}"));
        desk.run("fit ballots.csv")
    };
    let told = ballots(&[("Plum,Pear,Fig", 9), ("Pear,Fig,Plum", 7), ("Fig,Pear,Plum", 6)]);
    mentions(&told.out, &["Plum came first more often than Pear (9 to 7)"]);
    let told = ballots(&[("Plum,,", 20), ("Pear,Plum,Fig", 7), ("Pear,Fig,Plum", 3), ("Fig,Plum,Pear", 1)]);
    mentions(&told.err, &["warning: on every ballot the unlisted count as last", "Pear may lead"]);
    assert!(!told.out.contains("came first more often"), "{}", told.out);
}

#[test]
fn the_options_of_a_forms_grid_are_the_names() {
    let header = ["Plum", "Pear", "Fig"].map(|fruit| format!("Rank these fruits [{fruit}]")).join(",");
    let rows = "1,2,3\n2,1,3\n1,3,2\n3,2,1\n".repeat(3);
    let best = ranking(&plain(games(format!("{header}\n{rows}")))).remove(0);
    assert_eq!([best.id, best.name], ["Rank these fruits [Plum]", "Plum"]);
}
