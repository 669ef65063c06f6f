"""The contact sheet: one HTML page with every job of a batch."""

import os
from collections import Counter
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

from realtime_style.core.errors import OutputError
from realtime_style.core.paths import as_text
from realtime_style.files.outputs import replacing
from realtime_style.files.tracking import tracking
from realtime_style.files.video.sequences import FOLDER_PATTERN
from realtime_style.jobs.batch.job import BatchJob, JobResult
from realtime_style.jobs.batch.jobfile import JobFile
from realtime_style.jobs.batch.store import Store

_SIGNATURE = b'<meta name="generator" content="realtime-style">'


class ContactSheet:
    """Writes a batch's index.html. The constructor raises if another page has that name."""

    def __init__(self, store: Store, file: JobFile) -> None:
        self.path = store.folder / "index.html"
        self._store, self._file = store, file
        with suppress(OSError), self.path.open("rb") as page:
            if _SIGNATURE not in page.read(1024):
                raise OutputError(
                    f"{self.path}: is not a contact sheet, and would be lost; name another folder"
                )

    def write(self, jobs: list[BatchJob], results: list[JobResult]) -> None:
        from jinja2 import Environment, StrictUndefined

        environment = Environment(
            autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
        )
        environment.filters["short"] = self._shortened
        template = environment.from_string(Path(__file__).with_suffix(".html").read_text("utf-8"))
        rows: dict[tuple[str, str], list[dict[str, object]]] = {}
        for job, result in zip(jobs, results, strict=True):
            folder = job.name.rpartition("/")[0]
            rows.setdefault((folder, job.mesh), []).append(self._card(job, result))
        page = template.generate(
            title=Path(self._file.name).name,
            counts=Counter(result.status for result in results),
            failures=Counter(result.error for result in results if result.error),
            rows=rows,
        )
        # A name that is not UTF-8 is shown with question marks, and its link still works.
        with (
            tracking(),  # The sheet is written again as the batch goes on.
            replacing(self.path) as scratch,
            scratch.open("w", encoding="utf-8", errors="replace") as file,
        ):
            file.writelines(map(as_text, page))

    def _card(self, job: BatchJob, result: JobResult) -> dict[str, object]:
        first = result.output / (FOLDER_PATTERN % 0) if job.view.is_folder else result.output
        thumbnail = self._store.thumbnail(job)
        return {
            "style": Path(job.style).name,
            "view": job.view,
            "result": result,
            "link": self._link(first),
            "thumbnail": self._link(thumbnail if os.access(thumbnail, os.F_OK) else first),
        }

    def _link(self, path: Path) -> str:
        return quote(os.fsencode(path.relative_to(self._store.folder).as_posix()))

    def _shortened(self, text: str) -> str:
        return text.replace(f"{self._file.folder}{os.sep}", "")
