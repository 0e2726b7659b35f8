"""Text in CSV cells, which a spreadsheet must not run as a formula."""

import csv
import io
import re
from collections.abc import Iterable

# Text that already starts with apostrophes gets one more, so that it can be told apart.
_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")


def protect(text: str) -> str:
    return "'" + text if _FORMULA.match(text) else text


def unprotect(cell: str) -> str:
    return cell.removeprefix("'") if _FORMULA.match(cell) else cell


def line(cells: Iterable[object], delimiter: str = ",") -> str:
    """One row. Text is always quoted: some spreadsheets would split it at a semicolon."""
    text = io.StringIO()
    writer = csv.writer(
        text, delimiter=delimiter, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n"
    )
    writer.writerow([protect(cell) if isinstance(cell, str) else cell for cell in cells])
    return text.getvalue()
