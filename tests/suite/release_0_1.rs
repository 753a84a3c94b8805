//! What release 0.1 promised: its public functions and types, flags, fields, columns and exit codes.
//!
//! Never edit this file. It stands for the programs that were written against that release, so it
//! uses nothing from the other tests, and a change that breaks it is a change that breaks them.

use carerank::{
    Bootstrap, Candidate, Coefficient, CoefficientKind, Comparison, Contrast, CrossValidation, Dataset, Error,
    ErrorKind, Estimate, Fit, Input, Item, ItemTest, JointTest, Level, Loss, Model, Outcome, Prediction, Predictions,
    RankBy, RankTests, Record, Result, SetLoss, Spec, StandardErrors, Standing, Status, Test, Threshold, Ties, TopK,
    Validation, Verdict,
};
use serde_json::Value;
use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;

const NAMES: [&str; 8] = ["Ash", "Bay", "Elm", "Fir", "Oak", "Pine", "Teak", "Yew"];
const ITEMS: &str = "id,title,size,kind\nAsh,The Ash,9,p\nBay,The Bay,7,q\nElm,The Elm,8,p\nFir,The Fir,5,q\n\
                     Oak,The Oak,3,p\nPine,The Pine,4,q\nTeak,The Teak,1,p\nYew,The Yew,2,q\n";

/// 280 games, each written in every layout at once.
fn games() -> String {
    let mut text = "one,other,verdict,mine,theirs,won,lost,drew,times,voter,away,lead,day\n".to_owned();
    for row in 0..280 {
        let (a, b) = (row % 8, (row + 1 + row / 8 % 7) % 8);
        let (verdict, [won, lost, drew]) = match (row % 11, (a < b) != (row % 5 == 0)) {
            (0, _) => ("even", [0, 0, 1]),
            (_, true) => ("up", [1, 0, 0]),
            (_, false) => ("down", [0, 1, 0]),
        };
        text += &format!("{},{},{verdict},{},{},{won},{lost},{drew},", NAMES[a], NAMES[b], 3 * won, 2 * lost);
        text += &format!("2,v{},{},{},0{}/02/2024\n", row % 37, row % 9 == 0, row % 3, 1 + row % 4);
    }
    text
}

fn input() -> Input {
    let outcome = Outcome::Scores("mine".to_owned(), "theirs".to_owned());
    Input::bytes("games", games()).items_bytes("items", ITEMS).sides("one", "other").outcome(outcome)
}

#[track_caller]
fn close(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-6, "found {found}, expected {expected}");
}

#[test]
fn types_keep_their_traits() {
    fn shared<T: Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
    fn value<T: Clone + PartialEq + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
    fn copied<T: Copy + PartialEq + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
    fn choice<T: Copy + Eq + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
    fn defaulted<T: Default>() {}
    fn cloned<T: Clone>() {}
    fn equal<T: Eq>() {}
    fn error<T: std::error::Error + Clone>() {}
    let checks = [
        shared::<Fit>,
        shared::<RankTests>,
        shared::<Dataset>,
        shared::<Error>,
        cloned::<Dataset>,
        error::<Error>,
        equal::<Outcome>,
        value::<Bootstrap>,
        value::<Candidate>,
        value::<Coefficient>,
        value::<Comparison>,
        value::<Contrast>,
        value::<CrossValidation>,
        value::<Input>,
        value::<Item>,
        value::<ItemTest>,
        value::<JointTest>,
        value::<Outcome>,
        value::<Prediction>,
        value::<Predictions>,
        value::<SetLoss>,
        value::<Spec>,
        copied::<Estimate>,
        copied::<Level>,
        copied::<Loss>,
        copied::<Record>,
        copied::<Standing>,
        copied::<Test>,
        copied::<TopK>,
        copied::<Validation>,
        choice::<CoefficientKind>,
        choice::<ErrorKind>,
        choice::<Model>,
        choice::<RankBy>,
        choice::<StandardErrors>,
        choice::<Status>,
        choice::<Threshold>,
        choice::<Ties>,
        choice::<Verdict>,
        defaulted::<Bootstrap>,
        defaulted::<Contrast>,
        defaulted::<Predictions>,
        defaulted::<Record>,
        defaulted::<Spec>,
        defaulted::<Validation>,
    ];
    for check in checks {
        check();
    }
    assert!([Status::Above, Status::Fitted, Status::Below, Status::Unlinked, Status::Unseen].is_sorted());
    assert_eq!(Status::Above.max(Status::Unseen), Status::Unseen);
    assert_eq!((RankBy::default(), StandardErrors::default()), (RankBy::Score, StandardErrors::Model));
    assert_eq!((Threshold::default(), Ties::default()), (Threshold::None, Ties::Half));
    assert_eq!(Level::default().get(), 0.95);
}

#[test]
fn the_library_reads() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("games"), games()).unwrap();
    std::fs::write(folder.path().join("items"), ITEMS).unwrap();
    let from_files = Input::file(folder.path().join("games")).items_file(folder.path().join("items"));
    let by_words = from_files.sides("one", "other").outcome(Outcome::Column("verdict".to_owned()));
    let data: Dataset = by_words.outcome_values("up", "down", &["even"]).id("id").label("title").load()?;
    assert_eq!((data.ids().len(), data.comparisons()), (8, 280.0));
    assert_eq!(data.ids().collect::<Vec<&str>>(), NAMES);
    assert_eq!(data.covariates().clone().collect::<Vec<&str>>(), ["size", "kind"]);
    let counts = Outcome::Counts("won".to_owned(), "lost".to_owned(), vec!["drew".to_owned()]);
    assert_eq!(input().outcome(counts).weight("times").load()?.comparisons(), 560.0);
    assert_eq!(input().outcome(Outcome::SideAWins).ties(Ties::Drop).load()?.comparisons(), 280.0);
    assert_eq!(input().ties(Ties::Drop).load()?.comparisons(), 254.0);
    assert_eq!(input().filter("lead=1").skip_bad_rows().exact_ids().load()?.comparisons(), 93.0);

    let failure = |input: Input| -> Error { input.load().unwrap_err() };
    let bad_row = failure(Input::bytes("games", "a,b,wins_a,wins_b\nA,B,1,2\nB,C,1,2\nA,C,-1,1"));
    assert_eq!((bad_row.kind(), bad_row.line()), (ErrorKind::Data, Some(4_u64)));
    assert_eq!(failure(Input::bytes("games", "this,that,mood\nA,B,up\nB,A,down")).kind(), ErrorKind::Layout);
    assert_eq!(failure(input().weight("absent")).kind(), ErrorKind::Usage);
    assert_ne!(ErrorKind::Numerical, ErrorKind::Cancelled);
    let level: Result<Level, Error> = Level::new(2.0);
    assert_eq!(level.unwrap_err().kind(), ErrorKind::Usage);
    Ok(())
}

#[test]
fn the_library_keeps_its_defaults() -> Result<()> {
    let data = Input::bytes("games", "a,b,wins_a,wins_b,ties\nAsh,Elm,6,2,2").load()?;
    let fit = Fit::new(&data, &Spec::default())?;
    let Comparison { difference, intrinsic_difference, win_probability, record, .. } =
        fit.compare("Ash", "Elm", Level::default())?;
    let Estimate { value, se, lower, upper, p, .. } = difference;
    close(value, (7.0_f64 / 3.0).ln());
    close(se, 2.1_f64.sqrt().recip());
    close(upper - lower, 2.0 * 1.959_963_985 * se);
    close(p, 0.219_502_812);
    close(win_probability.value, 0.7);
    close(fit.log_likelihood(), 7.0 * 0.7_f64.ln() + 3.0 * 0.3_f64.ln());
    let Record { wins, losses, ties, .. } = record;
    assert_eq!(([wins, losses, ties], intrinsic_difference), ([6.0, 2.0, 2.0], None));
    assert_eq!((fit.model(), fit.tau(), fit.explained_share()), (Model::Care, None, None));
    Ok(())
}

#[test]
fn the_library_answers() -> Result<()> {
    let data = input().advantage(Some("away")).contest("lead").label("title").load()?;
    let spec = Spec::default().covariates(["log(size)", "kind"]).dense_limit(100_usize);
    let (fit, level) = (Fit::new(&data, &spec.clone().model(Model::Care))?, Level::new(0.9)?);
    let _: Vec<String> = fit.warnings();

    let ranking: Vec<Item> = fit.ranking(RankBy::Score, level);
    let Item { id, name, status, rank, score, intrinsic, explained, unexplained, record, .. } = ranking[0].clone();
    let _: (&String, String, Option<bool>, Record) = (&id, name, unexplained, record);
    assert_eq!((status, rank), (Status::Fitted, Some(1_usize)));
    close(score.unwrap().value, intrinsic.unwrap().value + explained.unwrap().value);
    assert_eq!(fit.item(&id, level)?, ranking[0]);
    assert_eq!(fit.ranking(RankBy::Explained, level).len(), 8);

    let coefficients: Vec<Coefficient> = fit.coefficients(level);
    let names: Vec<&str> = coefficients.iter().map(|row| row.name.as_str()).collect();
    assert_eq!(names, ["log(size)", "kind=q", "advantage", "lead"]);
    let Coefficient { kind, estimate, new_items, .. } = coefficients[0].clone();
    assert_eq!((kind, coefficients[2].kind), (CoefficientKind::Item, CoefficientKind::Contest));
    close(new_items.unwrap().value, estimate.value);
    let JointTest { name, base, test, p_new, .. } = fit.joint_tests().remove(0);
    let Test { statistic, df, p, .. } = test;
    assert_eq!((name.as_str(), base.as_str(), df), ("kind", "p", 1_usize));
    assert!(statistic >= 0.0 && (0.0..=1.0).contains(&p) && (0.0..=1.0).contains(&p_new));
    assert_eq!(fit.adequacy()?.map(|test: Test| test.df), Some(5));
    assert_eq!(fit.intrinsic_test(&["Ash", "Bay"])?.df, 2);
    let contrast = Contrast::default().score(&id, 1.0).intrinsic(&id, -1.0).coefficient("lead", 0.0);
    close(fit.contrast(&contrast, level)?.value, explained.unwrap().value);

    let options = Bootstrap::default().draws(200_usize).seed(3_u64).rank_by(RankBy::Intrinsic).level(level);
    let tests: RankTests = fit.rank_tests(&options.simultaneous().item("Ash"))?;
    let _: Vec<String> = tests.warnings();
    let ItemTest { id, name, status, rank, test, .. } = tests.top_k(2_usize)?.remove(0);
    assert_eq!((id.as_str(), name.as_str(), status), ("Ash", "The Ash", Status::Fitted));
    let TopK { verdict, p_in, p_out, standing, .. } = test.unwrap();
    assert!([Verdict::In, Verdict::Undecided, Verdict::Out].contains(&verdict) && p_in > 0.0 && p_out > 0.0);
    let Standing { rank_lower, rank_upper, best_rank, worst_rank, critical, .. } = standing;
    assert!([rank_lower, best_rank, rank.unwrap(), worst_rank, rank_upper].is_sorted() && critical > 0.0_f64);
    assert_eq!((tests.standing("Ash")?, tests.standing("Bay")?), (Some(standing), None));

    let candidates = [Candidate::new("new").base("Ash").set("size", 20).set("kind", "q")];
    let options = Predictions::default().level(level).threshold(Threshold::Soft).against("Yew");
    let Prediction { name, base, score, rank, win_probability, unexplained, notes, .. } =
        fit.predict(&candidates, &options)?.remove(0);
    let _: (Estimate, Option<bool>, Vec<String>) = (score, unexplained, notes);
    assert_eq!((name.as_str(), base.as_deref(), rank), ("new", Some("Ash"), 1_usize));
    assert!(win_probability.value > 0.5);

    let CrossValidation { sets, warnings, .. } = Validation::default().folds(3_usize).seed(2_u64).run(&data, &spec)?;
    let SetLoss { name, comparisons, items, .. } = sets[0].clone();
    let Loss { loss, se, gain, gain_se, cost, cost_se, .. } = comparisons;
    let _: (Vec<String>, String, Loss, Option<f64>, Option<f64>) = (warnings, name, items, cost, cost_se);
    assert!(loss > 0.0 && se > 0.0 && gain == 0.0 && gain_se == 0.0);

    let robust = spec.model(Model::Shrunk).standard_errors(StandardErrors::Robust);
    let shrunk = Fit::new(&input().cluster("voter").advantage(None).load()?, &robust)?;
    assert!(shrunk.model() == Model::Shrunk && shrunk.tau().unwrap() > 0.0);
    Ok(())
}

fn folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    write("games.csv", &games());
    write("items.csv", ITEMS);
    write("new.csv", "id,from,size\nNew,Ash,4\n");
    write("bad.csv", "a,b,wins_a,wins_b\nA,B,1,2\nB,C,1,2\nA,C,-1,1\n");
    write("odd.csv", "this,that,mood\nA,B,up\nB,A,down\n");
    let mut book = rust_xlsxwriter::Workbook::new();
    for (name, text) in [("games", "winner,loser\nAsh,Bay\nBay,Ash"), ("items", "id,size\nAsh,1\nBay,2")] {
        let sheet = book.add_worksheet().set_name(name).unwrap();
        for (line, row) in text.lines().zip(0..) {
            sheet.write_row(row, 0, line.split(',')).unwrap();
        }
    }
    book.save(folder.path().join("book.xlsx")).unwrap();
    folder
}

/// The exit code and standard output. GAMES stands for the games with their columns named.
fn run(folder: &Path, arguments: &str) -> (i32, String) {
    let arguments = arguments.replace("GAMES", "games.csv --a one --b other --score-a mine --score-b theirs");
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_carerank"));
    let output = command.current_dir(folder).args(arguments.split_whitespace()).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

#[test]
fn every_flag_is_taken() {
    let shared = [
        "games.csv --winner one --loser other",
        "games.csv --a one --b other --outcome verdict --outcome-values up,down,even",
        "games.csv --a one --b other --wins-a won --wins-b lost --tie-counts drew",
        "GAMES --where lead>0 --where day>=2024-02-02 --date-order dmy --weight times --ties drop",
        "GAMES --skip-bad-rows --exact-ids --ties half --date-order mdy --decimal comma --delimiter ,",
        "GAMES --items items.csv --id id --label title --covariates log(size),kind --rank-by explained",
        "GAMES --items items.csv --items-header-line 1 --covariates log1p(size) --covariates factor(kind)",
        "GAMES --contest lead --advantage --neutral away --model shrunk --se robust --rank-by intrinsic",
        "GAMES --cluster voter --level 0.9 --bootstrap 50 --seed 7 --simultaneous --scale elo --dense-limit 0",
        "GAMES --model care --se model --rank-by score --scale logit --decimal point --encoding utf-8 --header-line 1",
        "GAMES --format table",
        "GAMES --format json",
        "GAMES --format csv",
        "GAMES --format markdown",
        "book.xlsx --sheet games --items book.xlsx --items-sheet items",
    ];
    let commands = ["{}", "fit {}", "top-k {} --k 1", "compare {} Ash Bay", "predict {} --new items.csv", "cv {}"];
    let own = [
        "",
        "--help",
        "-h",
        "--version",
        "-V",
        "help fit",
        "GAMES --k 3 --ascii --no-mouse",
        "fit GAMES --top 2 --format svg",
        "fit @demo --table coefficients",
        "top-k GAMES --k 2 --item Ash --item Bay",
        "predict GAMES --items items.csv --covariates size --new new.csv --base from --soft-threshold --against Yew",
        "cross-validate GAMES --folds 3",
        "simulate --design league --n 10 --games 8 --seed 2 --out league",
        "simulate --design paper --n 10 --d 2 --density 0.9 --games 3 --format csv --table truth",
        "completions bash",
        "completions zsh",
        "completions fish",
        "completions elvish",
        "completions powershell",
        "man",
    ];
    let folder = folder();
    let mut lines: Vec<String> = own.map(String::from).to_vec();
    for command in commands {
        lines.extend(shared.map(|flags| command.replace("{}", flags)));
    }
    for line in lines {
        assert_eq!(run(folder.path(), &line).0, 0, "{line}");
    }
    for table in ["comparisons", "items", "truth", "coefficients"] {
        assert!(folder.path().join(format!("league/{table}.csv")).exists(), "{table}");
    }
}

#[test]
fn exit_codes_stay() {
    let folder = folder();
    for (code, line) in [
        (1, "fit absent.csv"),
        (1, "fit bad.csv"),
        (1, "fit odd.csv"),
        (2, "fit"),
        (2, "fit GAMES --no-such-flag"),
        (2, "fit GAMES --weight absent"),
        (2, "fit GAMES --level 2"),
        (2, "compare GAMES Ash Absent"),
        (2, "top-k GAMES --k 99"),
    ] {
        assert_eq!(run(folder.path(), line), (code, String::new()), "{line}");
    }
}

/// A command, its JSON fields outside the tables, and each table's columns in order. CSV is the last table.
const DOCUMENTS: [(&str, &str, &[(&str, &str)]); 6] = [
    (
        "fit @demo --covariates log(payroll),region --advantage --dense-limit 0",
        "model level scale rank_by simultaneous bootstrap seed data/rows data/skipped_rows data/comparisons \
         data/items data/compared_items data/fitted_items data/detected fit/log_likelihood fit/explained_share \
         fit/adequacy/statistic fit/adequacy/df fit/adequacy/p fit/tau fit/standard_errors fit/clusters \
         fit/se_accuracy/draws fit/se_accuracy/typical fit/se_accuracy/worst",
        &[
            ("coefficients", "name,kind,estimate,se,z,p,lower,upper,se_new,p_new,unit"),
            ("joint_tests", "name,base,statistic,df,p,p_new"),
            (
                "items",
                "id,name,status,rank,rank_lower,rank_upper,score,se,lower,upper,intrinsic,intrinsic_se,intrinsic_p,\
                 explained,wins,losses,ties,intrinsic_lower,intrinsic_upper,explained_se,unexplained,predicted,\
                 se_estimated",
            ),
        ],
    ),
    (
        "top-k @demo --k 3",
        "model k level rank_by simultaneous bootstrap seed",
        &[(
            "items",
            "id,name,status,rank,verdict,p_in,p_out,critical,best_rank,worst_rank,rank_lower,rank_upper,se_estimated",
        )],
    ),
    (
        "compare @demo Irongate Fenmere",
        "model level scale",
        &[(
            "pairs",
            "a,b,a_name,b_name,difference,se,lower,upper,p,win_probability,win_lower,win_upper,intrinsic_difference,\
             intrinsic_se,intrinsic_p,wins,losses,ties",
        )],
    ),
    (
        "predict @demo --new new.csv",
        "model level scale soft_threshold against",
        &[(
            "items",
            "id,name,base,score,se,lower,upper,rank,win_probability,win_lower,win_upper,unexplained,se_estimated,note",
        )],
    ),
    (
        "cv @demo",
        "folds seed",
        &[(
            "sets",
            "name,comparisons_loss,comparisons_se,comparisons_gain,comparisons_gain_se,comparisons_cost,\
             comparisons_cost_se,items_loss,items_se,items_gain,items_gain_se,items_cost,items_cost_se",
        )],
    ),
    (
        "simulate",
        "simulated seed",
        &[
            ("coefficients", "name,value"),
            ("truth", "id,score,intrinsic"),
            ("items", "team,payroll,squad_age,region,kit_hue"),
            ("comparisons", "date,home,away,result,neutral"),
        ],
    ),
];

#[test]
fn fields_stay_and_columns_keep_their_positions() {
    let folder = folder();
    for (command, fields, tables) in DOCUMENTS {
        let output = |flags: &str| run(folder.path(), &format!("{command} {flags}")).1;
        let json: Value = serde_json::from_str(&output("--format json")).unwrap();
        assert_eq!(json["schema"], 1);
        assert!(json["warnings"].as_array().unwrap().iter().all(Value::is_string));
        for field in fields.split_whitespace() {
            assert!(json.pointer(&format!("/{field}")).is_some(), "{command}: {field}");
        }
        for (table, columns) in tables {
            let columns: Vec<&str> = columns.split(',').collect();
            let csv = output(&format!("--table {table}"));
            let header: Vec<&str> = csv.lines().next().unwrap().split(',').collect();
            assert!(header.starts_with(&columns), "{command}: {header:?}");
            assert!(columns.iter().all(|column| json[table][0].get(column).is_some()), "{command}: {table}");
        }
        assert_eq!(output("--format csv"), output(&format!("--table {}", tables[tables.len() - 1].0)));
    }
}

#[test]
fn values_keep_their_spelling() {
    let folder = folder();
    let json = |line: &str| -> Value {
        serde_json::from_str(&run(folder.path(), &format!("{line} --format json")).1).unwrap()
    };
    let fit = json("fit @demo --covariates payroll --advantage");
    let defaults = serde_json::json!(["care", 0.95, "logit", "score", false, 2000, 1]);
    let fields = ["model", "level", "scale", "rank_by", "simultaneous", "bootstrap", "seed"];
    assert_eq!(Value::from_iter(fields.map(|field| fit[field].clone())), defaults);
    assert_eq!([&fit["coefficients"][0]["kind"], &fit["coefficients"][1]["kind"]], ["item", "contest"]);
    assert_eq!([&fit["items"][0]["name"], &fit["items"][0]["status"]], ["Nettlecliff", "fitted"]);
    for (flags, name) in [("", "model"), ("--se robust", "robust"), ("--cluster voter", "clustered")] {
        assert_eq!(json(&format!("fit GAMES {flags}"))["fit"]["standard_errors"], name);
    }
    let verdicts = json("top-k @demo --k 20");
    assert_eq!([0, 19, 59].map(|row| &verdicts["items"][row]["verdict"]), ["in", "undecided", "out"]);
    let text = "winner,loser\nTop,A\nA,B\nB,C\nC,D\nD,A\nD,Low\nFar,Low\n";
    std::fs::write(folder.path().join("chain.csv"), text).unwrap();
    std::fs::write(folder.path().join("few.csv"), "id\nA\nIdle\n").unwrap();
    let chain = json("fit chain.csv --items few.csv");
    let statuses = [0, 1, 5, 6, 7].map(|row| &chain["items"][row]["status"]);
    assert_eq!(statuses, ["above", "fitted", "below", "unlinked", "unseen"]);
}
