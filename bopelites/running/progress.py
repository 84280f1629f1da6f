"""Keeping a search's checkpoint and its progress bar up to date."""

import warnings
from pathlib import Path

import numpy as np
from tqdm.auto import tqdm

from ..study.optimizer import Optimizer


class Progress:
    """Shows a study's state on a `bar`, and saves it to a `checkpoint` if there is one."""

    def __init__(self, opt: Optimizer, checkpoint: Path | None, bar: tqdm) -> None:
        self._opt = opt
        self._checkpoint = checkpoint
        self._bar = bar
        self.has_checkpoint = checkpoint is not None
        self.is_unsaved = False

    def update(self) -> None:
        """Write the checkpoint, and move the bar."""
        if self._checkpoint is not None:
            self._save(self._checkpoint)
        record = self._opt.record
        # The summary of a noisy study counts by estimates, which would slow down every update.
        filled = "niches (by readings)" if self._opt.noisy else "niches"
        counts = {filled: np.sum(record.elite_index >= 0), "failed": record.failures}
        self._bar.set_postfix(counts, refresh=False)
        self._bar.update(len(record) - self._bar.n)

    def _save(self, checkpoint: Path) -> None:
        """A file that is busy must not end a long run, so an error is a warning, given once."""
        try:
            self._opt.save(checkpoint)
        except OSError as error:
            was_unsaved = self.is_unsaved
            self.is_unsaved = True
            if not was_unsaved:
                warnings.warn(f"cannot save, and will keep trying: {error}", stacklevel=2)
        else:
            self.is_unsaved = False
