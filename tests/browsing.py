"""Visits to the built site, in the one tab that a module's tests share."""

import shutil
from contextlib import contextmanager

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
LAPTOP = {"width": 1280, "height": 720}
DESKTOP = {"viewport": {"width": 1280, "height": 900}}
DARK_PHONE = {"viewport": {"width": 360, "height": 700}, "color_scheme": "dark"}
# MathJax sets an unknown command in red instead of reporting it.
BAD_MATHEMATICS = "mjx-merror, [data-mjx-error], mjx-mtext[style*='red']"


@contextmanager
def visit(tab, base, name, viewport=LAPTOP, color_scheme="light", may_log=False):
    """A typeset page. Afterwards, it must have asked for nothing outside and logged no error."""
    problems = []

    def refuse(route):
        problems.append(f"outside request: {route.request.url}")
        route.abort()

    listeners = {
        "console": lambda note: note.type == "error" and not may_log and problems.append(note.text),
        "pageerror": lambda error: problems.append(str(error)),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)
    tab.context.route(lambda address: not address.startswith(f"{base}/"), refuse)
    tab.set_viewport_size(viewport)
    tab.emulate_media(media="null", color_scheme=color_scheme)
    try:
        tab.goto(f"{base}/{name}")
        tab.evaluate("async () => { await window.MathJax?.startup?.promise; }")
        yield tab
        assert problems == []
    finally:
        for event, listener in listeners.items():
            tab.remove_listener(event, listener)
        _forget(tab)


def _forget(tab):
    """The next visit is a reader's first."""
    tab.evaluate("try { localStorage.clear(); sessionStorage.clear(); } catch {}")
    tab.goto("about:blank")
    tab.mouse.move(0, 0)
    tab.context.unroute_all()
    tab.context.clear_permissions()
