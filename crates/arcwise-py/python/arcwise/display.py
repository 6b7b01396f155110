"""Tables for notebooks. Names are the user's, so every cell is escaped."""

import html
from collections.abc import Iterable, Mapping, Sequence

MOST_ROWS = 50


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Give an HTML table, cut after `MOST_ROWS`, or nothing if there is no row."""
    listed = list(rows)
    body = [_row("td", row) for row in listed[:MOST_ROWS]]
    if len(listed) > MOST_ROWS:
        body.append(f'<tr><td colspan="{len(header)}">and {len(listed) - MOST_ROWS} more</td></tr>')
    return f"<table><thead>{_row('th', header)}</thead><tbody>{''.join(body)}</tbody></table>" if body else ""


def summary(figures: Mapping[str, object]) -> str:
    """Give a table of one row, without the figures that are `None`."""
    known = {name: figure for name, figure in figures.items() if figure is not None}
    return table(list(known), [list(known.values())])


def _row(tag: str, cells: Sequence[object]) -> str:
    return "<tr>" + "".join(f"<{tag}>{html.escape(str(cell))}</{tag}>" for cell in cells) + "</tr>"
