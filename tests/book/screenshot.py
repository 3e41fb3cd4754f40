"""Cut a page into pictures: python -m tests.book.screenshot PAGE FOLDER [--dark] [--width PX]"""

import argparse
import shutil
from pathlib import Path

from playwright.sync_api import sync_playwright

CHROMIUM_NAMES = ("chromium", "chromium-browser", "google-chrome")
SLICE_PX = 2000


def launch(playwright):
    path = next(filter(None, map(shutil.which, CHROMIUM_NAMES)))
    return playwright.chromium.launch(
        executable_path=path, args=["--disable-gpu", "--disable-quic"]
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("page", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--dark", action="store_true")
    parser.add_argument("--width", type=int, default=900)
    args = parser.parse_args()
    with sync_playwright() as playwright:
        page = launch(playwright).new_page(
            offline=True,
            viewport={"width": args.width, "height": SLICE_PX},
            color_scheme="dark" if args.dark else "light",
        )
        page.goto(args.page.resolve().as_uri(), timeout=120_000)
        page.evaluate("window.MathJax?.startup?.promise")
        height = page.evaluate("document.documentElement.scrollHeight")
        for number, top in enumerate(range(0, height, SLICE_PX - 100)):
            page.evaluate(f"window.scrollTo({{top: {top}, behavior: 'instant'}})")
            path = args.folder / f"{args.page.stem}-{number:02}.png"
            page.screenshot(path=path, timeout=120_000)
            print(path)


if __name__ == "__main__":
    main()
