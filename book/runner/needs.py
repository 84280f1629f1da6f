"""Which of the code above a cell must run before it. That is judged by the names that it uses."""

import dis
from types import CodeType


def names_in(code):
    """Return the global names that `code` reads before it sets them, and those that it sets."""
    reads = set()
    sets = set()
    for instruction in dis.get_instructions(code):
        operand = instruction.argval
        if instruction.opname in ("LOAD_NAME", "LOAD_GLOBAL"):
            reads |= {operand} - sets
        elif instruction.opname in ("STORE_NAME", "STORE_GLOBAL"):
            sets.add(operand)
        elif isinstance(operand, CodeType):  # the body of a function or a class
            inner_reads, _ = names_in(operand)
            reads |= inner_reads - sets
    return reads, sets


def needed(wanted, above):
    """Return the positions of the pieces of code `above` that the `wanted` names depend on.

    Each piece is given as its `names_in`. Every piece that sets a wanted name counts, and not only
    the last, because a later one may add to the work of an earlier one.
    """
    wanted = set(wanted)
    chosen = set()
    while True:
        suppliers = {k for k, (_, sets) in enumerate(above) if sets & wanted}
        if suppliers == chosen:
            return sorted(chosen)
        chosen = suppliers
        for k in chosen:
            reads, _ = above[k]
            wanted |= reads
