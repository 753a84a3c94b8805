"""Threads, signals, forks and the terminal."""

import fcntl
import multiprocessing
import os
import pty
import select
import signal
import struct
import subprocess
import sys
import termios
from concurrent.futures import ThreadPoolExecutor

import pytest
from conftest import DEMO, PROGRAM

import carerank

# Hours of work.
LONG_CALL = "carerank.forecast(league, among=[str(item) for item in range(5000)], runs=10_000_000, bootstrap=0)"
PATIENCE = 60


class Terminal:
    def __init__(self, *words):
        self.keyboard, screen = pty.openpty()
        fcntl.ioctl(screen, termios.TIOCSWINSZ, struct.pack("HHHH", 24, 100, 0, 0))
        self.process = subprocess.Popen(
            words, env={"TERM": "xterm"}, preexec_fn=lambda: os.login_tty(screen), close_fds=False
        )
        os.close(screen)

    def expect(self, text):
        seen = b""
        while text.encode() not in seen:
            assert select.select([self.keyboard], [], [], PATIENCE)[0], seen
            seen += os.read(self.keyboard, 65536)

    def press(self, keys):
        os.write(self.keyboard, keys.encode())


def test_the_command_opens_the_explorer():
    terminal = Terminal(PROGRAM)
    terminal.expect("Nettlecliff")
    terminal.press("q")
    terminal.expect("\x1b[?1049l")
    assert terminal.process.wait(PATIENCE) == 0


def test_a_frame_is_explored_and_python_then_has_its_keyboard_and_errors_back():
    script = f"""
import carerank, pandas, polars
games, teams = pandas.read_csv("{DEMO}/comparisons.csv"), polars.read_csv("{DEMO}/items.csv")
carerank.explore(games, teams, covariates=["squad_age"])
print("got", input("type:"))
try:
    carerank.explore(games, level=95)
except carerank.UsageError as error:
    print("refused", error)
"""
    terminal = Terminal(sys.executable, "-P", "-c", script)
    terminal.expect("Nettlecliff")
    terminal.press("y")
    terminal.expect("carerank.fit(data,")
    terminal.press("q")
    terminal.expect("type:")
    terminal.press("every key\n")
    terminal.expect("got every key\r\nrefused `level`")
    assert terminal.process.wait(PATIENCE) == 0


def test_without_a_terminal_explore_names_the_function_to_use(games):
    with pytest.raises(carerank.UsageError, match="carerank.fit"):
        carerank.explore(games)


def test_other_threads_run_during_long_work_and_ctrl_c_stops_it():
    """While the interpreter was held, the timer's thread could send no signal."""
    script = f"""
import os, signal, threading, carerank
league = {{"winner": [row % 5000 for row in range(50_000)], "loser": [row % 4999 for row in range(1, 50_001)]}}
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    {LONG_CALL}
    print("finished")
except KeyboardInterrupt:
    print("stopped, then", len(carerank.fit("@demo", auto=True).items))
"""
    output = subprocess.check_output([sys.executable, "-P", "-c", script], text=True, timeout=PATIENCE)
    assert output == "stopped, then 60\n"


def test_ctrl_c_ends_the_command():
    terminal = Terminal(PROGRAM, "fit", DEMO / "comparisons.csv", "--follow")
    terminal.expect("Nettlecliff")
    terminal.press("\x03")
    assert terminal.process.wait(PATIENCE) == -signal.SIGINT


def leader(_):
    return carerank.fit("@demo", auto=True).items.id[0]


def test_it_works_in_threads_and_after_a_fork():
    assert leader(0) == "Nettlecliff"
    with ThreadPoolExecutor(3) as threads:
        assert list(threads.map(leader, range(3))) == ["Nettlecliff"] * 3
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(leader, [0]).get(PATIENCE) == "Nettlecliff"
