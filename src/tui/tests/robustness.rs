//! Nothing that a user does makes it panic, and a panic all the same leaves the terminal usable.

use super::{THREE_ON, demo, explore, file};
use crate::base::testing::seeded;
use crate::cli::headless;
use crate::tui::bindings::{BINDINGS, Key};
use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use proptest::prelude::*;

fn events() -> impl Strategy<Value = Event> {
    let key = |key: &Key| match *key {
        Key::Char(c) => KeyEvent::from(KeyCode::Char(c)),
        Key::Control(c) => KeyEvent::new(KeyCode::Char(c), KeyModifiers::CONTROL),
        Key::Named(code) => code.into(),
    };
    // Without e, which would write files.
    let keys: Vec<KeyEvent> = BINDINGS
        .iter()
        .flat_map(|binding| binding.keys)
        .map(|(bound, _)| key(bound))
        .filter(|key| key.code != KeyCode::Char('e'))
        .collect();
    let kinds = vec![MouseEventKind::ScrollUp, MouseEventKind::ScrollDown, MouseEventKind::Down(MouseButton::Left)];
    let common = vec![KeyCode::Esc, KeyCode::Enter, KeyCode::Char(' '), KeyCode::Backspace];
    let mouse = |(kind, column, row)| Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE });
    prop_oneof![
        12 => prop::sample::select(keys).prop_map(Event::Key),
        4 => prop::sample::select(common).prop_map(|code| Event::Key(code.into())),
        1 => (1..12_u16, 1..8_u16).prop_map(|(width, height)| Event::Resize(width, height)),
        1 => (1..220_u16, 1..60_u16).prop_map(|(width, height)| Event::Resize(width, height)),
        2 => (prop::sample::select(kinds), 0..100_u16, 0..30_u16).prop_map(mouse),
        1 => "[a-zé東\x1b>=0-9]{0,6}".prop_map(Event::Paste),
    ]
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    #[ignore = "a long simulation"]
    fn random_keys_and_resizes(data in 0..5_usize, steps in prop::collection::vec((events(), any::<bool>()), 150)) {
        let folder = tempfile::tempdir().unwrap();
        let items = file(&folder, "items.csv", "id,x,kind,odd\nA,0,p,1\nB,2,q,2\nC,,p,word\nD,5,p,4\nE,1,q,5\nZ,3,r,6");
        let games = [
            "a,b,winner,w\nA,B,A,1\nB,C,B,2\nC,B,C,1\nC,D,tie,0\nD,E,D,1\nE,B,E,3\nB,F,B,1",
            "winner,loser\nA,B",
            "p,q,r\nA,B,x\nB,A,y",
        ];
        let games = file(&folder, "games.csv", games[data.min(2)]);
        let arguments = match data {
            3 => vec![],
            4 => vec!["--dense-limit", "0"],
            _ => vec![games.as_str(), "--items", &items],
        };
        let mut explorer = headless(&[&arguments[..], &["--bootstrap", "60"]].concat(), 80, 24).unwrap();
        for (event, waits) in steps {
            explorer.send(&event);
            if waits {
                explorer.idle();
            }
        }
        prop_assert!(!explorer.idle().app.is_stale());
    }
}

#[test]
fn every_screen_draws_at_every_small_size() {
    let folder = tempfile::tempdir().unwrap();
    let mut screens = vec![explore(&[&file(&folder, "odd.csv", "p,q,r\nA,B,x\nB,A,y")], 80, 24)];
    for keys in ["", "2", "3", "4", "xj", "2\n", "d", "h", "v", "c", "3\n", "y", "o", "ojj\n", "w", "?", "/é東", "e"]
    {
        let mut explorer = demo();
        explorer.press(THREE_ON).idle().calmly(keys);
        screens.push(explorer);
    }
    for explorer in &mut screens {
        for (width, height) in
            (1..16).chain([49, 50, 149]).flat_map(|width| (1..9).chain([11, 12]).map(move |height| (width, height)))
        {
            assert_eq!(explorer.send(&Event::Resize(width, height)).text().lines().count(), usize::from(height));
        }
    }
}

/// Runs itself in a pseudo-terminal, where it takes the terminal and lets a job panic.
#[cfg(unix)]
#[test]
fn a_workers_panic_restores_the_terminal() {
    use crate::tui::{Look, jobs::task::Task, terminal::Session};
    const INSIDE: &str = "CARERANK_TEST_IN_TERMINAL";
    if std::env::var_os(INSIDE).is_some() {
        let (sender, _events) = std::sync::mpsc::channel();
        let _session = Session::open(Look { ascii: false, colour: true, mouse: true }, &sender).unwrap();
        let mut task = Task::<(), ()>::new(&sender);
        task.want((), |_| panic!("a fault in a job"));
        return std::thread::sleep(std::time::Duration::from_secs(60));
    }
    let pair = portable_pty::native_pty_system().openpty(Default::default()).unwrap();
    let mut command = portable_pty::CommandBuilder::new(std::env::current_exe().unwrap());
    command.args(["a_workers_panic_restores_the_terminal", "--nocapture"]);
    command.env(INSIDE, "1");
    let before = pair.master.get_termios();
    let mut child = pair.slave.spawn_command(command).unwrap();
    drop(pair.slave);
    let mut screen = vt100::Parser::default();
    std::io::copy(&mut pair.master.try_clone_reader().unwrap(), &mut screen).unwrap();
    assert_eq!((child.wait().unwrap().exit_code(), pair.master.get_termios()), (101, before));
    assert!(!screen.screen().alternate_screen() && screen.screen().contents().contains("a fault in a job"));
}
