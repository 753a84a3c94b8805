//! Takes the terminal over, and gives it back however the program ends.

use super::{Event, Look};
use crate::input::table::panic_is_contained;
use crossterm::clipboard::CopyToClipboard;
use crossterm::event::{self, DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture};
use crossterm::terminal::{
    Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode,
};
use crossterm::{cursor, execute};
use ratatui::backend::CrosstermBackend;
use ratatui::{Frame, Terminal};
use std::io::{self, BufWriter, IsTerminal, Stdout, stdout};
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;

const HANG_UP: i32 = 1;
static IS_TAKEN: AtomicBool = AtomicBool::new(false);

/// Whether there is a screen to draw on and a keyboard to read.
pub fn has_terminal() -> bool {
    let has_keyboard = io::stdin().is_terminal() || cfg!(windows) || std::fs::File::open("/dev/tty").is_ok();
    stdout().is_terminal() && has_keyboard && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

fn take(look: Look) -> io::Result<()> {
    enable_raw_mode()?;
    IS_TAKEN.store(true, Ordering::SeqCst);
    execute!(stdout(), EnterAlternateScreen, Clear(ClearType::All))?;
    // A terminal without these still has its keys.
    let _ = execute!(stdout(), EnableBracketedPaste);
    if look.mouse {
        let _ = execute!(stdout(), EnableMouseCapture);
    }
    Ok(())
}

/// Errors are passed over: the terminal may be gone, and each step is worth trying.
fn give_back() {
    if IS_TAKEN.swap(false, Ordering::SeqCst) {
        let _ = execute!(stdout(), DisableMouseCapture);
        let _ = execute!(stdout(), DisableBracketedPaste);
        let _ = execute!(stdout(), LeaveAlternateScreen, cursor::Show);
        let _ = disable_raw_mode();
    }
}

/// ratatui's own drop reports a failure on standard error, which panics once the terminal is gone.
type Screen = ManuallyDrop<Terminal<CrosstermBackend<BufWriter<Stdout>>>>;

fn screen() -> io::Result<Screen> {
    Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(1 << 16, stdout()))).map(ManuallyDrop::new)
}

pub struct Session {
    screen: Screen,
    look: Look,
}

impl Session {
    pub fn open(look: Look, events: &Sender<Event>) -> io::Result<Self> {
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if !panic_is_contained() {
                // The lock keeps the main thread from drawing over the report of a worker's panic.
                let _screen = stdout().lock();
                give_back();
                report(panic);
                std::process::exit(101);
            }
        }));
        #[cfg(unix)]
        unix::watch(events)?;
        let session = Self { screen: screen()?, look };
        take(look)?;
        let events = events.clone();
        std::thread::spawn(move || {
            while let Ok(event) = event::read() {
                // A pointer that only moves changes nothing, so it draws nothing.
                let is_idle =
                    matches!(event, event::Event::Mouse(event::MouseEvent { kind: event::MouseEventKind::Moved, .. }));
                if !is_idle && events.send(Event::Terminal(event)).is_err() {
                    return;
                }
            }
            let _ = events.send(Event::End(HANG_UP));
        });
        Ok(session)
    }

    pub fn draw(&mut self, render: impl FnOnce(&mut Frame)) -> io::Result<()> {
        self.screen.draw(render).map(drop)
    }

    /// Asks the terminal to put text on the clipboard (OSC 52). One that cannot still shows the text.
    pub fn copy(&mut self, text: &str) {
        let _ = execute!(stdout(), CopyToClipboard::to_clipboard_from(text));
    }

    pub fn change_look(&mut self, look: Look) -> io::Result<()> {
        give_back();
        self.look = look;
        self.resume()
    }

    /// Stops as Ctrl-Z would, and draws everything afresh when continued.
    pub fn suspend(&mut self) -> io::Result<()> {
        give_back();
        #[cfg(unix)]
        unix::stop()?;
        self.resume()
    }

    /// While the program was stopped, a shell may have changed the terminal's settings.
    pub fn resume(&mut self) -> io::Result<()> {
        #[cfg(unix)]
        unix::let_signals_land();
        // crossterm would otherwise take raw mode to be on still.
        disable_raw_mode()?;
        take(self.look)?;
        drop(ManuallyDrop::into_inner(std::mem::replace(&mut self.screen, screen()?)));
        Ok(())
    }

    /// Ends with the status that a shell gives a program killed by this signal.
    pub fn end_by(&mut self, signal: i32) -> ! {
        give_back();
        std::process::exit(128 + signal)
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        give_back();
    }
}

#[cfg(unix)]
mod unix {
    use super::{Event, HANG_UP, Sender, io};
    use rustix::event::{PollFd, PollFlags, poll};
    use rustix::process::{Signal, getpgrp, getsid, kill_current_process_group};
    use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};

    fn is_in_background() -> bool {
        rustix::termios::tcgetpgrp(io::stdout()).is_ok_and(|group| group != getpgrp())
    }

    /// `kill %1` continues a job so that it can end. Touching the terminal first would stop it again.
    pub fn let_signals_land() {
        if is_in_background() {
            std::thread::sleep(std::time::Duration::from_millis(300));
        }
    }

    pub fn watch(events: &Sender<Event>) -> io::Result<()> {
        let mut signals = signal_hook::iterator::Signals::new([SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP])?;
        let (on_signal, on_hang_up) = (events.clone(), events.clone());
        std::thread::spawn(move || {
            signals.forever().try_for_each(|signal| {
                on_signal.send(match signal {
                    SIGTSTP => Event::Suspend,
                    SIGCONT => Event::Resume,
                    // The terminal is the shell's, so there is nothing to give back.
                    _ if is_in_background() => std::process::exit(128 + signal),
                    _ => Event::End(signal),
                })
            })
        });
        // A terminal can go without SIGHUP reaching us, and reading keys from it then spins.
        std::thread::spawn(move || {
            let screen = io::stdout();
            let mut watched = [PollFd::new(&screen, PollFlags::empty())];
            while poll(&mut watched, None) == Err(rustix::io::Errno::INTR) {}
            if watched[0].revents().intersects(PollFlags::HUP | PollFlags::ERR) {
                let _ = on_hang_up.send(Event::End(HANG_UP));
            }
        });
        Ok(())
    }

    /// Stops the whole job, wrapper scripts too. In the session leader's own group no shell could continue it.
    pub fn stop() -> io::Result<()> {
        if getsid(None)? != getpgrp() {
            kill_current_process_group(Signal::STOP)?;
        }
        Ok(())
    }
}
