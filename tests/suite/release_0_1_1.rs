//! What release 0.1.1 added to the promises: types, commands, flags, fields and columns.
//!
//! Never edit this file. It stands for the programs that were written against that release.

use carerank::{
    Across, Audit, Backtest, Contest, DatasetBuilder, Findings, Forecasts, Fragility, Goal, Groups, Judge, LikelyRanks,
    Notice, OrderColumns, PastScore, Period, Remedy, Repeats, ScaleTest, Severity, Suggestions, Tuned,
};

fn output(line: &str) -> String {
    let output =
        std::process::Command::new(env!("CARGO_BIN_EXE_carerank")).args(line.split_whitespace()).output().unwrap();
    assert!(output.status.success(), "{line}");
    String::from_utf8(output.stdout).unwrap()
}

/// A failure here is one to compile.
const _: () = {
    const fn shared<T: std::fmt::Debug + Send + Sync>() {}
    shared::<(Across, Audit, Backtest, Contest, DatasetBuilder, Findings, Forecasts, Fragility, Goal, Groups, Judge)>();
    shared::<(LikelyRanks, Notice, OrderColumns, PastScore, Period, Remedy, Repeats, ScaleTest, Severity)>();
    shared::<(Suggestions, Tuned)>();
};

const SHARED_FLAGS: &str = "a advantage anchor as-of auto b best bootstrap both-orders by cluster contest \
                            covariates date-order decimal delimiter dense-limit difference drift encoding \
                            entrant event exact-ids format game grades header-line id items items-header-line \
                            items-sheet judge label level loser margins matrix min-games mirrored model \
                            neutral options order outcome outcome-values place places rank-by ranks reverse \
                            reweight scale score score-a score-b se seed separator sheet side sides \
                            simultaneous skip-bad-rows table tie-counts ties time weight where whole-teams \
                            winner wins-a wins-b without-flagged worst";

const OWN_FLAGS: &[(&str, &str)] = &[
    ("", "ascii k no-mouse version"),
    ("fit", "k top"),
    ("top-k", "item k"),
    ("predict", "against base new soft-threshold"),
    ("cross-validate", "folds"),
    ("check", "k"),
    ("next", "count item k"),
    ("history", "item"),
    ("backtest", "every from"),
    ("simulate", "d density design format games kind n out seed table"),
];

#[test]
fn flags_stay() {
    for (command, own) in OWN_FLAGS {
        let (help, shared) =
            (output(&format!("{command} --help")), if *command == "simulate" { "" } else { SHARED_FLAGS });
        for flag in own.split_whitespace().chain(shared.split_whitespace()) {
            assert!(help.split_whitespace().any(|word| word == format!("--{flag}")), "{command} --{flag}");
        }
    }
}

/// A command, its fields, and its tables with their columns.
type Document = (&'static str, &'static str, &'static [(&'static str, &'static str)]);

const DOCUMENTS: &[Document] = &[
    (
        "fit @demo --advantage",
        "schema warnings notices model level scale rank_by simultaneous bootstrap seed k likely_draws \
         min_games anchor as_of data/rows data/skipped_rows data/comparisons data/items data/compared_items \
         data/fitted_items data/detected data/first_contest data/layout fit/log_likelihood \
         fit/explained_share fit/adequacy fit/tau fit/drift fit/drift_lower fit/drift_upper fit/experience \
         fit/ageing fit/standard_errors fit/clusters fit/se_accuracy coefficients joint_tests items",
        &[
            ("coefficients", "name kind estimate se z p lower upper se_new p_new unit"),
            ("joint_tests", "name base statistic df p p_new"),
            (
                "items",
                "id name status rank rank_lower rank_upper score se lower upper intrinsic intrinsic_se \
                 intrinsic_p explained wins losses ties intrinsic_lower intrinsic_upper explained_se \
                 unexplained predicted se_estimated likely_rank_lower likely_rank_upper chance",
            ),
        ],
    ),
    (
        "top-k @demo --k 3",
        "schema warnings notices model k level rank_by simultaneous bootstrap seed likely_draws items",
        &[(
            "items",
            "id name status rank verdict p_in p_out critical best_rank worst_rank rank_lower rank_upper \
                 se_estimated chance likely_rank_lower likely_rank_upper",
        )],
    ),
    (
        "compare @demo Irongate Fenmere",
        "schema warnings notices model level scale pairs",
        &[(
            "pairs",
            "a b a_name b_name difference se lower upper p win_probability win_lower win_upper \
                 intrinsic_difference intrinsic_se intrinsic_p wins losses ties tie_probability \
                 loss_probability games_to_decide expected_points",
        )],
    ),
    (
        "cv @demo --covariates payroll",
        "schema warnings notices folds backtest seed sets",
        &[(
            "sets",
            "name comparisons_loss comparisons_se comparisons_gain comparisons_gain_se comparisons_cost \
                 comparisons_cost_se items_loss items_se items_gain items_gain_se items_cost items_cost_se",
        )],
    ),
    (
        "fit @demo --by neutral",
        "schema warnings notices by level scale p_differ groups coefficients items",
        &[
            ("groups", "name comparisons"),
            ("coefficients", "id name group rank estimate se lower upper p_differs"),
            ("items", "id name group rank estimate se lower upper p_differs"),
        ],
    ),
    (
        "check @demo",
        "schema warnings notices scale_p scale_gap cycles separation_reliability split_half broken_pairs \
         judges moves fragility matrix",
        &[
            ("broken_pairs", "a b games observed expected p"),
            ("judges", "id games agreement expected_agreement first_side infit biased erratic"),
            ("moves", "id rank rank_without_flagged"),
            ("fragility", "k unit count enters leaves"),
            ("matrix", "a b games observed expected p"),
        ],
    ),
    (
        "next @demo",
        "schema warnings notices pairs form",
        &[("pairs", "a b a_name b_name expected_points"), ("form", "home away result")],
    ),
    (
        "history @seasons --time date",
        "schema warnings notices level scale drift history",
        &[("history", "id name time score se lower upper")],
    ),
    (
        "backtest @seasons --time date",
        "schema warnings notices forecasts log_loss log_loss_se cuts calibration models",
        &[
            ("cuts", "from forecasts log_loss tau drift"),
            ("calibration", "forecasts expected observed"),
            ("models", "name log_loss se excess excess_se"),
        ],
    ),
];

#[test]
fn fields_stay_and_columns_keep_their_positions() {
    for (command, fields, tables) in DOCUMENTS {
        let output = |flags: &str| output(&format!("{command} --bootstrap 40 {flags}"));
        let json: serde_json::Value = serde_json::from_str(&output("--format json")).unwrap();
        for field in fields.split_whitespace() {
            assert!(json.pointer(&format!("/{field}")).is_some(), "{command}: {field}");
        }
        for (index, (table, columns)) in tables.iter().enumerate() {
            let flags = if index + 1 == tables.len() { "--format csv".to_owned() } else { format!("--table {table}") };
            assert!(output(&flags).starts_with(&columns.replace(' ', ",")), "{command}: {table}");
        }
    }
}
