"""Drives pages of `surprisal explain` by keyboard, and prints what they show as JSON.

browser.rs compares that with the coders. Set CHROMIUM if the browser is not on PATH.
"""

import json
import os
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

OFFLINE = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]


# The pairs of labels in one picture that lie on top of each other.
COLLISIONS = """() => [...document.querySelectorAll(":not(svg) > svg")]
    .filter(picture => picture.checkVisibility())
    .flatMap(picture => {
        const labels = [...picture.querySelectorAll("text")].filter(label => label.checkVisibility());
        const boxes = labels.map(label => label.getBoundingClientRect());
        const collide = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 0.5
            && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 4;
        return boxes.flatMap((a, i) => boxes.slice(0, i).flatMap((b, j) => collide(a, b)
            ? [`${labels[i].textContent} hits ${labels[j].textContent} in ${picture.ariaLabel}`] : []));
    })"""

# A phone, and the narrowest screen for each of the wider layouts.
WIDTHS = [1041, 761, 360]


def each_choice(page: Page, group: str) -> Iterator[str]:
    """Walks a group of radio buttons with the arrow key."""
    for index in range(page.locator(f"input[name={group}]").count()):
        page.focus(f"input[name={group}]:checked")
        if index > 0:
            page.keyboard.press("ArrowRight")
        yield page.input_value(f"input[name={group}]:checked")


def shown(page: Page, selector: str) -> list[str]:
    texts: list[str] = page.evaluate(
        """selector => [...document.querySelectorAll(selector)]
            .filter(element => element.checkVisibility()).map(element => element.textContent)""",
        selector,
    )
    return texts


def bits_after(page: Page, *keys: str) -> list[str]:
    for key in keys:
        page.keyboard.press(key)
    return shown(page, ".sent") + shown(page, ".sent ins")


def step_through(page: Page) -> dict[str, object]:
    page.keyboard.press("Tab")
    steps = page.locator("#tape span").count()
    first = bits_after(page, "Home")
    forward = [first] + [bits_after(page, "ArrowRight") for _ in range(steps - 1)]
    past_the_end = bits_after(page, "ArrowRight")
    # Once more from the slider, which has arrow keys of its own.
    end_then_back = bits_after(page, "Tab", "Home", "End", "ArrowLeft")
    return {
        "forward": forward,
        "past_the_end": past_the_end,
        "end_then_back": end_then_back,
    }


def collisions(page: Page) -> Iterator[str]:
    for width in WIDTHS:
        page.set_viewport_size({"width": width, "height": 740})
        for choice in page.locator(".switch label").all():
            choice.click()
            page.locator("#tape span").last.click()
            yield from page.evaluate(COLLISIONS)
        if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
            yield f"the page is wider than {width} pixels"


def drive(page: Page, url: str) -> dict[str, object]:
    problems: list[str] = []
    page.on("console", lambda message: problems.append(message.text))
    page.on("pageerror", lambda error: problems.append(error.message))
    page.on(
        "request",
        lambda asked: None if asked.url == url else problems.append(asked.url),
    )
    page.goto(url)
    codewords = {
        code: sorted(shown(page, ".codewords td:last-child"))
        for code in each_choice(page, "code")
    }
    coders = {coder: step_through(page) for coder in each_choice(page, "coder")}
    if page.locator("img").count():
        problems.append("text became markup")
    problems.extend(collisions(page))
    heading = page.inner_text("h1")
    return {
        "heading": heading,
        "codewords": codewords,
        "coders": coders,
        "problems": problems,
    }


def main() -> None:
    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium")
    if chromium is None:
        sys.exit("chromium is not on PATH: install it, or set CHROMIUM")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE)
        context = browser.new_context(viewport={"width": 360, "height": 740})
        context.set_default_timeout(120_000)
        seen = [
            drive(context.new_page(), Path(path).resolve().as_uri())
            for path in sys.argv[1:]
        ]
    json.dump(seen, sys.stdout)


if __name__ == "__main__":
    main()
