"""What a chapter says, shows and saves."""

import shlex
import time
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import pandas as pd

from ..scorecard import Score
from ..sources import shipped_table
from ..sources._checksums import file_checksum, inputs_read, versions
from ._cells import conditions_hold
from ._chapters import changed_values, parameter_rows, plain_values, typed_value
from ._checks import Plan
from ._display import show_figure, show_html, show_markdown
from ._estimates import Tolerance, stage_estimate, stage_scorecard
from ._outputs import FORMAT_VERSION, write_json
from ._scores import score_html, score_sentence, score_table
from ._text import folded, html_table, html_text, literal, write_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Origin = Literal["observed", "simulated", "shipped"]

_LABELS = {
    "observed": "",
    "simulated": "<strong>Simulated data.</strong> ",
    "shipped": "<strong>Real data, from the shipped estimates.</strong> ",
}
_PRACTICE = (
    "**Practice data.** The real sources were not used in this run. Any fit that this page "
    "makes is to simulated inputs, and whatever is marked *simulated* is no finding about any "
    "place. Real findings come from the estimates that ship with the book."
)
_OWN = "**Your own data.** This page applies the study's method to {files}."
_QUICK = "**Quick run.** It uses fewer draws than a full one, so its numbers are rougher."


class Report:
    """A chapter's page and results folder. `start_chapter` makes one.

    Attributes
    ----------
    parameters
        The checked values in force.
    data
        "real", "practice" or "own".
    own
        What was read from each of the user's files, by parameter.
    origin
        How figures and tables are labelled unless they say otherwise: "observed" (no label),
        "simulated" or "shipped".
    folder
        Where the results go.
    """

    def __init__(self, plan: Plan, folder: Path) -> None:
        self.parameters: Any = plan.parameters
        self.data = plan.data
        self.own = {name: loaded.value for name, loaded in plan.loaded.items()}
        self.origin: Origin = "simulated" if plan.data == "practice" else "observed"
        self.folder = folder
        self._plan = plan
        self._started = time.perf_counter()
        self._conditions: set[str] = {plan.data} | ({"study"} if plan.data != "own" else set())
        self._results: dict[str, Any] = {}
        self._diagnostics: dict[str, Any] = {}
        self._repairs = [f"{f.file}: {text}" for f in plan.loaded.values() for text in f.repairs]
        self._title: str | None = None
        write_table(score_table([]), folder / "scorecard.csv")
        if plan.data == "practice":
            show_markdown(_PRACTICE, "banner")
        if plan.data == "own":
            files = ", ".join(literal(path.name) for path in plan.parameters.own_files.values())
            show_markdown(_OWN.format(files=files), "banner")
        if plan.parameters.quick:
            show_markdown(_QUICK, "banner")

    def shows(self, *conditions: str) -> bool:
        """Whether all of "real", "practice", "own", "study", "not-..." or enabled names hold."""
        return conditions_hold(conditions, self._conditions)

    def enable(self, *conditions: str) -> None:
        """Keep the cells that depend on these names."""
        self._conditions.update(conditions)

    def retitle(self, title: str) -> None:
        """Give the page another title, in plain text."""
        self._title = title

    def say(self, markdown: str) -> None:
        """Add prose. Pass names from a user's file through `literal`."""
        show_markdown(markdown)

    def warn(self, markdown: str) -> None:
        """Add prose in a box that cannot be missed."""
        show_markdown(markdown, "warning")

    def answer(self, markdown: str) -> None:
        """State the headline result, which the site lifts to the top of the page."""
        show_markdown(markdown, "answer")

    def html(self, html: str) -> None:
        """Add HTML as it is. It must hold no unescaped text of a user's."""
        show_html(html, "An interactive view, for a browser.")

    def figure(
        self,
        figure: "Figure",
        name: str,
        *,
        caption: str,
        alt: str,
        headline: bool = False,
        origin: Origin | None = None,
    ) -> None:
        """Show a figure and save it as ``figures/<name>.png``. Captions are plain text."""
        origin = origin or self.origin
        if origin == "simulated":
            from ..figures._theme import mark_simulated

            mark_simulated(figure)
        labelled = _LABELS[origin] + html_text(caption)
        png = show_figure(figure, labelled, name=name, alt=alt, headline=headline)
        (self.folder / "figures").mkdir(exist_ok=True)
        (self.folder / "figures" / f"{name}.png").write_bytes(png)

    def table(
        self,
        table: pd.DataFrame,
        name: str,
        *,
        caption: str,
        view: pd.DataFrame | None = None,
        formats: Mapping[str, str] | None = None,
        searchable: bool = False,
        origin: Origin | None = None,
    ) -> None:
        """Save a tidy table and show it, or show `view`: the same numbers laid out for reading."""
        self.save(table, name, origin=origin)
        if view is None:
            view = table.rename(columns=_heading).rename_axis(
                index=[_heading(level) for level in table.index.names]
            )
        formats = {**(formats or {}), **{_heading(k): v for k, v in (formats or {}).items()}}
        labelled = _LABELS[origin or self.origin] + html_text(caption)
        show_html(html_table(view, labelled, formats, searchable=searchable), caption)

    def save(self, table: pd.DataFrame, name: str, *, origin: Origin | None = None) -> None:
        """Save a tidy table as ``<name>.csv``, with a `data` column if it is simulated."""
        if (origin or self.origin) == "simulated" and "data" not in table:
            table = table.assign(data="simulated")
        write_table(table, self.folder / f"{name}.csv")

    def results(self, **headline: Any) -> None:
        """Add headline numbers to ``results.json``."""
        self._results |= headline

    def diagnostics(self, **measures: Any) -> None:
        """Add diagnostics to ``provenance.json``."""
        self._diagnostics |= measures

    def repairs(self, repairs: Iterable[str]) -> None:
        """List what was mended or set aside in the data, here and in ``provenance.json``."""
        if repairs := list(repairs):
            self._repairs += [repair for repair in repairs if repair not in self._repairs]
            show_markdown(_bullets(repairs))

    def show_parameters(self) -> None:
        """Show the values in force, with those that differ from the defaults first."""
        values, changed = plain_values(self.parameters) | self._data_used, self._changed()
        rows = [
            {"Parameter": name, "Value": typed_value(values[name]), "Meaning": row["Meaning"]}
            for row in parameter_rows(self._plan.chapter)
            for name in [row["Parameter"]]
        ]
        if changed:
            chosen = pd.DataFrame([row for row in rows if row["Parameter"] in changed])
            show_html(html_table(chosen, "Set for this run."), "Parameters set for this run")
        summary = f"All {len(rows)} values in force"
        show_html(folded(summary, html_table(pd.DataFrame(rows))), summary)

    def show_inputs(self) -> None:
        """Say how each of the user's files was understood, and what was repaired."""
        for loaded in self._plan.loaded.values():
            notes = [*loaded.understood, *(f"Repaired: {text}" for text in loaded.repairs)]
            show_markdown(f"**{literal(loaded.file)}**\n\n{_bullets(notes)}")

    def scorecard(self, scores: Iterable[Score] | None = None) -> None:
        """Show published beside recomputed figures: these, or on practice data the shipped ones."""
        caption = "Published figures beside recomputed ones."
        if scores is None or self.data == "practice":
            table = shipped_table(self._plan.chapter, "scorecard")
            self.say(f"Nothing simulated is compared with the paper. {score_sentence(table)}")
            name, origin = "shipped_scorecard", "shipped"
        else:
            table = score_table(scores)
            self.say(score_sentence(table))
            stage_scorecard(self.folder, table)
            name, origin = "scorecard", "observed"
        write_table(table, self.folder / f"{name}.csv")
        show_html(score_html(table, _LABELS[origin] + caption), caption)

    def ship(
        self,
        name: str,
        estimate: pd.DataFrame | Mapping[str, np.ndarray],
        *,
        rtol: float = 1e-4,
        atol: float = 0,
        draws: bool = False,
    ) -> None:
        """Offer a result from the real sources to ``epibook estimates``.

        A later computation must agree within `rtol` and `atol` or, for `draws` along the first
        axis, in mean and spread within Monte Carlo error.
        """
        if self.data == "real":
            stage_estimate(self.folder, name, estimate, Tolerance(rtol, atol, draws))

    def finish(self) -> None:
        """Write ``results.json`` and ``provenance.json``, and say how to rerun the chapter."""
        chapter, own = self._plan.chapter, self._plan.parameters.own_files
        results = {"data": self.data, "quick": self.parameters.quick, **self._results}
        write_json(self.folder / "results.json", results)
        own_checksums = {f"{name}/{path.name}": file_checksum(path) for name, path in own.items()}
        provenance = {
            "format_version": FORMAT_VERSION,
            "chapter": chapter,
            "title": self._title,
            "data": self.data,
            "parameters": plain_values(self.parameters) | self._data_used,
            "seed": self.parameters.seed,
            "versions": versions(),
            "input_checksums": dict(sorted(inputs_read.items())) | own_checksums,
            "repairs": self._repairs,
            "diagnostics": self._diagnostics,
            "conditions": sorted(self._conditions),
            "run_seconds": round(time.perf_counter() - self._started, 1),
        }
        write_json(self.folder / "provenance.json", provenance)
        words = ["epibook", "run", chapter]
        for name, value in self._changed().items():
            words += ["--quick"] if name == "quick" else ["-p", name, typed_value(value)]
        words += ["--data", "practice"] if self.data == "practice" else []
        command = html_text(shlex.join([*words, "--out", f"my-{chapter}"]))
        show_markdown("## Rerun and download")
        self.say(
            f"This makes the page again. `epibook params {chapter}` lists what you can change."
        )
        show_html(f'<pre class="command tex2jax_ignore">{command}</pre>', "The command")

    @property
    def _data_used(self) -> dict[str, str]:
        return {} if self.data == "own" else {"data": self.data}

    def _changed(self) -> dict[str, Any]:
        changed = changed_values(self.parameters)
        return {name: value for name, value in changed.items() if name != "data"}


def _heading(name: Any) -> Any:
    return name[:1].upper() + name[1:].replace("_", " ") if isinstance(name, str) else name


def _bullets(sentences: Iterable[str]) -> str:
    return "\n".join(f"- {literal(sentence)}" for sentence in sentences)
