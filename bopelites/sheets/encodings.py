"""From a text file's bytes to its text, when the file may not say how it is encoded.

A file that is not Unicode is in a code page, which is a table of what each byte means in one part
of the world. `code_pages.py` guesses which.
"""

import codecs
import re
import warnings

from .code_pages import guess_code_page
from .raw_rows import FilePath

BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # first, since it begins with that of UTF-16
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# UTF-16 writes each ASCII character with a zero byte, so up to half of a table's bytes are zero.
# A file counts as UTF-16 if more than this share of its first bytes are.
UTF16_ZERO_SHARE = 1 / 3
UTF16_SAMPLE_BYTES = 400

UNDECODABLE = "\ufffd"  # the character that replaces bytes which cannot be decoded
DECODED_NON_ASCII = re.compile(r"[^\0-\x7f\ufffd]")
NON_ASCII_WORD = re.compile(r"\w{0,20}[^\0-\x7f]\w{0,20}")


def decoded(content: bytes, encoding: str | None, path: FilePath) -> str:
    """The text of a file.

    `encoding`, a byte-order mark or valid UTF-8 settles how to decode it. Otherwise the code page
    is guessed, and a warning says so unless the guess is safe.
    """
    stated = encoding or _encoding_shown(content)
    try:
        return content.decode(stated or "utf-8")
    except LookupError:
        raise ValueError(f"encoding must be a name such as 'cp1250', got {encoding!r}") from None
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        refusal = f"line {line} of {path} is not valid {error.encoding}: mend it, or give encoding="
    if stated or _is_mostly_utf8(content):
        raise ValueError(refusal)

    page, is_safe = guess_code_page(content)
    try:
        text = content.decode(page)
    except UnicodeDecodeError:
        raise ValueError(refusal) from None
    if not is_safe:
        word = NON_ASCII_WORD.findall(text)[0]
        message = f"{path} was read as {page}, giving {word!r}. If that is wrong, give encoding=."
        warnings.warn(message, stacklevel=4)
    return text


def _encoding_shown(content: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or that the zero bytes of UTF-16 show."""
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:UTF16_SAMPLE_BYTES]
    if start.count(0) > UTF16_ZERO_SHARE * len(start):
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    return None


def _is_mostly_utf8(content: bytes) -> bool:
    """Whether the file is damaged UTF-8, with at least as many good accents as bad bytes."""
    text = content.decode("utf-8", errors="replace")
    decoded_count = len(DECODED_NON_ASCII.findall(text))
    return decoded_count >= text.count(UNDECODABLE)
