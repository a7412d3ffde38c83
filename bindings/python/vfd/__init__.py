"""Customer displays on tills, through libvfd and vfdd.

import vfd

with vfd.Display() as display:
    display.show(("Milk 1L", "1.29"), ("TOTAL", "€ 1.29"))
"""

from ._display import Amount, Display, Row
from ._errors import (
    ClaimedError,
    Error,
    IllegalError,
    NoDisplayError,
    NoServiceError,
    OfflineError,
    TimedOutError,
)

__all__ = [
    "Amount",
    "ClaimedError",
    "Display",
    "Error",
    "IllegalError",
    "NoDisplayError",
    "NoServiceError",
    "OfflineError",
    "Row",
    "TimedOutError",
]
