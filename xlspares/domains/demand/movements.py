"""Which lines of a movement list are demand: issues count, reversals undo them, and all else is left out."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlspares.cautions import Grave, Minor
from xlspares.domains.demand import directions
from xlspares.domains.demand.directions import RETURNS_AT_MOST, leave_out_transfers
from xlspares.domains.demand.fields import CANCELLED, MOVEMENT_TYPE, PART, QUANTITY, STATUS
from xlspares.domains.demand.kinds import SAP_CODE, LineKinds, kind_of, listed, type_key
from xlspares.domains.demand.names import parts_with_several
from xlspares.domains.demand.quantities import less_returned, quantity_column, returned_column
from xlspares.domains.demand.routes import Routes, kinds_by_one_end, lone_end, route_columns
from xlspares.errors import InputError
from xlspares.models.arrays import Flags, Floats
from xlspares.report.formats import counted
from xlspares.tables.content import names_things
from xlspares.tables.layout.names import has_words
from xlspares.tables.table import Table

_VOID = re.compile(r"(?i)cancel|draft|void|delet|storniert|anulad|annul")
_PENDING = re.compile(r"(?i)new|waiting.*|(partially[ _])?available|assigned|confirmed|ready")
_WRITTEN_DOWN = re.compile(r"(?i)negative adj|adj\w* out")
_DOCUMENT_NUMBER = re.compile(r"/\d{3}")
_YES = {"x", "y", "yes", "true", "1", "ja", "oui", "si", "sí"}
_MOST_TYPES_NOTED, _FEW_ISSUES = 100, 0.05
_SETTLE = "A column of movement types would settle it."


def leave_out_void_lines(table: Table) -> None:
    for field, is_void in (STATUS, _VOID.search), (CANCELLED, lambda text: text.casefold() in _YES):
        if header := table.find(field):
            codes, texts = table.categories(header)
            table.leave_out(np.array([*(bool(is_void(text)) for text in texts), False])[codes], "Cancelled or a draft")
            if "done" in map(str.casefold, texts):
                pending = np.array([*(bool(_PENDING.fullmatch(text)) for text in texts), False])[codes]
                table.leave_out(pending, "Not yet done", expected=True)


def find_movement_columns(table: Table) -> None:
    """Those that say what kind of movement a line is. The ones with few meanings are found first."""
    for field in STATUS, CANCELLED:
        table.find(field)
    if not _all_are_issues(table):
        ends = route_columns(table)
        directions.mark_column(table)
        if not type_column(table) and not ends and not directions.mark_column(table, by_cells=True):
            lone_end(table)
    if quantity := table.taken.get(QUANTITY.name):
        directions.received_column(table, quantity)
        returned_column(table)


def _all_are_issues(table: Table) -> bool:
    return table.is_named(MOVEMENT_TYPE) and not table.find(MOVEMENT_TYPE)


def type_column(table: Table) -> str | None:
    """By its header, or else by its cells: nearly all are known types, with issues and other kinds among them."""
    if table.is_named(MOVEMENT_TYPE):
        return table.find(MOVEMENT_TYPE)
    if found := table.taken.get(MOVEMENT_TYPE.name):
        return found
    headed = [header for header in table.candidates(MOVEMENT_TYPE) if not _numbers_the_lines(table, header)]
    for header in dict.fromkeys([*headed, *table.headers]):
        if header not in headed and (header in table.roles or header in table.passed_over):
            continue
        content = table.content(header)
        kinds = [kind_of(level) for level in content.levels[:200]]
        if header in headed and ("issue" in kinds or "either" in kinds):
            return table.take(header, MOVEMENT_TYPE)
        coded = {"261", "201"} & set(content.levels) and "101" in content.levels and len(content.levels) <= 20
        wordy = coded or (np.isnan(content.low) and content.kind != "description")
        if wordy and "issue" in kinds and len(set(kinds) - {None}) > 1 and kinds.count(None) <= len(kinds) / 4:
            return table.take(header, MOVEMENT_TYPE)
    filled = [one for one in headed if table.content(one).kind != "blank" and not _is_an_id(one)]
    filled = filled or [header for header in table.headers if _tells_receipts(table, header)]
    return table.take(filled[0], MOVEMENT_TYPE) if filled else None


def _is_an_id(header: str) -> bool:
    return names_things(header) and not has_words(header, ("type", "code"))


def _numbers_the_lines(table: Table, header: str) -> bool:
    """Transaction 261 is no SAP code. The column is passed over."""
    content = table.content(header)
    if is_number := content.whole and (_is_an_id(header) or len(content.levels) > _MOST_TYPES_NOTED):
        table.pass_over(header, "it numbers the lines")
    return is_number


def _tells_receipts(table: Table, header: str) -> bool:
    """A plain 'Type' with some receipts among words that are not known, and that differs within a part."""
    if header.casefold() not in ("type", "action", "event") or header in (*table.roles, *table.passed_over):
        return False
    parts, (codes, names) = table.peek_categories(table.taken.get(PART.name, header))[0], table.peek_categories(header)
    return "other" in map(kind_of, names[:_MOST_TYPES_NOTED]) and parts_with_several(parts + 1, codes) > 0


def signed_demand(
    table: Table, quantities: Floats, issue_types: Sequence[str] = (), store: str | None = None
) -> Floats:
    """Above 0 for an issue and below for a reversal. Other lines are left out of the table.

    `issue_types` takes the place of the known types of issue. Known reversals still count. In a list without types it
    names the places where parts are used, or the mark of an issue. `store` picks one by the lines' routes.
    """
    return less_returned(table, _demand(table, quantities, issue_types, store))


def _demand(table: Table, quantities: Floats, issue_types: Sequence[str], store: str | None) -> Floats:
    kinds = _line_kinds(table, issue_types, store)
    mark = None if _all_are_issues(table) else directions.mark_column(table)
    inward, end = None, None if kinds or mark or _all_are_issues(table) else lone_end(table)
    if mark:
        quantities, inward = directions.by_mark(table, mark, quantities, () if kinds else issue_types)
    elif issue_types and not kinds and not end:
        raise table.missing(MOVEMENT_TYPE)
    elif received := directions.received_column(table, quantity_column(table)):
        quantities, inward = directions.by_columns(table, received, quantities)
    if end and (issue_types or (inward is None and not _has_receipts_by_sign(quantities[table.kept]))):
        kinds = kinds_by_one_end(table, end, issue_types)
    if kinds:
        return _by_kind(table, kinds, quantities if inward is None else -quantities, bool(issue_types))
    if inward is None:
        return _by_sign(table, quantities)
    if mark:
        table.leave_out(table.categories(mark)[0] < 0, f"No mark in '{mark}'")
    if mark and not issue_types:
        directions.ask_which_mark(table, mark, quantities, inward)
    if not directions.are_returns(issue_types):
        _leave_out_inward(table, quantities, inward, mark)
    return quantities


def _line_kinds(table: Table, issue_types: Sequence[str], store: str | None) -> LineKinds | None:
    """By route or by type. Types come first, but Odoo's are only a document's number or kind."""
    header, ends = type_column(table), [] if _all_are_issues(table) else route_columns(table)
    if ends:
        routes = Routes(table, ends, issue_types)
        if (
            routes.has_places(issue_types)
            and "issue" in routes.kinds.kinds
            and not (header and _are_plain(table, header))
        ):
            if header:
                table.pass_over(header, f"'{ends[0]}' and '{ends[1]}' say what each line is")
            return routes.use(store)
        if not header and not directions.mark_column(table):
            if issue_types or not (routes.kinds.codes[table.kept] < 0).any():
                raise routes.question()
            table.leave_out(routes.kinds.codes >= 0, "Not an issue: it has a route", expected=True)
    if not header:
        return None
    codes, names = table.categories(header)
    return LineKinds(header, codes, names, _kinds(table, header, names, issue_types))


def _are_plain(table: Table, header: str) -> bool:
    types = table.content(header).levels[:_MOST_TYPES_NOTED]
    is_odoo = has_words(header, ("operation type", "picking type")) or any(map(_DOCUMENT_NUMBER.search, types))
    return table.is_named(MOVEMENT_TYPE) or ("issue" in map(kind_of, types) and not is_odoo)


def _by_kind(table: Table, types: LineKinds, quantities: Floats, chosen: bool) -> Floats:
    codes, names, lines = types.codes, types.names, table.kept.sum()
    table.leave_out(codes < 0, "No movement type")
    if not (quantities < 0).any():  # Nothing tells which way a line goes.
        unsigned = "issue" if chosen else None
        types = replace(types, kinds=[unsigned if kind == "either" else kind for kind in types.kinds])
    kinds = types.kinds
    counts = np.bincount(codes[table.kept], minlength=len(names))
    if "issue" not in kinds and "either" not in kinds:
        raise InputError(
            f"In {table.source}, no type in column '{types.header}' is known as an issue: {listed(names)}. Give those "
            "that are as the Issue types setting (--issue-types). If every line is one, "
            f"{table.how_to_name(MOVEMENT_TYPE, None)}."
        )
    unknown = [code for code, kind in enumerate(kinds) if kind is None and counts[code]]
    if unknown and not chosen:
        table.cautions.append(
            Grave(
                f"{counts[unknown].sum():,} lines are left out because their type is not known: "
                f"{listed([names[code] for code in unknown])}. If any are issues, list every type of issue, or every "
                "place where parts are used, in the Issue types setting (--issue-types)."
            )
        )
    issue, reversal, either = types.lines("issue"), types.lines("reversal"), types.lines("either")
    if len(names) <= _MOST_TYPES_NOTED:
        words = {"issue": "issue", "reversal": "reversal", "either": "what goes out, less transfers"}
        for code in (code for code, kind in enumerate(kinds) if kind not in words):
            table.leave_out(codes == code, f"Not an issue: {names[code]}", expected=True)
        taken = (f"{name} ({words[kind]})" for name, kind in zip(names, kinds, strict=True) if kind in words)
        table.notes.append(f"Demand is these movements: {', '.join(taken)}.")
    else:
        table.notes.append(f"Demand is the issues by column '{types.header}', less their reversals.")
    table.leave_out(~(issue | reversal | either), "Not an issue", expected=True)
    if either.any():
        leave_out_transfers(table, quantities, either)
        table.leave_out(either & (quantities > 0), "Into the store", expected=True)
    if not chosen:
        _warn_of_few_issues(table, types, counts, lines)
    sign = -1 if np.nansum(np.sign(quantities[(issue | either) & table.kept])) < 0 else 1
    if sign < 0:  # Where what leaves the store is negative, a negative return goes to a supplier.
        table.leave_out(reversal & (quantities < 0), "A return out of the store")
    return np.where(reversal, -np.abs(quantities), sign * quantities)


def _warn_of_few_issues(table: Table, types: LineKinds, counts: np.ndarray, lines: int) -> None:
    if table.kept.sum() < _FEW_ISSUES * lines:
        table.cautions.append(
            Grave(
                f"Only {table.kept.sum():,} of {lines:,} lines are issues by column '{types.header}'. If that is no "
                f"movement type, {table.how_to_name(MOVEMENT_TYPE, None)}."
            )
        )
    for name, count in zip(types.names[:_MOST_TYPES_NOTED], counts.tolist(), strict=False):
        if _WRITTEN_DOWN.match(name) and count > table.kept.sum() / 4:
            table.cautions.append(
                f"'{name}' is taken as a correction of stock, and left out, but has {counted(count, 'line')}. If your "
                "store books its issues so, list every type of issue in the Issue types setting (--issue-types)."
            )


def _leave_out_inward(table: Table, taken: Floats, inward: Flags, mark: str | None) -> None:
    leave_out_transfers(table, taken, np.ones(len(table), bool))
    if mark and inward.any():
        codes, marks = table.categories(mark)
        outward = listed([f"'{marks[code]}'" for code in np.unique(codes[~inward & (codes >= 0)])])
        table.cautions.append(
            f"Lines marked {outward} in '{mark}' are taken as issues, scrap and stock losses among them. The others "
            f"are left out as receipts, and so are any returns. {_SETTLE}"
        )
    else:
        table.notes.append("Every line that goes out is taken as an issue.")
    table.leave_out(inward, "Into the store", expected=True)


def _kinds(table: Table, header: str, types: list[str], issue_types: Sequence[str]) -> list[str | None]:
    kinds = [kind_of(name) for name in types]
    if not issue_types:
        return kinds
    keys = [{type_key(name), type_key(name.split()[0])} for name in types]
    if absent := [name for name in issue_types if not any(type_key(name) in spellings for spellings in keys)]:
        raise InputError(f"In {table.source}, column '{header}' has no type '{absent[0]}'. It has: {listed(types)}.")
    chosen = set(map(type_key, issue_types))
    # In SAP a code's reversal is the next one up, also among a company's own codes such as Z61.
    undoing = {re.sub(r"\d\d$", lambda end: f"{int(end[0]) + 1:02}", code) for code in chosen if len(code) == 3}
    return [
        "reversal"
        if (spellings & undoing and not spellings & chosen)
        or (kind == "reversal" and (spellings & chosen or not SAP_CODE.match(name)))
        else ("either" if kind == "either" else "issue")
        if spellings & chosen
        else "other"
        for name, spellings, kind in zip(types, keys, kinds, strict=True)
    ]


def _has_receipts_by_sign(quantities: Floats) -> bool:
    """Whether lines of both signs are too many for either to be mere returns."""
    less, more = sorted([quantities[quantities > 0].sum(), -quantities[quantities < 0].sum()])
    return bool(less > RETURNS_AT_MOST * more or (less and (quantities < 0).mean() > 0.5))


def _by_sign(table: Table, quantities: Floats) -> Floats:
    """With no types, a stock ledger is told from a list of issues by its negative lines."""
    leave_out_transfers(table, quantities, np.ones(len(table), bool), warn=False)
    kept = quantities[table.kept]
    added, taken = kept[kept > 0].sum(), -kept[kept < 0].sum()
    if not added or not taken:
        table.notes.append("Every line is taken as an issue.")
        return np.abs(quantities)
    mostly_negative = (kept < 0).sum() >= (kept > 0).sum()
    if added <= RETURNS_AT_MOST * taken:
        table.cautions.append(f"Negative lines are taken as issues, and positive ones as returns of them. {_SETTLE}")
        return -quantities
    if not mostly_negative and taken <= 2 * RETURNS_AT_MOST * added:
        text = "Positive lines are taken as issues, and negative ones as returns of them."
        table.cautions.append(Minor(text) if taken <= RETURNS_AT_MOST * added else Grave(f"{text} {_SETTLE}"))
        return quantities
    table.cautions.append(
        Grave(f"Negative lines are taken as issues, and positive ones are left out as receipts. {_SETTLE}")
    )
    table.leave_out(quantities > 0, "Taken as a receipt", expected=True)
    return -quantities
