"""Sends each line of input to the port that is named, by open, write and close, and then echoes it."""

import sys

from PyQt5.QtCore import QCoreApplication, QIODevice
from PyQt5.QtSerialPort import QSerialPort

application = QCoreApplication([])
for line in sys.stdin:
    port = QSerialPort(sys.argv[1])
    port.setParity(QSerialPort.OddParity)
    assert port.open(QIODevice.ReadWrite), port.errorString()
    assert port.setDataTerminalReady(True), port.errorString()
    assert port.pinoutSignals() & QSerialPort.DataSetReadySignal
    port.write(b"\f" + line.rstrip().encode())
    assert port.waitForBytesWritten(30_000), port.errorString()
    port.close()
    print(line, end="", flush=True)
