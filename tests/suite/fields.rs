//! Races, ballots, surveys and judged outputs, in the shapes that people have them.

use crate::support::*;
use carerank::{Input, Level, RankBy, Spec, Unlisted};

fn field(name: &str) -> Input {
    Input::file(sample("fields").join(name))
}

#[test]
fn each_shape_is_read_unasked() {
    for (file, contests, item, expected) in [
        ("arena-maps.csv", 48.0, "Marsh Herons", [8.0, 3.0, 3.0]),
        ("bouts.csv", 47.0, "Orsolin Voss", [12.0, 1.0, 0.0]),
        ("council.blt", 161.0, "Orsolin", [80.0, 81.0, 0.0]),
        ("cup.csv", 36.0, "Marsh Herons", [6.0, 3.0, 0.0]),
        ("draft-rows.csv", 14.0, "Marsh Herons", [5.0, 3.0, 0.0]),
        ("gallops.csv", 8.0, "Velvet Comet", [1.0, 4.0, 0.0]),
        ("mayor.soi", 711.0, "Orsolin", [370.0, 341.0, 0.0]),
        ("moba-cup.csv", 22.0, "Cog Union", [1.0, 1.0, 0.0]),
        ("pecks.txt", 77.0, "Orsolin", [12.0, 4.0, 0.0]),
        ("shortlist.csv", 20.0, "Orsolin Senn", [11.0, 9.0, 0.0]),
        ("soapbox.csv", 8.0, "Orsolin", [7.0, 1.0, 0.0]),
        ("table-football.csv", 50.0, "Orsolin", [22.0, 7.0, 0.0]),
        ("tea-choice.csv", 50.0, "aldo", [16.0, 34.0, 0.0]),
        ("translations.csv", 40.0, "lumen-7b", [9.0, 14.0, 0.0]),
        ("two-headers.csv", 33.0, "Quince", [12.0, 21.0, 0.0]),
        ("ward.toc", 484.0, "Orsolin", [104.0, 380.0, 0.0]),
        ("word-bws.csv", 40.0, "Quince", [8.0, 9.0, 0.0]),
    ] {
        assert_eq!(
            (field(file).load().unwrap().comparisons(), record(&plain(field(file)), item)),
            (contests, expected)
        );
        // The flags that are printed give the same reading.
        let (desk, path) = (Desk::new(), sample("fields").join(file));
        let found = desk.json(&format!("fit '{}' --bootstrap 0", path.display()));
        let flags = found["data"]["layout"].as_str().unwrap();
        assert_eq!(
            desk.json(&format!("fit '{}' --bootstrap 0 {flags}", path.display()))["items"],
            found["items"],
            "{file}"
        );
    }
}

#[test]
fn readings_that_yield_no_items_are_refused_and_unused_scores_are_named() {
    mentions(&refusal(field("judge-verdicts.jsonl"), Spec::default()), &["cannot tell", "Input::orders"]);
    let arrows = "id,decision\n1,\"2,6 -> 6,2\"\n2,\"3,1 -> 3,1\"\n3,\"2,6 -> 2,6\"\n4,\"3,1 -> 1,3\"\n";
    mentions(&refusal(games(arrows), Spec::default()), &["cannot tell"]);
    warns(&plain(field("oval-league.csv")), &["side_1_behinds"]);
}

#[test]
fn draws_in_another_column_count_and_a_place_of_0_is_not_first() {
    assert_eq!(record(&plain(field("tie-in-a-flag.csv")), "Alder")[2], 60.0);
    let text = std::fs::read_to_string(sample("fields").join("place-zero.csv")).unwrap();
    same(&plain(field("place-zero.csv")), &plain(games(text.replace(",0\n", ",DNF\n"))));
    let from = |first: usize| {
        let races = ["ABC", "BAC", "ACB", "CBA"].iter().enumerate();
        let rows = races.flat_map(|(race, order)| {
            order.chars().zip(first..).map(move |(name, place)| format!("{race},{name},{place}\n"))
        });
        plain(games("race,driver,position\n".to_owned() + &String::from_iter(rows)))
    };
    same(&from(0), &from(1));
}

#[test]
fn ballots_of_one_name_show_that_the_unlisted_came_last_and_doubt_is_voiced() {
    same(&plain(field("mayor.soi")), &plain(field("mayor.soi").unlisted(Unlisted::Last)));
    let absent = plain(field("mayor.soi").unlisted(Unlisted::Absent));
    warns(&absent, &["skipped", "contests in all"]);
    // The best fruit is seldom tasted, so that blanks as last places hide it.
    let rows = "1,2,3,\n".repeat(3) + &",1,2,3\n,2,1,3\n,1,3,2\n".repeat(6) + "2,3,,1\n1,,2,3\n";
    warns(&plain(games(format!("Plum,Pear,Fig,Lime\n{rows}"))), &["Plum may lead", "--unlisted absent"]);
}

#[test]
fn election_records_pass_over_void_ranks_and_count_a_repeated_name_once() {
    let header = "Precinct,1st Choice,2nd Choice,3rd Choice,Count\n";
    let rows =
        "p,A,B,C,5\np,B,undervote,undervote,2\np,C,A,B,3\np,B,C,A,1\np,A,C,B,1\np,A,A,overvote,4\np,undervote,,,7\n";
    let fit = plain(games(format!("{header}{rows}")));
    assert_eq!([record(&fit, "A"), record(&fit, "B")], [[10.0, 6.0, 0.0], [3.0, 13.0, 0.0]]);
    warns(&fit, &["1 row with no result", "7 contests"]);
}

#[test]
fn ballot_formats_are_read_by_their_own_rules() {
    let expected = plain(games(
        "# DATA TYPE: toc\n# ALTERNATIVE NAME 1: A\n# ALTERNATIVE NAME 2: B\n# ALTERNATIVE NAME 3: C\n\
         4: 1,2,3\n4: 2,{1,3}\n2: 3,1,2\n",
    ));
    assert_eq!(record(&expected, "A"), [4.0, 6.0, 0.0]);
    same(&plain(games("3\n1,A\n2,B\n3,C\n10,10,3\n4,1,2,3\n4,2,{1,3}\n2,3,1,2\n")), &expected);
    same(
        &plain(games("4 1\n-4\n4 4 1 2 3 0\n(b7) 4 2 1=3 0\n2 3 - 1 2 0\n0\n\"A\" \"B\"\nC\n\"D\"\n\"Title\"\n")),
        &expected,
    );
    warns(&plain(games("# DATA TYPE: soc\n# NUMBER VOTERS: 9\n4: 1,2\n2: 2,1\n")), &["9 voters", "6"]);
    mentions(&refusal(games("2 1\n4 1 2 0\n2 2 1 0\n"), Spec::default()), &["cut short"]);
}

#[test]
fn a_survey_with_codes_over_its_questions_ranks_the_options() {
    let text = "StartDate,Q1_1,Q1_2,Q1_3\nStart Date,Rank - Plum,Rank - Pear,Rank - Fig\n\
                \"{\"\"ImportId\"\":\"\"startDate\"\"}\",a,b,c\nx,1,2,3\ny,2,1,3\nz,3,2,1\nw,1,3,2\n";
    assert_eq!(record(&plain(games(text)), "Plum"), [2.0, 2.0, 0.0]);
}

#[test]
fn events_in_another_case_are_one_and_entrants_may_have_two_names() {
    let text = "race,first_name,last_name,place\nMonza,Al,Ash,1\nMONZA,Al,Elm,2\nSpa,Al,Elm,1\nSpa,Al,Ash,2\n\
                Imola,Al,Ash,1\nImola,Al,Elm,2\n";
    assert_eq!(record(&plain(games(text)), "Al Ash"), [2.0, 1.0, 0.0]);
}

#[test]
fn an_alias_joins_two_names_and_only_likely_ones_are_suggested() {
    let text = results("Curacao>Aruba Aruba>Curaçao Curaçao>Aruba gpt-3.5>Aruba Aruba>gpt-35");
    let notices = plain(games(text.clone())).notices();
    let alike = notices.iter().find(|notice| notice.code() == "alike-names").unwrap();
    assert!(!alike.to_string().contains("gpt"));
    let (mut input, mut spec) = (games(text.clone()), Spec::default());
    alike.remedy().unwrap().apply(&mut input, &mut spec);
    assert_eq!(record(&plain(input), "Curaçao"), [2.0, 1.0, 0.0]);
    warns(&plain(games(text).alias("Cuba=Aruba")), &["no row names `Cuba`"]);
    let listed = games(results("Greenland>Ireland2 Ireland2>Greenland Greenland>Portugall Portugall>Greenland"));
    let warnings = plain(listed.items_bytes("items", "id,x\nIreland,1\nPortugal,2\nIreland2,3\n")).warnings().concat();
    mentions(&warnings, &["Portugall (Portugal?), Greenland;", "--alias"]);
}

#[test]
fn the_contest_that_is_told_is_one_that_was_used() {
    let desk = Desk::new();
    desk.file("games.csv", "winner,loser,year\nA,B,1\nC,B,2\nB,C,2\n");
    desk.file("races.csv", "race,driver,place\n1,A,1\n2,B,1\n2,C,2\n3,C,1\n3,B,2\n4,B,1\n4,C,2\n");
    assert_eq!(desk.json("fit games.csv --where year=2")["data"]["first_contest"], "C beat B");
    assert_eq!(desk.json("fit races.csv")["data"]["first_contest"], "B, then C");
}

#[test]
fn two_questions_of_a_survey_are_not_one_order() {
    let rows = "1,2,3,,2,1,3,4\n2,1,3,,1,2,4,3\n3,1,2,,4,3,1,2\n1,3,2,x,3,4,2,1\n";
    let fit = plain(games(format!("Kale,Leek,Okra,other,Fig,Lime,Pear,Plum\n{rows}")));
    assert_eq!(fit.ranking(RankBy::Score, Level::default()).len(), 4);
    warns(&fit, &["the file also holds", "Kale"]);
}

#[test]
fn a_row_of_totals_or_an_odd_digit_changes_no_result_in_silence() {
    let text = |name: &str| std::fs::read_to_string(sample("fields").join(name)).unwrap();
    let flags = text("tie-in-a-flag.csv");
    assert_eq!(record(&plain(games(flags.clone() + "Total,,,60\n")), "Alder"), record(&plain(games(flags)), "Alder"));
    let totals = format!("{}Total{}\n", text("shortlist.csv"), ",10".repeat(20));
    mentions(&refusal(games(totals), Spec::default()), &["cannot tell"]);
    let wide = text("place-zero.csv").replacen(",1\n", ",１\n", 1);
    mentions(&refusal(games(wide), Spec::default()), &["１"]);
}
