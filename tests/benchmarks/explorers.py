"""How long an explorer takes to redraw, and what it adds to its page."""

import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.book.screenshot import launch
from tests.explorers import examples
from tests.explorers.driving import Reader

from .measure import row

# From a change of one control until the page is laid out again.
CHANGE = """(root, [name, value]) => {
    const control = root.querySelector(`[name='${name}']`);
    control.value = value;
    control.dispatchEvent(new Event("input"));
    root.getBoundingClientRect();
}"""


def redraws():
    rows = []
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = launch(playwright)
        for name in ("ethiopia", "south_africa", "orphanhood", "outbreak"):
            page = getattr(examples, f"{name}_page")(Path(folder))
            reader = Reader(browser.new_page(offline=True), page)
            changes = [item for one in reader.seeded_settings(20) for item in one.items()]
            times = list(_milliseconds(reader, changes[:120]))
            slowest, size = max(times), page.stat().st_size
            measured = f"median {statistics.median(times):.0f} ms, slowest {slowest:.0f} ms"
            work = f"The `{page.stem}` explorer"
            rows += [
                row(f"{work} redraws", measured, "within 100 ms", slowest <= 100),
                row(f"{work} adds to its page", f"{size / 1e3:.0f} kB", "under 1 MB", size < 1e6),
            ]
            reader.tab.close()
    return rows


def _milliseconds(reader, changes):
    """The CPU time of the page's thread for each change, garbage collection included."""
    session = reader.tab.context.new_cdp_session(reader.tab)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})
    root = reader.root.element_handle()

    def clock():
        metrics = session.send("Performance.getMetrics")["metrics"]
        return next(1000 * one["value"] for one in metrics if one["name"] == "ThreadTime")

    for change in changes:
        started = clock()
        root.evaluate(CHANGE, change)
        yield clock() - started
