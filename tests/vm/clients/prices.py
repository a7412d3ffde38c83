"""Has a till send prices, and prints how many reached the screen: prices.py COUNT COMMAND..."""

import subprocess
import sys

from control import screen

shown = 0
with subprocess.Popen(sys.argv[2:], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as till:
    assert till.stdin and till.stdout
    for number in range(int(sys.argv[1])):
        price = f"TOTAL {number * 7}.{number % 100:02}"
        print(price, file=till.stdin, flush=True)
        while (echo := till.stdout.readline()) != price + "\n":
            assert echo, "the till has ended"
        shown += screen() == [price, ""]
assert till.returncode == 0
print(shown)
