"""The columns of a movement list that hold what was issued, and what was given back."""

import numpy as np

from xlspares.cautions import Grave
from xlspares.domains.demand.fields import PART, QUANTITY, RETURNED, WORDS
from xlspares.domains.demand.names import parts_with_several
from xlspares.models.arrays import Floats, Ints
from xlspares.report.formats import counted
from xlspares.tables.content import names_things
from xlspares.tables.layout.names import has_words, names_currency, words_of
from xlspares.tables.rivals import agree
from xlspares.tables.table import Table

_LINES_A_PART_THAT_SHOW_A_RATE = 6


def quantity_column(table: Table) -> str:
    """Beside a quantity issued or done, a plain quantity is the one requested."""
    if found := table.taken.get(QUANTITY.name):
        return found
    headed = table.candidates(QUANTITY)
    done = (one for one in headed if has_words(one, ("issued", "done")) and table.content(one).kind != "blank")
    spoken_for = {header for role in table.naming.roles for header in table.candidates(role)}
    spoken_for |= {*headed, *table.roles, *table.passed_over}
    worded = [one for one in table.headers if one not in spoken_for and says_demand(one) and not names_things(one)]
    worded = [one for one in worded if table.content(one).suits(QUANTITY)]
    if headed or table.is_named(QUANTITY):
        header = table.require(QUANTITY, next(done, None))
        for other in worded if words_of(header) == ("quantity",) else ():
            if has_words(other, ("demand", "usage", "consumption")) and not agree(table, header, other):
                table.doubt(other, QUANTITY, f"'{header}' is taken instead.")
        return header
    if worded[1:]:
        raise table.question(QUANTITY, worded)
    return table.require(QUANTITY, next(iter(worded), None))


def says_demand(header: str) -> bool:
    return has_words(header, WORDS["says_demand"]) and not says_other(header)


def says_other(header: str) -> bool:
    """Whether it is a value, a forecast, a stock or the like."""
    return says_value(header) or has_words(header, WORDS["says_other"]) or has_words(header, WORDS["says_returned"])


def says_value(header: str) -> bool:
    return has_words(header, WORDS["says_value"]) or names_currency(header)


def warn_of_a_rate(table: Table, parts: Ints, quantities: Floats) -> None:
    """'Monthly demand' may be a part's usual rate, repeated on each of its lines."""
    header, rows = quantity_column(table), (parts >= 0) & ~np.isnan(quantities)
    if not has_words(header, ("monthly", "weekly", "daily", "per")) or table.is_named(QUANTITY):
        return
    many = rows.sum() >= _LINES_A_PART_THAT_SHOW_A_RATE * (parts.max() + 1)
    if many and not parts_with_several(parts[rows], np.unique(quantities[rows], return_inverse=True)[1]):
        table.cautions.append(
            Grave(
                f"'{header}' never changes within a part, yet is taken as what each line issued. If it is an average, "
                "the levels are too low: give what was really issued."
            )
        )


def returned_column(table: Table) -> str | None:
    found = [
        one for one in table.candidates(RETURNED) if table.content(one).suits(RETURNED) or table.is_named(RETURNED)
    ]
    if found and has_words(quantity := quantity_column(table), ["net"]) and not table.is_named(RETURNED):
        table.pass_over(found[0], f"'{quantity}' is net of it")
        return None
    return table.take(found[0], RETURNED) if found else None


def less_returned(table: Table, demand: Floats) -> Floats:
    """Maximo writes a return twice, on its issue and as a line. So a part with such lines goes by those alone."""
    if not (header := returned_column(table)):
        return demand
    returned = np.abs(table.numbers(header, RETURNED.rule)) * table.kept
    parts = table.peek_categories(table.taken[PART.name])[0]
    has_lines = np.isin(parts, parts[(demand < 0) & table.kept & (parts >= 0)])
    twice = has_lines & (returned > 0) & (np.abs(demand) > 0)
    counts = (returned > 0) & ~twice
    if counts.any():
        table.notes.append(f"'{header}' is taken off the issues, in {counted(counts.sum(), 'line')}.")
    if twice.any():
        table.notes.append(f"'{header}' is not taken off for parts whose returns are lines of their own.")
    return np.where(counts, np.nan_to_num(demand) - returned, demand)
