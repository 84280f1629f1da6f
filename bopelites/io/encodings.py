"""From a text file's bytes to its text, when the file may not say how it is encoded."""

import codecs
import re
import warnings
from typing import Any

BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # first, since it begins with that of UTF-16
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# The code pages that are tried, and the letters that each of their languages adds to ASCII.
WESTERN = ["äöüßé", "àâçèéêëîïôùûüœ", "áéíñóúü", "àáâãçéêíóôõú", "àèéìòù", "åäöé", "åæøé"]
CENTRAL = ["áčďéěíňóřšťúůýž", "áäčďéíľĺňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "čćđšž", "ăâîşţ"]
LATIN_PAGES = {
    "cp1252": WESTERN,  # Windows in western Europe and the Americas
    "cp850": WESTERN,  # Excel's "CSV (MS-DOS)"
    "mac_roman": WESTERN,  # Excel's "CSV (Macintosh)"
    "cp1250": CENTRAL,
    "cp1254": ["âçğıöşüi̇"],
}
OTHER_ALPHABETS = {
    "cp1251": "абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїє",
    "cp1253": "αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊ",
}
# Where two bytes make a character, the common characters have a first byte in these ranges.
TWO_BYTE_PAGES = {
    "cp932": (range(0x81, 0x84), range(0x88, 0x99)),
    "cp949": (range(0xA1, 0xA4), range(0xB0, 0xC9)),
    "gb18030": (range(0xA1, 0xA4), range(0xB0, 0xD8)),
    "big5": (range(0xA1, 0xC7),),
}
SYMBOLS = "°±²³µºªÅØ€£§×·–—‘’“”„…«»½¼¾®©™‰•¿¡´\u00a0"  # those that any language's table may have
LETTER = r"[^\W\d_²³¹µºª½¼¾]"
# What a wrong code page makes of accents, and people do not write.
GARBLED = re.compile(
    rf"""
    [a-z][À-ÖØ-Þ] | [A-Z][À-ÖØ-Þ][a-z] | [à-öø-ÿ][A-Z]  # a change of case beside an accent
    | {LETTER}[§±³©®™‰•«»…”“‘º¼¾\u00a0]{LETTER} | [a-z][–—][a-z]\b  # a symbol inside a word
    | {LETTER}[„¡¿£] | [a-z]—(?![\w ]) | [„”³€×][a-z]{{2}}(?!.*[“”])  # or at the wrong end of one
    | (?<!\w)[™®…‰²][a-z] | [°±²³µ£§·½¼¾¿¡‰]{{2}} | [°²£§·½¼¾¿€—][Α-я] | [Α-я][°µ£§·—]
    | (?<!\d)\u00a0[a-z] | ¡[CF]\b  # the á of cp850, and the degree sign of mac_roman
    | \bæ[glmsL]\b | [ao]á | [ei][ei]á  # the µ and the ß of cp850
    | \bè\w | è[aeiou] | [ìù]\w | ñ(?![aeiouáéíóú]) | õ(?!e) | œ(?![uidsn])  # a misplaced accent
    """,
    re.VERBOSE,
)


def decoded(content: bytes, encoding: str | None, path: Any) -> str:
    """A byte-order mark or valid UTF-8 settles the encoding. Anything else is a guess."""
    stated = encoding or _marked(content)
    try:
        return content.decode(stated or "utf-8")
    except LookupError:
        raise ValueError(f"encoding must be a name such as 'cp1250', got {encoding!r}") from None
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        refusal = f"line {line} of {path} is not valid {error.encoding}: mend it, or give encoding="
    if stated or _is_mostly_utf8(content):
        raise ValueError(refusal)

    page, sure = _guess(content)
    try:
        text = content.decode(page)
    except UnicodeDecodeError:
        raise ValueError(refusal) from None
    if not sure:
        word = re.findall(r"\w{0,20}[^\0-\x7f]\w{0,20}", text)[0]
        message = f"{path} was read as {page}, giving {word!r}. If that is wrong, give encoding=."
        warnings.warn(message, stacklevel=4)
    return text


def _marked(content: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of UTF-16."""
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:400]
    if start.count(0) > len(start) / 3:
        return "utf-16-le" if content[0] else "utf-16-be"
    return None


def _is_mostly_utf8(content: bytes) -> bool:
    text = content.decode("utf-8", "replace")
    return len(re.findall(r"[^\0-\x7f\ufffd]", text)) >= text.count("\ufffd")


def _guess(content: bytes) -> tuple[str, bool]:
    """The code page that gives the least odd text, and whether that is beyond reasonable doubt.

    A table has too few words for a statistical detector, so that only breaks a tie.
    """
    lines = [line for line in content.splitlines() if not line.isascii()]
    sample = b"\n".join(list(dict.fromkeys(lines))[:500])
    pages = [*LATIN_PAGES, *OTHER_ALPHABETS, *TWO_BYTE_PAGES]
    oddities = {page: _oddities(sample, page) for page in pages}
    fewest = min(oddities.values())
    best = [page for page in pages if oddities[page] == fewest]
    if best[0] in LATIN_PAGES or len(best) == 1:
        return best[0], best[0] == "cp1252" and fewest == 0

    import charset_normalizer

    match = charset_normalizer.from_bytes(sample, cp_isolation=best, threshold=1.0).best()
    return (match.encoding if match and match.coherence else best[0]), False


def _oddities(sample: bytes, page: str) -> float:
    """How much of the text, when read in this code page, nobody would have written."""
    try:
        text = sample.decode(page)
    except UnicodeDecodeError:
        return float("inf")
    special = [char for char in text if not char.isascii() and char not in SYMBOLS]
    if page in TWO_BYTE_PAGES:
        rare = sum(not _is_common(char, page) for char in special)
        return 2 * rare + len(re.findall(r"[a-z][^\0-\x7f]|[^\0-\x7f][a-z]", text))
    alphabets = LATIN_PAGES.get(page) or [OTHER_ALPHABETS[page]]
    foreign = min(sum(char.lower() not in letters for char in special) for letters in alphabets)
    non_letters = sum(not char.isalpha() for char in special)
    wrong_case = sum(
        a.islower() and b.isupper() and not b.isascii() for a, b in zip(text, text[1:])
    )
    if page in LATIN_PAGES:
        unlikely = r"[^\0-\x7f]{3}"  # accents come singly or in pairs
    else:
        unlikely = rf"[A-Za-z](?![A-Za-z]){LETTER}|(?![A-Za-z]){LETTER}[A-Za-z]"  # mixed scripts
    slips = len(re.findall(unlikely, text)) + len(GARBLED.findall(text))
    return foreign + non_letters + 2 * (wrong_case + slips)


def _is_common(char: str, page: str) -> bool:
    code = char.encode(page)
    extension = page in ("cp949", "gb18030") and code[-1] < 0xA1
    return not extension and any(code[0] in common for common in TWO_BYTE_PAGES[page])
