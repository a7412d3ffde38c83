"""Prints the model that an Epson display names when pyserial asks: identify.py NODE"""

import sys

from serial import PARITY_EVEN, Serial

ASK_MODEL = b"\x1f(B\x02\x000C"
HEADER_BYTES = 4

with Serial(sys.argv[1], 19200, parity=PARITY_EVEN, rtscts=True, exclusive=True, timeout=30) as port:
    port.write(ASK_MODEL)
    print(port.read_until(b"\0")[HEADER_BYTES:-1].decode())
