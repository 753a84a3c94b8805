//! Products, curves and matchups. The figures are R's, from tests/data/terms/reference.R.

use crate::support::*;
use carerank::{Candidate, Coefficient, Estimate, Fit, Input, Model, Predictions, Spec};

pub fn duels() -> Input {
    Input::file(sample("terms/duels.csv")).items_file(sample("terms/decks.csv"))
}

#[track_caller]
pub fn coefficient(fit: &Fit, name: &str) -> Coefficient {
    fit.coefficients(level()).into_iter().find(|own| own.name == name).expect(name)
}

#[track_caller]
pub fn agrees(found: Estimate, [value, se]: [f64; 2]) {
    assert!((found.value - value).abs() < 1e-5 * se && (found.se / se - 1.0).abs() < 1e-5, "{found:?}: {value} ± {se}");
}

fn names(fit: &Fit) -> Vec<String> {
    fit.coefficients(level()).into_iter().map(|own| own.name).collect()
}

#[test]
fn products_agree_with_r() {
    let product = coefficient(&fit(duels(), with(&["speed*cost"])), "speed:cost");
    agrees(product.estimate, [0.002881765963, 0.000845433285]);
    agrees(product.new_items.unwrap(), [0.002881765963, 0.002394070799]);
    let by_level = fit(duels(), with(&["cost*element"]));
    let product = coefficient(&by_level, "cost:element=Metal");
    agrees(product.estimate, [0.1229682901, 0.0544431848]);
    agrees(product.new_items.unwrap(), [0.1229682901, 0.2042143911]);
    let joint = by_level.joint_tests().pop().unwrap();
    assert_eq!((joint.name.as_str(), joint.test.df), ("cost:element", 3));
    close(joint.test.statistic, 11.425996188, 1e-6);
    close(joint.p_new, 0.845494194, 1e-6);
}

#[test]
fn a_curve_agrees_with_rs_natural_spline_within_the_data_and_beyond() {
    let curved = fit(duels(), with(&["curve(cost)"]));
    let joint = curved.joint_tests().remove(0);
    assert_eq!(joint.test.df, 4);
    close(joint.test.statistic, 40.710453241, 1e-6);
    close(joint.p_new, 0.519617344, 1e-6);
    let points = curved.curve("cost", level()).unwrap();
    close(points[12].x, 2.99, 1e-12);
    agrees(points[0].score, [-0.303611400, 0.407265758]);
    agrees(points[12].score, [0.213262150, 0.258711868]);
    agrees(points[40].score, [-0.629671434, 0.411168720]);
    let beyond = curved.predict(&[Candidate::new("dear").set("cost", 9)], &Predictions::default()).unwrap().remove(0);
    close(beyond.score.value, -3.293984, 1e-6);
    assert_eq!(beyond.notes.len(), 1);
    mentions(&curved.curve("speed", level()).unwrap_err().to_string(), &["speed"]);
}

#[test]
fn higher_and_the_field_agree_with_glm() {
    let input = || duels().contest("higher(speed)");
    let faster = plain(input());
    agrees(coefficient(&faster, "higher(speed)").estimate, [0.639942152242, 0.084241908054]);
    agrees(score(&faster, "d00"), [0.000163219982, 0.164622000330]);
    let field = fit(input(), Spec::default().against_field());
    agrees(score(&field, "d00"), [0.248179629, 0.150332672]);
    let chance = |fit: &Fit| fit.compare("d00", "d01", level()).unwrap().win_probability;
    assert_eq!(chance(&field), chance(&faster));
    let added = duels().load().unwrap().with_matchup("higher(speed)").unwrap();
    same(&Fit::new(&added, &Spec::default()).unwrap(), &faster);
}

#[test]
fn formulas_are_read_as_in_r() {
    let of = |formulas: &[&str]| names(&fit(duels(), with(formulas)));
    assert_eq!(of(&["score ~ speed + `cost`"]), ["speed", "cost"]);
    assert_eq!(of(&["speed * log(cost)", "log(cost):speed"]), ["speed", "log(cost)", "speed:log(cost)"]);
    assert_eq!(of(&["cost*cost"]), ["cost", "cost:cost"]);
    assert_eq!(of(&[". - element"]), ["speed", "cost"]);
    assert_eq!(
        of(&["."]),
        of(&["speed", "cost", "as.factor(element)"])
            .join(" ")
            .replace("factor(element)", "element")
            .split(' ')
            .collect::<Vec<_>>()
    );
    assert_eq!(of(&["(speed + cost):speed"]), ["speed:speed", "cost:speed"]);
    // Without its margin, each level has a slope of its own.
    assert_eq!(of(&["cost:element"]).len(), 4);
    assert_eq!(of(&["curve(cost)", "cost:element"]).len(), 4 + 3);
    let desk = Desk::new();
    for (formula, spelling) in [
        ("speed^2", "speed*speed"),
        ("I(speed^2)", "curve(speed)"),
        ("poly(speed,2)", "curve(speed)"),
        ("cost + ns(speed, df = 4)", "curve(speed)"),
        ("I(speed*cost)", "speed:cost"),
        ("(speed + cost)^2", "a*b"),
        ("higher(speed)", "--contest 'higher(speed)'"),
        ("speed:cots", "cost"),
    ] {
        desk.fails(&format!("fit @cards --covariates '{formula}'"), 2, &[spelling]);
    }
}

#[test]
fn columns_may_have_signs_in_their_names() {
    let decks = std::fs::read_to_string(sample("terms/decks.csv")).unwrap().replacen("speed,cost", "C++,a:b", 1);
    let input = || Input::file(sample("terms/duels.csv")).items_bytes("decks", decks.clone());
    let found = fit(input(), with(&["`C++`*`a:b`"]));
    assert_eq!(names(&found), ["C++", "a:b", "C++:a:b"]);
    agrees(found.coefficients(level())[2].estimate, [0.002881765963, 0.000845433285]);
    assert_eq!(names(&fit(input(), with(&["log(a:b)", "c++"]))), ["log(a:b)", "C++"]);
    let sets = carerank::Validation::default().run(&input().load().unwrap(), &with(&["`C++`*`a:b`"])).unwrap().sets;
    assert_eq!(sets.last().unwrap().name, "without `C++`:`a:b`");
}

#[test]
fn every_model_finds_the_simulated_curve() {
    let desk = Desk::new();
    for model in [Model::Care, Model::Shrunk, Model::Guided].map(|model| format!("{model:?}").to_lowercase()) {
        let terms = "--covariates 'curve(cost),speed*art' --contest 'higher(speed),versus(element)'";
        let report = desk.json(&format!("fit @cards {terms} --model {model} --bootstrap 0 --tried 50"));
        let curve = report["curves"].as_array().unwrap();
        let figure = |step: usize, name: &str| curve[step][name].as_f64().unwrap();
        let truth = |step: usize| -0.25 * (figure(step, "x") - 4.0).powi(2);
        for end in [0, 40] {
            let error = figure(end, "score") - figure(20, "score") - (truth(end) - truth(20));
            assert!(error.abs() < figure(end, "upper") - figure(end, "lower"), "{model}: {error}");
        }
        let joint = &report["joint_tests"][0];
        assert!(joint["p_new_adjusted"].as_f64().unwrap() < 1e-6, "{model}");
        let idle = report["coefficients"].as_array().unwrap().iter().find(|own| own["name"] == "speed:art").unwrap();
        close(idle["p_adjusted"].as_f64().unwrap(), (50.0 * idle["p"].as_f64().unwrap()).min(1.0), 1e-12);
    }
}

/// The duels with each side's speed and element beside it.
fn paired() -> Input {
    let [duels, decks] =
        ["duels", "decks"].map(|name| std::fs::read_to_string(sample(&format!("terms/{name}.csv"))).unwrap());
    let cell = |deck: &str, column: usize| {
        decks.lines().find(|line| line.starts_with(deck)).unwrap().split(',').nth(column).unwrap().to_owned()
    };
    let mut text = "deck_a,deck_b,wins_a,wins_b,format,speed_a,speed_b,element_a,element_b\n".to_owned();
    for line in duels.lines().skip(1) {
        let (a, b) = (&line[..3], &line[4..7]);
        text += &format!("{line},{},{},{},{}\n", cell(a, 1), cell(b, 1), cell(a, 3), cell(b, 3));
    }
    games(text)
}

#[test]
fn paired_columns_give_the_matchups_that_an_items_file_does() {
    let [own, listed] =
        [paired(), duels()].map(|input| plain(input.contest("higher(speed)").contest("versus(element)")));
    same(&own, &listed);
    let [own, listed] = [own, listed].map(|fit| fit.compare("d00", "d01", level()).unwrap().matchup.unwrap());
    agrees(own, [listed.value, listed.se]);
}

#[test]
fn a_level_that_a_player_chooses_keeps_its_whole_edge() {
    let mut text = "player_a,player_b,hand_a,hand_b,wins_a,wins_b\n".to_owned();
    for (a, b) in [("Ash", "Elm"), ("Elm", "Ash")] {
        text += &format!("{a},{b},rock,scissors,3000,1000\n{a},{b},Rock,rock,2000,2000\n{a},{b},,rock,5,5\n");
    }
    let chosen = plain(games(text).contest("versus(hand)"));
    let edge = chosen.pools(level()).unwrap().edges.remove(0);
    assert_eq!((edge.level.as_str(), edge.against.as_str(), edge.games), ("Rock", "scissors", 8000.0));
    close(edge.lead.value, 3_f64.ln(), 2e-3);
    assert!(codes(&chosen.notices()).contains(&"missing-contest-values"));
}

#[test]
fn a_prediction_against_an_item_has_their_matchup() {
    let faster = plain(duels().contest("higher(speed)").contest("versus(element)"));
    let chance = |candidate: Candidate| {
        faster.predict(&[candidate], &Predictions::default().against("d01")).unwrap()[0].win_probability
    };
    let compared = faster.compare("d00", "d01", level()).unwrap().win_probability;
    agrees(chance(Candidate::new("same").base("d00")), [compared.value, compared.se]);
    let odds = |speed: u32| chance(Candidate::new("").base("d00").set("speed", speed)).value;
    let logit = |chance: f64| (chance / (1.0 - chance)).ln();
    close(logit(odds(200)) - logit(odds(0)), 2.0 * coefficient(&faster, "higher(speed)").estimate.value, 1e-9);
}

#[test]
fn matchups_and_settings_that_cannot_be_had_say_why() {
    let refused = |input: Input, parts: &[&str]| mentions(&refusal(input, Spec::default()), parts);
    refused(duels().contest("higher(element)"), &["element", "text"]);
    refused(duels().contest("versus(elment)"), &["elment", "element"]);
    refused(games(results("A>B B>A")).contest("higher(x)"), &["higher(x)", "Input::items_file"]);
    refused(duels().per("format").filter("format=Blitz"), &["1 setting"]);
    refused(duels().per("wins_a"), &["defines the outcome"]);
    refused(duels().contest("curve(format)"), &["curve()"]);
    mentions(&refusal(duels().per("format"), Spec::default().setting("Blits")), &["Blits", "Blitz"]);
    mentions(&refusal(duels(), Spec::default().setting("Blitz")), &["Input::per"]);
    mentions(&refusal(duels(), Spec::default().against_field().dense_limit(5)), &["too many"]);
    let two = "id,side,size\nA,x,1\nB,y,2\nC,x,\nD,y,4\n";
    let input = || games(results("A>B B>C C>D D>A A>C C>A B>D D>B B>A")).items_bytes("items", two);
    refused(input().contest("versus(side)"), &["2 levels", "Spec::covariates"]);
    warns(&plain(input().contest("higher(size)")), &["higher(size)", "1 compared item"]);
}
