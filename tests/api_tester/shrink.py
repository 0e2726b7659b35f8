"""Cuts a failing case down, and writes it as a script."""

import itertools
import traceback

from api_tester.check import check


def failure(case):
    """The last line of what the case raises, or None."""
    try:
        check(case)
    except Exception as error:
        return traceback.format_exception_only(error)[-1].splitlines()[0]
    return None


def shrink(case):
    """Takes out one part after another, while the case fails in the same way."""
    wanted = _kind(failure(case))
    while wanted and (
        less := next((c for c in _smaller(case) if _kind(failure(c)) == wanted), None)
    ):
        case = less
    return case


def script(case):
    return (
        "from math import inf\n\n"
        "from api_tester.check import check\n"
        "from api_tester.draw import Case\n"
        "from api_tester.model import Model, Row, Variable\n\n"
        f"check({case!r})\n"
    )


def _kind(message):
    return message and "".join(itertools.takewhile(lambda letter: not letter.isdigit(), message))


def _lacking_one(items):
    items = list(items)
    return (items[:k] + items[k + 1 :] for k in range(len(items)))


def _smaller(case):
    if case.parameters:
        yield case._replace(parameters=[])
    for field in ("calls", "parameters", "without"):
        yield from (case._replace(**{field: rest}) for rest in _lacking_one(getattr(case, field)))
    for k, (name, options) in enumerate(case.calls):
        for key in sorted(options.keys() - {"iterations", "seed", "x", "format", "linear"}):
            call = name, {other: value for other, value in options.items() if other != key}
            yield case._replace(calls=[*case.calls[:k], call, *case.calls[k + 1 :]])
    model = case.model
    for field in ("rows", "terms"):
        for rest in _lacking_one(getattr(model, field)):
            yield case._replace(model=model._replace(**{field: rest}))
    for k, row in enumerate(model.rows):
        for rest in _lacking_one(row.terms) if len(row.terms) > 1 else ():
            rows = [*model.rows[:k], row._replace(terms=rest), *model.rows[k + 1 :]]
            yield case._replace(model=model._replace(rows=rows))
    for i in range(len(model.variables) if len(model.variables) > 1 else 0):
        if (less := _without_variable(case, i)) is not None:
            yield less


def _without_variable(case, gone):
    """None if the variable is in use."""
    model = case.model
    every = [model.terms, *(row.terms for row in model.rows)]
    if any(gone in key for terms in every for key, _ in terms):
        return None

    def renumbered(terms):
        return [(tuple(i - (i > gone) for i in key), value) for key, value in terms]

    def shortened(value):
        if isinstance(value, dict):
            return {i - (i > gone): each for i, each in value.items() if i != gone}
        return value[:gone] + value[gone + 1 :] if isinstance(value, list) else value

    model = model._replace(
        variables=shortened(model.variables),
        terms=renumbered(model.terms),
        rows=[row._replace(terms=renumbered(row.terms)) for row in model.rows],
    )
    calls = [(name, {k: shortened(v) for k, v in options.items()}) for name, options in case.calls]
    return case._replace(model=model, calls=calls)
