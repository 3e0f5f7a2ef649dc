"""The problems that the command line makes from files. Their parameters become its options."""

from pathlib import Path
from typing import Annotated

from moframe_problems._flowshop import Flowshop
from moframe_problems._fuzzy.selection import RuleSelection
from moframe_problems._tables.header import Header
from moframe_problems._tables.patterns import read_patterns

_Ignore = Annotated[list[str] | None, "columns to leave out, by name or by number from 1"]
_Keep = Annotated[list[str] | None, "columns to use although they look like something else"]
_Header = Annotated[str | None, "the line that names the columns, or 'none'"]
_Delimiter = Annotated[str | None, "one character, 'tab' or 'space'"]
_Decimal = Annotated[str | None, "the decimal mark, '.' or ','"]
_Encoding = Annotated[str | None, "such as cp1250"]


def flowshop(
    file: Annotated[Path, "a benchmark instance, or a table with a row per job"],
    *,
    instance: Annotated[str | None, "in a file of several, a name or a number from 1"] = None,
    objectives: Annotated[
        list[str] | None, "any of makespan,total_tardiness,max_tardiness,total_flow_time"
    ] = None,
    job: Annotated[str | None, "the column of job names"] = None,
    due: Annotated[str | None, "the column of due dates"] = None,
    ignore: _Ignore = None,
    keep: _Keep = None,
    header: _Header = None,
    delimiter: _Delimiter = None,
    decimal: _Decimal = None,
    encoding: _Encoding = None,
) -> Flowshop:
    """Order the jobs in FILE, a benchmark instance or a planner's table."""
    return Flowshop.from_file(
        file,
        instance=instance,
        objectives=objectives,
        job=job,
        due=due,
        ignore=ignore,
        keep=keep,
        header=_header(header),
        delimiter=delimiter,
        decimal=decimal,
        encoding=encoding,
    )


def table(
    file: Annotated[Path, "delimited text or ARFF, with a row per pattern"],
    *,
    target: Annotated[str | None, "the column of classes"] = None,
    ignore: _Ignore = None,
    keep: _Keep = None,
    header: _Header = None,
    delimiter: _Delimiter = None,
    decimal: _Decimal = None,
    encoding: _Encoding = None,
    max_conditions: Annotated[int, "the most conditions in a rule (default: 4)"] = 4,
    max_candidates: Annotated[int, "the most rules to choose from (default: 1000)"] = 1000,
    ranges: Annotated[bool, "allow conditions like 'at least medium' (default: yes)"] = True,
) -> RuleSelection:
    """Select few fuzzy rules that classify the rows of FILE."""
    try:
        features, labels, names = read_patterns(
            file,
            target=target,
            ignore=ignore,
            keep=keep,
            header=_header(header),
            delimiter=delimiter,
            decimal=decimal,
            encoding=encoding,
        )
    except ValueError as error:
        if _may_be_flowshop(file):
            raise ValueError(f"{error} (a flowshop takes 'moframe solve flowshop FILE')") from None
        raise
    return RuleSelection(
        features,
        labels,
        feature_names=names,
        max_conditions=max_conditions,
        max_candidates=max_candidates,
        ranges=ranges,
        name=file.stem,
    )


def _may_be_flowshop(file: Path) -> bool:
    if not file.is_file():  # a pipe cannot be read twice
        return False
    try:
        Flowshop.from_file(file)
    except ValueError:
        return False
    return True


def _header(text: str | None) -> Header:
    if text is None:
        return None
    if text.isdecimal():
        return int(text)
    if text.lower() != "none":
        raise ValueError(f"`header={text!r}` must be 'none' or the header's line, counted from 1")
    return "none"
