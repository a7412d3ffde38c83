"""Edits a curses window at random.

After each refresh it prints the window's rows to standard error as JSON, and waits for a line of input.
"""

import contextlib
import curses
import json
import locale
import random
import sys

REFRESHES = 600
TEXTS = ["1", "9", " ", "1.29", "€ 4.79", "Crème", "=" * 12, "é" * 12, " " * 9, "TOTAL           1.29"]


def edit(window: curses.window, chance: random.Random) -> None:
    rows, columns = window.getmaxyx()
    # The last cells are where terminals differ most.
    window.move(chance.randrange(rows), chance.choice([0, columns - 4, columns - 1, chance.randrange(columns)]))
    text = chance.choice(TEXTS)
    window.attrset(chance.choice([0, 0, 0, curses.A_UNDERLINE, curses.A_REVERSE]))
    window.scrollok(chance.random() < 0.2)
    edits = [lambda: window.addstr(text)] * 8 + [
        lambda: window.insstr(text),
        window.delch,
        window.clrtoeol,
        window.clrtobot,
        window.insertln,
        window.deleteln,
    ]
    # curses fills the last cell, and then complains that the cursor cannot advance.
    with contextlib.suppress(curses.error):
        chance.choice(edits)()


def main() -> None:
    locale.setlocale(locale.LC_ALL, "")
    chance = random.Random(1)
    window = curses.initscr()
    window.idlok(True)
    for _ in range(REFRESHES):
        for _ in range(chance.randint(1, 3)):
            edit(window, chance)
        window.refresh()
        rows = [window.instr(row, 0).decode() for row in range(window.getmaxyx()[0])]
        print(json.dumps(rows), file=sys.stderr, flush=True)
        sys.stdin.readline()


main()
