"""Guessing the code page of a file that is not Unicode.

The bytes are read in each code page in turn, and each reading is given a penalty for whatever
nobody would have written. For example, "Wärme" saved in cp850 reads as "W„rme" in cp1252, and a
quotation mark does not belong inside a word. The code page with the lowest penalty wins.
"""

import math
import re
from itertools import pairwise

# The letters that each language adds to ASCII.
WESTERN_ALPHABETS = [
    "äöüßé",  # German
    "àâçèéêëîïôùûüœ",  # French
    "áéíñóúü",  # Spanish
    "àáâãçéêíóôõú",  # Portuguese
    "àèéìòù",  # Italian
    "åäöé",  # Swedish and Finnish
    "åæøé",  # Danish and Norwegian
]
CENTRAL_ALPHABETS = [
    "áčďéěíňóřšťúůýž",  # Czech
    "áäčďéíľĺňóôŕšťúýž",  # Slovak
    "ąćęłńóśźż",  # Polish
    "áéíóöőúüű",  # Hungarian
    "čćđšž",  # Croatian and Slovene
    "ăâîşţ",  # Romanian
]
TURKISH_ALPHABET = "âçğıöşüi\u0307"  # the lower case of İ is an i and a separate dot

# The code pages that are tried, in order of preference, and the alphabets that each is used for.
LATIN_PAGES = {
    "cp1252": WESTERN_ALPHABETS,  # Windows in western Europe and the Americas
    "cp850": WESTERN_ALPHABETS,  # Excel's "CSV (MS-DOS)"
    "mac_roman": WESTERN_ALPHABETS,  # Excel's "CSV (Macintosh)"
    "cp1250": CENTRAL_ALPHABETS,
    "cp1254": [TURKISH_ALPHABET],
}
NON_LATIN_PAGES = {
    "cp1251": ["абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїє"],  # Cyrillic
    "cp1253": ["αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊ"],  # Greek
}
ONE_BYTE_PAGES = LATIN_PAGES | NON_LATIN_PAGES
# Where two bytes make a character, the common characters have a first byte in these ranges.
TWO_BYTE_PAGES = {
    "cp932": [range(0x81, 0x84), range(0x88, 0x99)],  # Japanese
    "cp949": [range(0xA1, 0xA4), range(0xB0, 0xC9)],  # Korean
    "gb18030": [range(0xA1, 0xA4), range(0xB0, 0xD8)],  # simplified Chinese
    "big5": [range(0xA1, 0xC7)],  # traditional Chinese
}
# These pages extend older ones with rare characters, which end in a byte below the given one.
EXTENDED_PAGES = ("cp949", "gb18030")
LOWEST_COMMON_LAST_BYTE = 0xA1
# The commonest code page. It is the only one that may be chosen without a warning.
USUAL_PAGE = "cp1252"

# This many different lines are enough to judge by, however long the file is.
SAMPLE_LINES = 500
# A letter from another language has a penalty of 1, since a name may have one. What people
# hardly ever write counts for more.
GARBLED_PENALTY = 2

# A table in any language may have these symbols.
SYMBOLS = "°±²³µºªÅØ€£§×·–—‘’“”„…«»½¼¾®©™‰•¿¡´\u00a0"
LETTER = r"[^\W\d_²³¹µºª½¼¾]"
NON_ASCII_LETTER = rf"(?![A-Za-z]){LETTER}"
THREE_ACCENTS = re.compile(r"[^\0-\x7f]{3}")  # real accents come singly or in pairs
MIXED_SCRIPTS = re.compile(rf"[A-Za-z]{NON_ASCII_LETTER}|{NON_ASCII_LETTER}[A-Za-z]")
BESIDE_LOWER_CASE = re.compile(r"[a-z][^\0-\x7f]|[^\0-\x7f][a-z]")
# What a wrong code page makes of accents, and people do not write.
GARBLED = re.compile(
    rf"""
    # A change of case beside an accent.
    [a-z][À-ÖØ-Þ]
    | [A-Z][À-ÖØ-Þ][a-z]
    | [à-öø-ÿ][A-Z]
    # A symbol inside a word.
    | {LETTER}[§±³©®™‰•«»…”“‘º¼¾\u00a0]{LETTER}
    | [a-z][–—][a-z]\b
    # A symbol at the wrong end of a word.
    | {LETTER}[„¡¿£]
    | [a-z]—(?![\w ])
    | [„”³€×][a-z]{{2}}(?!.*[“”])
    | (?<!\w)[™®…‰²][a-z]
    # A symbol beside another, or beside a Greek or Cyrillic letter.
    | [°±²³µ£§·½¼¾¿¡‰]{{2}}
    | [°²£§·½¼¾¿€—][Α-я]
    | [Α-я][°µ£§·—]
    # The á of cp850, and the degree sign of mac_roman.
    | (?<!\d)\u00a0[a-z]
    | ¡[CF]\b
    # The µ and the ß of cp850.
    | \bæ[glmsL]\b
    | [ao]á
    | [ei][ei]á
    # An accented letter where its languages do not put it.
    | \bè\w
    | è[aeiou]
    | [ìù]\w
    | ñ(?![aeiouáéíóú])
    | õ(?!e)
    | œ(?![uidsn])
    """,
    re.VERBOSE,
)


def guess_code_page(content: bytes) -> tuple[str, bool]:
    """The code page that gives the most plausible text, and whether that guess is safe."""
    sample = _sample(content)
    pages = [*ONE_BYTE_PAGES, *TWO_BYTE_PAGES]
    penalties = {page: _penalty(sample, page) for page in pages}
    lowest = min(penalties.values())
    tied = [page for page in pages if penalties[page] == lowest]

    preferred = tied[0]
    if preferred in LATIN_PAGES or len(tied) == 1:
        is_safe = preferred == USUAL_PAGE and lowest == 0
        return preferred, is_safe
    return _break_tie(sample, tied), False


def _sample(content: bytes) -> bytes:
    """The first different lines that are not ASCII. The other lines read alike in every page."""
    lines = [line for line in content.splitlines() if not line.isascii()]
    distinct = list(dict.fromkeys(lines))
    return b"\n".join(distinct[:SAMPLE_LINES])


def _break_tie(sample: bytes, pages: list[str]) -> str:
    """Ask a statistical detector. A table has too few words to trust it with more than a tie."""
    import charset_normalizer

    matches = charset_normalizer.from_bytes(sample, cp_isolation=pages, threshold=1.0)
    match = matches.best()
    if match and match.coherence:
        return match.encoding
    return pages[0]


def _penalty(sample: bytes, page: str) -> float:
    """How much of the text, when read in this code page, nobody would have written."""
    try:
        text = sample.decode(page)
    except UnicodeDecodeError:
        return math.inf
    special = [char for char in text if not char.isascii() and char not in SYMBOLS]
    if page in TWO_BYTE_PAGES:
        return _two_byte_penalty(text, special, page)
    return _one_byte_penalty(text, special, page)


def _one_byte_penalty(text: str, special: list[str], page: str) -> int:
    """The penalty of a text. `special` has its characters that are neither ASCII nor `SYMBOLS`."""
    # The text is judged as the language that suits it best.
    foreign_count = min(_count_foreign(special, alphabet) for alphabet in ONE_BYTE_PAGES[page])
    non_letters = [char for char in special if not char.isalpha()]

    unlikely = THREE_ACCENTS if page in LATIN_PAGES else MIXED_SCRIPTS
    garbled_count = len(unlikely.findall(text))
    garbled_count += len(GARBLED.findall(text))
    garbled_count += _count_misplaced_capitals(text)
    return foreign_count + len(non_letters) + GARBLED_PENALTY * garbled_count


def _count_foreign(special: list[str], alphabet: str) -> int:
    foreign = [char for char in special if char.lower() not in alphabet]
    return len(foreign)


def _count_misplaced_capitals(text: str) -> int:
    """How many capitals that are not ASCII come right after a lower-case letter."""
    count = 0
    for before, char in pairwise(text):
        if before.islower() and char.isupper() and not char.isascii():
            count += 1
    return count


def _two_byte_penalty(text: str, special: list[str], page: str) -> int:
    """A European word that is misread in such a page has rare characters among its letters."""
    rare = [char for char in special if not _is_common(char, page)]
    inside_words = BESIDE_LOWER_CASE.findall(text)
    return GARBLED_PENALTY * len(rare) + len(inside_words)


def _is_common(char: str, page: str) -> bool:
    code = char.encode(page)
    if page in EXTENDED_PAGES and code[-1] < LOWEST_COMMON_LAST_BYTE:
        return False
    return any(code[0] in first_bytes for first_bytes in TWO_BYTE_PAGES[page])
