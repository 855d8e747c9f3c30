"""Times the workbench in Chromium on a generated FMEA of 10,000 rows, beside one of 1,000.

python benchmarks/workbench.py
"""

import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from plant import write_workbook
from playwright.sync_api import Page, sync_playwright

import fmeagraph

VIEWS = {
    "overview": ".tile",
    "fault-tree": ".canvas",
    "failure": ".canvas",
    "common-causes": ".side",
    "links": ".side, .empty",
    "worksheet": "[data-column=cause] :text('down')",
}
# Scrolls by three rows in each frame, and returns the time that the frames took.
SCROLL = """async () => {
    const grid = document.querySelector(".grid"), frames = [];
    for (let last = await new Promise(requestAnimationFrame); frames.length < 240; ) {
        grid.scrollTop += 126;
        const now = await new Promise(requestAnimationFrame);
        frames.push(now - last);
        last = now;
    }
    grid.scrollTop = 0;
    return frames;
}"""


def milliseconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return 1000 * (time.perf_counter() - started)


def measure(page: Page, url: str) -> dict[str, float]:
    def visit(view: str) -> None:
        page.goto(f"{url}/{view}")
        page.wait_for_selector(VIEWS[view])
        page.wait_for_function("!document.querySelector('.loading')")

    def edit(column: str, text: str) -> None:
        page.locator(cell := f"[aria-rowindex='12'] [data-column={column}]").click()
        page.keyboard.type(text[0])
        page.keyboard.insert_text(text[1:])

        def store() -> None:
            page.keyboard.press("Enter")
            page.wait_for_function(
                "([at, text]) => document.querySelector(at)?.textContent.includes(text)",
                arg=[f"{cell}:not(.pending)", text],
            )

        times.setdefault(f"edit {column}", []).append(milliseconds(store))
        page.wait_for_timeout(500)

    times: dict[str, list[float]] = {}
    for view in VIEWS:
        page.goto("about:blank")
        times[f"open {view}"] = [milliseconds(partial(visit, view))]
    frames = sorted(page.evaluate(SCROLL))
    times["frame"], times["frame, 95th percentile"] = frames, [frames[len(frames) * 95 // 100]]
    page.wait_for_selector(VIEWS["worksheet"])
    for number in range(7):
        edit("severity", str(2 + number % 2))
        edit("cause", f"Mount {number} is loose")
    return {name: statistics.median(own) for name, own in times.items()}


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
        database, sizes = f"{folder}/plants.db", (1000, 10_000)
        for rows in sizes:
            write_workbook(workbook := Path(folder, "plant.xlsx"), rows)
            fmeagraph.Library(database).import_files(workbook, project=str(rows))
        command = [sys.executable, "-m", "fmeagraph", "serve", "--port=0", "--quiet"]
        with subprocess.Popen([*command, "--db", database], stderr=subprocess.PIPE) as server:
            try:
                assert server.stderr
                url = re.findall(r"http://[^/]+", server.stderr.readline().decode())[0]
                browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
                page = browser.new_page(viewport={"width": 1366, "height": 700}, bypass_csp=True)
                page.set_default_timeout(120_000)
                small, large = (measure(page, f"{url}/#/projects/{it}") for it in sizes)
            finally:
                server.terminate()
    print("In milliseconds, at 1,000 rows and at 10,000, and their ratio:")
    for name, value in large.items():
        print(f"{name}: {small[name]:.0f}, {value:.0f}, {value / small[name]:.1f}")


if __name__ == "__main__":
    main()
