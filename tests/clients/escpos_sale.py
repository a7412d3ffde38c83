"""Shows a text through python-escpos, and then prints a receipt: escpos_sale.py NODE TEXT"""

import sys

from escpos.printer import File

node, text = sys.argv[1:]
printer = File(node)
printer.linedisplay(text)
printer.set(align="center", bold=True)
printer.textln("Card 4111 1111  99.99")
printer.qr("https://example.com/receipt")
printer.cut()
printer.close()
