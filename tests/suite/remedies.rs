//! Warnings that fire when the answer is affected, and remedies that work.

use crate::support::*;
use carerank::{Fit, Model, Spec, Tuned};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

/// Twenty voters, who each either favour the later name throughout or choose by a coin.
fn votes(has_tastes: bool) -> String {
    let (mut random, mut text) = (ChaCha8Rng::seed_from_u64(1), "model_a,model_b,winner,voter\n".to_owned());
    for vote in 0..2000 {
        let (a, voter) = (random.random_range(0..5), vote % 20);
        let b = random.random_range(a + 1..6);
        let first_wins = if has_tastes { random.random_bool([0.3, 0.7][voter % 2]) } else { random.random() };
        text += &format!("m{a},m{b},{},v{voter}\n", if first_wins { "model_a" } else { "model_b" });
    }
    text
}

#[test]
fn voters_are_warned_of_only_if_their_votes_agree() {
    assert_eq!(codes(&plain(games(votes(false))).notices()), [""; 0]);
    assert_eq!(codes(&plain(games(votes(true))).notices()), ["dependent-rows"]);
}

#[test]
fn all_that_few_games_cause_is_one_notice_and_compare_leaves_it_out() {
    let fit = plain(games(results(&("A>B B>A B>C C>B ".repeat(9) + "X>A C>Z Y>Z"))));
    assert_eq!(codes(&fit.notices()), ["unscored-items"]);
    assert_eq!(fit.compare("A", "B", level()).unwrap().notices, []);
    let newcomer = plain(tempting("one-tie.csv"));
    assert_eq!(codes(&newcomer.compare("Newt", "Birch", level()).unwrap().notices), ["few-games"]);
    assert_eq!(newcomer.compare("Alder", "Birch", level()).unwrap().notices, []);
}

#[test]
fn a_remedy_works_and_ends_its_notice() {
    let weighted = "winner,loser,weight\nA,B,0.5\nB,A,1.5\nA,B,1".to_owned();
    for text in [votes(true), results("A>B B>A X>A A=B A=B"), weighted] {
        let notices = plain(games(text.clone())).notices();
        assert!(!notices.is_empty());
        for notice in notices {
            let (mut input, mut spec) = (games(text.clone()), Spec::default());
            notice.remedy().unwrap().apply(&mut input, &mut spec);
            assert!(!codes(&Fit::new(&input.load().unwrap(), &spec).unwrap().notices()).contains(&notice.code()));
        }
    }
}

#[test]
fn auto_says_what_it_chose_and_keeps_what_was_asked_for() {
    let text = votes(true) + "new,m0,model_a,v0\n";
    let desk = Desk::new();
    desk.file("votes.csv", &text);
    let tuned = desk.json("fit votes.csv --auto");
    let said = tuned["warnings"].to_string();
    mentions(&said, &["chose --model guided, to mend this: 1 item cannot be scored", "chose --cluster voter, to mend"]);
    let flags: Vec<&str> = said.split("chose ").skip(1).filter_map(|part| part.split(',').next()).collect();
    assert_eq!(tuned["items"], desk.json(&format!("fit votes.csv {}", flags.join(" ")))["items"]);
    assert_eq!(Tuned::new(&games(text), &Spec::default().model(Model::Care)).unwrap().fit.model(), Model::Care);
}
