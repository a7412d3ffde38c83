"""Prints the median time from a write to the first byte on the line, for the pty and the serial port.

The display's port is a pty that this program makes, at the link that is named.
"""

import os
import select
import statistics
import sys
import time

NODES = ["/dev/vfd0", "/dev/ttyVFD0"]
WRITES = 200
QUIET_SECONDS = 0.02

line, port = os.openpty()
os.symlink(os.ttyname(port), sys.argv[1])


def await_quiet(seconds: float) -> None:
    assert select.select([line], [], [], 60)[0], "nothing was sent"
    while select.select([line], [], [], seconds)[0]:
        os.read(line, 4096)


await_quiet(1)
nodes = [os.open(path, os.O_WRONLY | os.O_NOCTTY) for path in NODES]
times: list[list[float]] = [[] for _ in NODES]
for number in range(WRITES * len(NODES)):
    index = number % len(NODES)
    text = b"\x1b[1;9H%d" % (number % 10)
    start = time.perf_counter()
    os.write(nodes[index], text)
    select.select([line], [], [], 60)
    times[index].append(time.perf_counter() - start)
    await_quiet(QUIET_SECONDS)
os.remove(sys.argv[1])
for path, seconds in zip(NODES, times):
    print(f"{path}: write to first byte, median of {WRITES}: {statistics.median(seconds) * 1000:.2f} ms")
