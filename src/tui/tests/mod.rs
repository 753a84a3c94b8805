//! The explorer, driven by keys and read off the screen.

mod behaviour;
mod forecasts;
mod guidance;
mod robustness;
mod screens;
mod terms;

use super::Headless;
use crate::cli::headless;

/// The demo with log(payroll), squad_age and region on.
const THREE_ON: &str = "lj j ";

fn explore(arguments: &[&str], width: u16, height: u16) -> Headless {
    let mut explorer = headless(arguments, width, height).unwrap();
    explorer.idle();
    explorer
}

fn demo() -> Headless {
    explore(&[], 80, 24)
}

impl Headless {
    /// Lets each key's work finish before the next, as an unhurried user does.
    fn calmly(&mut self, keys: &str) -> &mut Self {
        for key in keys.chars() {
            self.press(&key.to_string()).idle();
        }
        self
    }

    /// Without what the explorer chose as it opened.
    fn plainly(&mut self) -> &mut Self {
        if self.app.can_undo() { self.calmly("u") } else { self }
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Self {
        let screen = self.text();
        // A message may wrap anywhere, as the paths in it vary.
        let unwrapped = screen.split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(screen.contains(text) || unwrapped.contains(text), "no {text:?} in\n{screen}");
        self
    }
}

fn file(folder: &tempfile::TempDir, name: &str, content: &str) -> String {
    let path = folder.path().join(name);
    std::fs::write(&path, content).unwrap();
    path.to_str().unwrap().to_owned()
}
