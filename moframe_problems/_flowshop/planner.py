"""A planner's table: a row per job, a column per machine, perhaps names and due dates."""

import re

import numpy as np
from numpy.typing import NDArray

from moframe_problems._flowshop.instance import Instance
from moframe_problems._tables.cells import is_number, key
from moframe_problems._tables.table import ID_NAMES, Column, Columns, Table
from moframe_problems._tables.text import log

_JOB_NAMES = ID_NAMES | {
    noun + suffix
    for noun in ("job", "order", "task", "part", "product", "item", "batch", "auftrag")
    for suffix in ("", "s", *ID_NAMES)
}
_DUE_NAMES = frozenset({"due", "duedate", "duedates", "duetime", "dueby", "dd", "deadline"})
HEADER_NAMES = _JOB_NAMES | _DUE_NAMES

_MACHINE_NAMES = frozenset({"machine", "machines", "station", "stage", "resource"})
_TOTALS = frozenset({"total", "totals", "grandtotal", "sum", "summe", "average", "mean"})
_NOT_A_MACHINE = re.compile(
    r"(prio|priority|weight|qty|quantity|amount|cost|price|penalty|profit|seq|sequence|sum"
    r"|(release|ready|arrival|start|end|delivery)(date|time)?|(total|due|deadline|customer).*)"
)
_UNITS = {
    spelling: unit
    for unit, short in {
        "second": "s sec secs",
        "minute": "min mins",
        "hour": "h hr hrs",
        "day": "d",
    }.items()
    for spelling in (unit, f"{unit}s", *short.split())
}


def read_plan(
    table: Table,
    *,
    job: Column | None,
    due: Column | None,
    ignore: Columns | None,
    keep: Columns | None,
) -> Instance:
    """Give each column its role. Those without another are machines, in the order of the file."""
    columns = table.columns(job=job, due=due, ignore=ignore, keep=keep)
    given = table.find("job", job) + table.find("due", due) + table.find("keep", keep)
    free = [column for column in columns if column not in given]
    dues = table.find("due", due) or table.named(free, _DUE_NAMES)
    if len(dues) > 1:
        raise ValueError(
            f"the due dates could be {' or '.join(map(table.mention, dues))}; "
            f"name them, as in {table.option('due', dues[0])}"
        )
    free = [column for column in free if column not in dues]
    jobs = table.find("job", job) or _job_column(table, free)
    if jobs and job is None and key(table.names[jobs[0]]) in _MACHINE_NAMES:
        raise ValueError(
            f"{table.mention(jobs[0])} suggests a row per machine, but each job needs a row; "
            f"transpose the table, or say {table.option('job', jobs[0])} if these are jobs"
        )
    machines = table.without_remarks([c for c in columns if c not in jobs + dues], given)
    if not machines:
        raise ValueError(
            "no column of processing times is left; if the columns were not told apart, "
            "name the delimiter, as in `delimiter=';'`"
        )
    for column in machines:
        if column in free:
            _check_machine(table, column, may_name_jobs=not jobs and column == machines[0])
    _check_units(table, machines + dues)
    job_names = _job_names(table, jobs[0]) if jobs else None
    for row in table.rows if dues else ():
        if re.match(r"\d+[-/.:]\w+[-/.:]\d|\d+:\d", row.cells[dues[0]]):
            raise table.bad_cell(
                row, dues[0], "is not a number; give the time from the start, in the machines' unit"
            )
    values = table.numbers(machines + dues, missing=False)
    times = values[:, : len(machines)]
    for row, machine in np.argwhere(times < 0)[:1]:
        raise table.bad_cell(table.rows[row], machines[machine], "is a negative time")
    if not dues:
        _check_for_due_dates(table, times, machines, free)
    return Instance(
        times=times,
        due_dates=values[:, -1] if dues else None,
        job_names=job_names,
        machine_names=[table.name(column) for column in machines] if any(table.names) else None,
    )


def _job_column(table: Table, free: list[int]) -> list[int]:
    named = table.named(free, _JOB_NAMES)
    text = [column for column in free if table.is_text(column)]
    # Spreadsheets and pandas leave the corner above the row names empty.
    corner = [column for column in free[:1] if any(table.names) and not table.names[column]]
    return ([column for column in named if column in text] or named or corner or text)[:1]


def _check_machine(table: Table, column: int, *, may_name_jobs: bool) -> None:
    name = key(table.names[column])
    if may_name_jobs and (table.is_counter(column) or _stands_out_as_code(table, column)):
        raise ValueError(
            f"{table.mention(column)} looks like job numbers; say {table.option('job', column)}, "
            f"or {table.option('keep', column)} if it is a machine"
        )
    if table.is_text(column):
        raise table.bad_cell(
            next(row for row in table.rows if not is_number(row.cells[column])),
            column,
            f"is not a number; if this is no machine, say {table.option('ignore', column)}",
        )
    if _NOT_A_MACHINE.fullmatch(name) or name in _JOB_NAMES:
        raise ValueError(
            f"{table.mention(column)} does not sound like a machine; {table.ignore_or_keep(column)}"
            + f", or as due dates with {table.option('due', column)}" * name.startswith("d")
        )


def _check_units(table: Table, columns: list[int]) -> None:
    stated = {
        _UNITS[text]: column
        for column in columns
        for text in re.findall(r"[(\[](\w+)\.?[)\]]$", table.names[column].casefold())
        if text in _UNITS
    }
    if len(stated) > 1:
        raise ValueError(
            f"{' and '.join(map(table.mention, stated.values()))} differ in their units; "
            "give all times in one"
        )


def _stands_out_as_code(table: Table, column: int) -> bool:
    """Times in seconds are long numbers too, but then so are their neighbours."""
    neighbour = table.cells(min(column + 1, len(table.names) - 1))
    return table.is_code(column) and max(map(len, neighbour)) < 4


def _job_names(table: Table, column: int) -> list[str]:
    lines: dict[str, int] = {}
    for row in table.rows:
        name = " ".join(row.cells[column].split())
        if not name:
            raise table.bad_cell(row, column, "should name a job")
        if key(name) in _TOTALS:
            raise table.bad_cell(row, column, "is a summary, not a job; remove or rename the row")
        if lines.setdefault(name, row.line) != row.line:
            raise table.bad_cell(row, column, f"already names the job on line {lines[name]}")
    return list(lines)


def _check_for_due_dates(
    table: Table, times: NDArray[np.float64], machines: list[int], free: list[int]
) -> None:
    """A column that exceeds the jobs' whole work is more likely a date than a machine."""
    others = times.sum(axis=1, keepdims=True) - times
    exceeds = (times >= others * (1 if len(machines) > 2 else 2)).mean(axis=0) > 0.5
    for large, column in zip(exceeds, machines, strict=True):
        if column not in free or len(machines) < 2:
            continue
        nameless = not table.names[column]
        due, keep = table.option("due", column), table.option("keep", column)
        if large and nameless and column in (machines[0], machines[-1]):
            raise ValueError(
                f"{table.mention(column)} could hold due dates; say {due}, "
                f"or {keep} if it is a machine"
            )
        if (large and len(machines) > 2) or (nameless and column == machines[-1]):
            log.warning(
                "%s is read as a machine; if it holds due dates, say %s", table.mention(column), due
            )
