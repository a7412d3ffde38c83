"""Reads the screen of vfd0 through the daemon's socket."""

import json
import socket


def screen() -> list[str]:
    with socket.socket(socket.AF_UNIX) as daemon:
        daemon.connect("/run/vfd/control.sock")
        daemon.sendall(b'{"display": {"display": "vfd0", "action": "show"}}\n')
        grid = json.loads(daemon.makefile().readline())["shown"]["frame"]["grid"]
    text, width = "".join(cell["text"] for cell in grid["cells"]), grid["columns"]
    return [text[start : start + width].rstrip() for start in range(0, len(text), width)]
