"""Shows lines through pyposdisplay, as Odoo's till does: send_text.py DRIVER NODE LINE..."""

import sys

from pyposdisplay import Driver

driver, node, *lines = sys.argv[1:]
Driver({"customer_display_device_name": node}, driver).send_text(lines)
