//! The real program in a pseudo-terminal.

use crate::support::*;
use portable_pty::{CommandBuilder, MasterPty, PtySize, native_pty_system};
use std::io::{Read, Write};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

/// Only a hang waits this long.
const PATIENCE: Duration = Duration::from_secs(60);
const READY: &str = "undecided ·";

struct Terminal {
    master: Box<dyn MasterPty + Send>,
    reader: Box<dyn Read + Send>,
    writer: Box<dyn Write + Send>,
    screen: vt100::Parser,
    raw: Vec<u8>,
    _watchdog: Sender<()>,
}

impl Terminal {
    /// Runs a shell script in which `explore` is the program. It then prints the status, and
    /// whether the terminal's settings are as they were.
    fn run(desk: &Desk, script: &str) -> Self {
        let pair = native_pty_system().openpty(PtySize { rows: 24, cols: 80, ..PtySize::default() }).unwrap();
        let mut command = CommandBuilder::new("sh");
        let explore = r#"explore() { sh -c 'echo $$ > pid; exec "$0" "$@"' "$0" "$@"; }"#;
        let script = format!(
            r#"{explore}; before=$(stty -g); {script}; status=$?
            [ "$before" = "$(stty -g)" ] && echo "status $status, as before"; echo "the end""#
        );
        command.args(["-c", &script, env!("CARGO_BIN_EXE_carerank")]);
        command.cwd(desk.0.path());
        command.env("TERM", "xterm-256color");
        command.env_remove("NO_COLOR");
        let mut shell = pair.slave.spawn_command(command).unwrap();
        let (watchdog, ended) = channel();
        std::thread::spawn(move || {
            if ended.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                shell.kill().unwrap();
            }
            shell.wait()
        });
        let (reader, writer) = (pair.master.try_clone_reader().unwrap(), pair.master.take_writer().unwrap());
        Self {
            master: pair.master,
            reader,
            writer,
            screen: vt100::Parser::default(),
            raw: Vec::new(),
            _watchdog: watchdog,
        }
    }

    #[track_caller]
    fn until(&mut self, holds: impl Fn(&vt100::Screen) -> bool) -> &mut Self {
        while !holds(self.screen.screen()) {
            let mut bytes = [0; 4096];
            let count = self.reader.read(&mut bytes).unwrap_or(0);
            assert!(count > 0, "the terminal closed on:\n{}", self.screen.screen().contents());
            self.screen.process(&bytes[..count]);
            self.raw.extend(&bytes[..count]);
        }
        self
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Self {
        self.until(|screen| screen.contents().contains(text))
    }

    fn press(&mut self, keys: &str) -> &mut Self {
        self.writer.write_all(keys.as_bytes()).unwrap();
        self
    }

    #[track_caller]
    fn ends_clean(&mut self, status: i32) {
        let screen = self.shows("the end").screen.screen();
        mentions(&screen.contents(), &[&format!("status {status}, as before")]);
        assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
        assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
    }

    fn sent(&self, sequence: &str) -> bool {
        String::from_utf8_lossy(&self.raw).contains(sequence)
    }
}

fn pid(desk: &Desk) -> String {
    std::fs::read_to_string(desk.0.path().join("pid")).unwrap().trim().to_owned()
}

fn signal(desk: &Desk, name: &str) {
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &format!("kill -{name} {}", pid(desk))])
            .status()
            .unwrap()
            .success()
    );
}

#[track_caller]
fn eventually(holds: impl Fn() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < PATIENCE);
        std::thread::sleep(Duration::from_millis(20));
    }
}

#[test]
fn a_session_toggles_finds_changes_k_copies_and_quits_clean() {
    let desk = Desk::new();
    let mut terminal = Terminal::run(&desk, "explore");
    terminal.shows(READY).press("l").shows("[x] log(payroll)").shows("p new");
    terminal.press("/fenmere\r").shows("Fenmere: undecided").press("+").shows("top 11").press("y").shows("(copied)");
    // "carerank fit @demo" in base 64.
    assert!(terminal.sent("\x1b]52;c;Y2FyZXJhbmsgZml0I"));
    terminal.press("q").ends_clean(0);
}

#[test]
fn a_click_toggles_unless_the_mouse_is_left_alone() {
    let desk = Desk::new();
    Terminal::run(&desk, "explore")
        .shows(READY)
        .press("\x1b[<0;4;5M")
        .shows("[x] squad_age")
        .press("\x03")
        .ends_clean(0);
    let mut terminal = Terminal::run(&desk, "NO_COLOR=1 explore --no-mouse");
    terminal.shows(READY).press("q").ends_clean(0);
    assert!(!terminal.sent("\x1b[?1000h") && !terminal.sent("38;5;"));
}

#[test]
fn a_resize_redraws() {
    let desk = Desk::new();
    let mut terminal = Terminal::run(&desk, "explore");
    terminal.shows(READY).screen.screen_mut().set_size(40.try_into().unwrap(), 160.try_into().unwrap());
    terminal.master.resize(PtySize { rows: 40, cols: 160, ..PtySize::default() }).unwrap();
    terminal.shows("from, to").press("q").ends_clean(0);
}

#[test]
fn an_error_is_printed_on_a_restored_terminal() {
    let desk = Desk::new();
    Terminal::run(&desk, "explore absent.csv").shows("absent.csv: no such file").ends_clean(1);
}

#[test]
fn sigterm_restores_the_terminal() {
    let desk = Desk::new();
    let mut terminal = Terminal::run(&desk, "explore");
    terminal.shows(READY);
    signal(&desk, "TERM");
    terminal.ends_clean(143);
}

#[test]
fn ctrl_z_stops_a_wrapper_too_and_fg_brings_both_back() {
    let desk = Desk::new();
    let script = r#"set -m; sh -c '"$0"; exit $?' "$0"; echo "a prompt"; read line; fg"#;
    let mut terminal = Terminal::run(&desk, script);
    terminal.shows(READY).press("\x1a").shows("a prompt");
    assert!(!terminal.screen.screen().alternate_screen());
    terminal.press("\r").shows(READY).press("q").ends_clean(0);
}

#[test]
fn ctrl_z_with_no_shell_to_return_to_goes_on() {
    let desk = Desk::new();
    Terminal::run(&desk, "explore").shows(READY).press("\x1a+").shows("top 11").press("q").ends_clean(0);
}

#[cfg(target_os = "linux")]
#[test]
fn a_suspended_explorer_can_be_killed() {
    let desk = Desk::new();
    let mut terminal = Terminal::run(&desk, r#"set -m; explore; echo "a prompt"; read line"#);
    terminal.shows(READY).press("\x1a").shows("a prompt");
    signal(&desk, "TERM");
    signal(&desk, "CONT");
    eventually(|| {
        std::fs::read_to_string(format!("/proc/{}/stat", pid(&desk))).map_or(true, |state| state.contains(") Z "))
    });
    terminal.press("\r").ends_clean(0);
}

#[test]
fn raw_mode_returns_after_a_stop_from_outside() {
    let desk = Desk::new();
    let mut terminal =
        Terminal::run(&desk, r#"set -m; explore; stty "$before"; printf '\033[2Ja prompt'; read line; fg"#);
    terminal.shows(READY);
    signal(&desk, "STOP");
    terminal.shows("a prompt").press("\r").shows(READY).press("+").shows("top 11").press("q").ends_clean(0);
}

#[test]
fn piped_input_opens_in_the_explorer_and_survives_a_reload() {
    let desk = Desk::new();
    desk.file("games.csv", results("Ash>Elm Elm>Oak Oak>Ash Ash>Oak"));
    Terminal::run(&desk, "cat games.csv | explore -")
        .shows("standard input · 3 items")
        .press("R")
        .shows("Read the files again")
        .press("q")
        .ends_clean(0);
}

#[cfg(target_os = "linux")]
#[test]
fn the_process_ends_with_its_terminal_even_if_no_signal_says_so() {
    for script in ["explore", "setsid -w sh -c 'echo $$ > pid; exec \"$0\"' \"$0\""] {
        let desk = Desk::new();
        Terminal::run(&desk, script).shows(READY);
        eventually(|| {
            std::fs::read_to_string(format!("/proc/{}/stat", pid(&desk))).map_or(true, |state| state.contains(") Z "))
        });
    }
}

#[cfg(target_os = "linux")]
#[test]
fn idle_it_neither_draws_nor_wakes() {
    let desk = Desk::new();
    let mut terminal = Terminal::run(&desk, "explore");
    terminal.shows(READY);
    let activity = || {
        let threads = std::fs::read_dir(format!("/proc/{}/task", pid(&desk))).unwrap().flatten();
        let states: String = threads.flat_map(|thread| std::fs::read_to_string(thread.path().join("status"))).collect();
        states.lines().filter(|line| line.contains("ctxt_switches") || line.starts_with("State")).collect::<String>()
    };
    eventually(|| {
        let before = activity();
        std::thread::sleep(Duration::from_secs(1));
        before == activity() && !before.contains("running")
    });
    terminal.press("q").ends_clean(0);
}

#[test]
fn a_growing_file_is_followed_through_half_lines_failures_and_replacement() {
    let desk = Desk::new();
    let path = desk.file("games.csv", "winner,loser\n");
    let append =
        |text: &str| std::fs::File::options().append(true).open(&path).unwrap().write_all(text.as_bytes()).unwrap();
    let rounds =
        "Ash,Birch\nAsh,Cedar\nBirch,Cedar\nAsh,Birch\nAsh,Cedar\nBirch,Cedar\nCedar,Ash\nBirch,Ash\nCedar,Birch\n";
    let mut terminal = Terminal::run(&desk, "explore games.csv --follow");
    terminal.shows("Waiting for the files");
    append(&rounds.repeat(3));
    terminal.shows("27 comparisons").shows("anytime · following").shows(READY).press("G]").shows("99%");
    append(&("Cedar,Ash\nCedar,Birch\n".repeat(20) + "Ash,Ce"));
    terminal.shows("67 comparisons").shows("▲2").shows("Cedar: undecided").shows("99%");
    append("dar\nAsh,\n");
    terminal.shows("line 70").shows("The last fit is kept").shows("67 comparisons");
    std::fs::rename(desk.file("new.csv", "winner,loser\n".to_owned() + &rounds.repeat(4)), &path).unwrap();
    terminal.shows("36 comparisons").shows("Cedar: undecided").press("q").ends_clean(0);
}

#[test]
fn a_command_answers_again_as_its_file_grows() {
    let desk = Desk::new();
    desk.file("games.csv", "a,b,wins_a,wins_b\nNew,Old,120,80\n");
    let mut terminal = Terminal::run(&desk, "explore compare games.csv New Old --follow");
    terminal.shows("cannot tell them apart");
    desk.file("games.csv", "a,b,wins_a,wins_b\nNew,Old,120,80\nNew,Old,120,80\n");
    terminal.shows("New is the stronger");
    signal(&desk, "TERM");
    terminal.ends_clean(143);
    desk.fails("fit - --follow", 2, &["only files and folders"]);
}
