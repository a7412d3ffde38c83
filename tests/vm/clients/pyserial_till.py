"""Sends each line of input to the port that is named, by open, write and close, and then echoes it."""

import sys

from serial import PARITY_EVEN, SEVENBITS, Serial

for line in sys.stdin:
    with Serial(sys.argv[1], 9600, SEVENBITS, PARITY_EVEN, rtscts=True, exclusive=True) as port:
        port.dtr = True
        assert port.dsr and port.cts and port.cd
        port.write(b"\f" + line.rstrip().encode())
        port.flush()
        port.reset_output_buffer()
    print(line, end="", flush=True)
