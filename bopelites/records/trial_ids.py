"""The ids of trials, such as "t7kq2mxw9pdc".

An id is a hash of the facts that make a trial what it is, so the same facts give the same id in any
process. It starts with a letter, which keeps a spreadsheet from reading it as a number or a date.
Its last character is a check, so that a mistyped id is not mistaken for that of another trial.
"""

import hashlib
import itertools
from collections.abc import Callable

PREFIX = "t"
# Characters that look alike are left out, and so are most vowels, which could spell words. The
# count is a prime, so the check notices any one wrong character and any two that are swapped.
ALPHABET = "23456789bcdefghjkmnpqrstvwxyz"
HASHED_CHARACTERS = 10  # about 48 bits
LENGTH = len(PREFIX) + HASHED_CHARACTERS + 1


def digest(*facts: object) -> int:
    """A hash of plain values, which unlike Python's own is the same in every process."""
    hashed = hashlib.blake2b(ascii(facts).encode(), digest_size=16)
    return int.from_bytes(hashed.digest())


def new_id(*facts: object, is_taken: Callable[[str], bool]) -> str:
    """The first id that follows from `facts` and is not taken."""
    candidates = (_spelt(digest(*facts, attempt)) for attempt in itertools.count())
    return next(itertools.filterfalse(is_taken, candidates))


def as_id(cell: object) -> str:
    """The id that a cell holds, whatever its case and the spaces around it, or else ""."""
    if not isinstance(cell, str):
        return ""
    text = cell.strip().lower()
    body = text[len(PREFIX) : -1]
    has_the_form = len(text) == LENGTH and set(body) <= set(ALPHABET)
    return text if has_the_form and text == _completed(body) else ""


def _spelt(number: int) -> str:
    body = ""
    for _ in range(HASHED_CHARACTERS):
        number, digit = divmod(number, len(ALPHABET))
        body += ALPHABET[digit]
    return _completed(body)


def _completed(body: str) -> str:
    """The hashed characters, between the prefix and the check."""
    weighted = sum(weight * ALPHABET.index(each) for weight, each in enumerate(body, start=1))
    return PREFIX + body + ALPHABET[weighted % len(ALPHABET)]
