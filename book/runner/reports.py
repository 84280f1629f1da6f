"""What the reader is shown of a run: its printed text, and any error."""

import io
import traceback

MAX_CHARACTERS = 20_000  # an endless loop that prints would otherwise swamp the page
MAX_FRAMES = 5  # an endless recursion has a thousand
ONLY_NUMPY = (
    "The page has NumPy, bopelites.core and bopelites.workshop. "
    "For anything else, run this chapter as a notebook."
)


class Printout(io.TextIOBase):
    """A stream that passes its text to `send`, up to a limit."""

    def __init__(self, send):
        self.send = send
        self.room = MAX_CHARACTERS

    def write(self, text):
        if not isinstance(text, str):
            raise TypeError(f"write() argument must be str, not {type(text).__name__}")
        if text and self.room >= 0:
            self.send(text[: self.room])
            self.room -= len(text)
            if self.room < 0:
                self.send("\n… (the rest of the output is not shown)\n")
        return len(text)


def describe(error, cell_names):
    """Return an error in words, with the reader's own lines that led to it."""
    frames = traceback.extract_tb(error.__traceback__)
    own_frames = [frame for frame in frames if frame.filename in cell_names]
    lines = []
    for frame in own_frames[-MAX_FRAMES:]:
        within = "" if frame.name == "<module>" else f", in {frame.name}"
        lines.append(f"{frame.filename}, line {frame.lineno}{within}\n    {frame.line}\n")

    summary = list(traceback.TracebackException.from_exception(error).format_exception_only())
    if isinstance(error, SyntaxError) and error.filename in cell_names:
        summary[0] = f"{error.filename}, line {error.lineno}\n"
    if isinstance(error, ModuleNotFoundError):
        summary.append(ONLY_NUMPY)
    return "".join(lines + summary)[:MAX_CHARACTERS].rstrip()
