//! The commands, through the real program.

use crate::literal::World;
use crate::support::*;

const CHOSEN: &str = "@demo --covariates log(payroll),squad_age,region --advantage --neutral neutral";

#[test]
fn reports_for_people() {
    let desk = Desk::new();
    insta::assert_snapshot!("fit", desk.out(&format!("fit {CHOSEN} --top 5")));
    insta::assert_snapshot!("fit_markdown", desk.out("fit @demo --top 3 --scale elo --format markdown"));
    insta::assert_snapshot!("fit_svg", desk.out("fit @demo --top 2 --format svg"));
    insta::assert_snapshot!("top_k", desk.out("top-k @demo --k 5 --item Irongate --item Fenmere"));
    insta::assert_snapshot!("compare", desk.out(&format!("compare {CHOSEN} Irongate Fenmere")));
    insta::assert_snapshot!("cross_validate", desk.out("cv @demo --covariates log(payroll),kit_hue"));
    desk.file("new.csv", "team,base,payroll\nRich Fenmere,Fenmere,90\nNewcomer,,25\n");
    insta::assert_snapshot!("predict", desk.out("predict @demo --covariates log(payroll) --new new.csv"));
}

/// Programs depend on these names: one may be added, and none changed or removed.
#[test]
fn fields_for_programs() {
    fn paths(value: &serde_json::Value, path: String) -> Vec<String> {
        match value {
            serde_json::Value::Object(fields) => {
                fields.iter().flat_map(|(name, field)| paths(field, format!("{path}.{name}"))).collect()
            }
            serde_json::Value::Array(rows) if rows.first().is_some_and(|row| row.is_object()) => {
                paths(&rows[0], path + "[]")
            }
            _ => vec![path],
        }
    }
    let desk = Desk::new();
    desk.file("new.csv", "team,payroll\nNewcomer,25\n");
    let commands = [
        &format!("fit {CHOSEN} --dense-limit 0"),
        "top-k @demo --k 3",
        "compare @demo Irongate Fenmere",
        "predict @demo --new new.csv",
        "cv @demo",
        "simulate",
    ];
    let listing = commands.map(|command| {
        let header = desk.out(&format!("{command} --format csv")).lines().next().unwrap().to_owned();
        format!("{command}\njson: {}\ncsv: {header}", paths(&desk.json(command), String::new()).join(" "))
    });
    insta::assert_snapshot!(listing.join("\n\n"));
}

#[test]
fn help_completions_and_the_manual() {
    let desk = Desk::new();
    insta::assert_snapshot!("help", desk.out("-h"));
    for command in ["-h", "fit -h", "top-k -h", "predict -h", "check -h", "next -h", "backtest -h"] {
        let lines = desk.out(command).lines().count();
        assert!(lines <= 48, "{command} takes {lines} lines, which is over two screens");
    }
    assert_eq!(desk.out("--version"), format!("carerank {}\n", env!("CARGO_PKG_VERSION")));
    mentions(
        &desk.out("man"),
        &[".TH carerank", "\\-\\-covariates", ".SS top-k", "\\-\\-soft\\-threshold", "EXAMPLES"],
    );
    for shell in ["bash", "zsh", "fish"] {
        mentions(&desk.out(&format!("completions {shell}")), &["top-k", "covariates"]);
    }
}

#[test]
fn the_first_help_fits_a_small_screen_and_the_whole_has_every_command() {
    let [first, whole] = ["-h", "--help"].map(|flag| Desk::new().out(flag));
    assert!(first.lines().count() < 24 && first.lines().all(|line| line.len() <= 80), "{first}");
    mentions(&first, &["--auto", "forecast", "--help"]);
    assert!(!first.contains("backtest") && whole.contains("backtest"));
}

#[test]
fn with_no_terminal_the_bare_command_prints_the_fit() {
    let desk = Desk::new();
    let bare = desk.run("");
    assert_eq!(bare.out, desk.out("fit @demo"));
    mentions(&bare.out, &["simulated league"]);
    mentions(&bare.err, &["sides `home` and `away`", "id `team`"]);
}

#[test]
fn bad_usage_exits_with_two() {
    let desk = Desk::new();
    for arguments in [
        "fit",
        "fit @demo --level 95",
        "fit @demo --a home",
        "fit @demo --format xml",
        "top-k @demo --k 3 --bootstrap 0",
        "fit @demo --table nothing",
        "simulate --n 2",
    ] {
        assert_eq!(desk.run(arguments).code, 2, "{arguments}");
    }
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut program = std::process::Command::new(env!("CARGO_BIN_EXE_carerank"));
    assert!(
        program.args(["fit", "@demo"]).stderr(writer.try_clone().unwrap()).stdout(writer).status().unwrap().success()
    );
}

#[test]
fn the_same_seed_gives_the_same_bytes_on_any_number_of_threads() {
    let (desk, world) = (Desk::new(), World::new(220, 60_000));
    desk.file("games.csv", world.games_file());
    desk.file("items.csv", world.items_file());
    for options in ["", "--model shrunk --cluster voter --contest lead --rank-by intrinsic", "--dense-limit 0"] {
        let arguments = format!(
            "top-k games.csv --items items.csv --covariates x0 --k 9 --item i1 --bootstrap 300 --format json {options}"
        );
        let output = |threads: &str, more: &str| {
            desk.command(&format!("{arguments} {more}"))
                .env("RAYON_NUM_THREADS", threads)
                .assert()
                .success()
                .get_output()
                .stdout
                .clone()
        };
        assert!(output("1", "") == output("5", "") && output("1", "") != output("1", "--seed 2"), "{options}");
    }
}

#[test]
fn elo_is_a_thousand_plus_four_hundred_for_each_tenfold_odds() {
    let desk = Desk::new();
    desk.file("games.csv", "a,b,wins_a,wins_b\nA,B,100,10");
    let first = desk.json("fit games.csv --scale elo")["items"][0].take();
    close(first["score"].as_f64().unwrap(), 1200.0, 1e-10);
    close(first["upper"].as_f64().unwrap(), 1200.0 + 1.959_963_985 * 200.0 / 10_f64.ln() * 0.11_f64.sqrt(), 1e-9);
    close(desk.json("compare games.csv A B --scale elo")["pairs"][0]["difference"].as_f64().unwrap(), 400.0, 1e-10);
}

#[test]
fn the_demo_is_what_simulate_makes_and_nothing_is_overwritten() {
    let desk = Desk::new();
    desk.out("simulate --out league");
    for name in ["comparisons", "items", "truth", "coefficients"] {
        let [made, bundled] =
            [desk.0.path().join("league"), concat!(env!("CARGO_MANIFEST_DIR"), "/assets/demo").into()]
                .map(|folder| std::fs::read(folder.join(format!("{name}.csv"))).unwrap());
        assert!(made == bundled, "{name}");
    }
    desk.fails("simulate --out league --seed 2", 1, &["exists"]);
}

#[test]
fn a_fit_finds_the_truth_of_both_simulations() {
    for (design, terms) in [
        ("--n 30 --games 2000", "log(payroll),squad_age,region,kit_hue --advantage --neutral neutral"),
        ("--design paper --n 40 --d 2 --games 200", "x1,x2"),
    ] {
        let desk = Desk::new();
        desk.out(&format!("simulate {design} --out ."));
        let (truth, fit) = (
            desk.json(&format!("simulate {design}")),
            desk.json(&format!("fit comparisons.csv --items items.csv --covariates {terms}")),
        );
        for (table, fitted, key, value, estimate, se) in [
            ("coefficients", "coefficients", "name", "value", "estimate", "se"),
            ("truth", "items", "id", "intrinsic", "intrinsic", "intrinsic_se"),
        ] {
            for row in truth[table].as_array().unwrap() {
                let found = fit[fitted].as_array().unwrap().iter().find(|found| found[key] == row[key]).unwrap();
                assert!(
                    (found[estimate].as_f64().unwrap() - row[value].as_f64().unwrap()).abs()
                        < 4.0 * found[se].as_f64().unwrap(),
                    "{row}: {found}"
                );
            }
        }
    }
}
