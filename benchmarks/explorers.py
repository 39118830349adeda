"""How long an explorer takes to follow a slider, against matplotlib through ipywidgets.

It needs the built site (_build/html, or MUSSELBOOK_SITE) and Chromium. The browser tests borrow
``notebook_in_lab`` from here.
"""

import json
import os
import secrets
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from statistics import median, quantiles

import nbformat

from musselbook._support.sources import ROOT
from musselbook._text.markdown import markdown_table
from musselbook.analysis import simulate
from musselbook.display import panels, plot_run, sliders
from musselbook.publish._chromium import launch

sys.path.insert(0, str(ROOT / "tests"))
from support.explorers import PAGES

UPDATES = 60
REDRAWS = 11

# The clock starts as a frame begins, with the slider's event, and stops once the frame is painted.
# It covers the solve, the read-outs, the drawing and the layout, but not the wait for a frame.
TIME_UPDATES = """async (root, count) => {
  const frame = () => new Promise(requestAnimationFrame);
  const channel = new MessageChannel();
  const painted = () => new Promise((done) => {
    channel.port1.onmessage = done;
    channel.port2.postMessage(0);
  });
  const ranges = [...root.querySelectorAll("input[type=range]")];
  const start = root.explorer.state.values;
  const times = [];
  for (let i = 0; i < count; i++) {
    root.explorer.apply(start);
    await frame();
    await frame();
    const range = ranges[i % ranges.length];
    const began = performance.now();
    range.value = Math.round(range.max * (i + 0.5) / count);
    range.dispatchEvent(new Event("input", { bubbles: true }));
    await painted();
    times.push(performance.now() - began);
  }
  return times;
}"""
# From the click until the new picture has loaded.
AWAIT_REDRAW = """(box) => {
  window.redrawn = new Promise((done, fail) => {
    let began;
    setTimeout(() => fail(new Error("the picture was not redrawn")), 180_000);
    const start = () => (began = performance.now());
    addEventListener("pointerdown", start, { capture: true, once: true });
    box.querySelector("img").addEventListener("load", () => done(performance.now() - began));
  });
}"""


def with_matplotlib(explorer):
    """The same model and its first slider, as one matplotlib panel behind ipywidgets."""

    def draw(case):
        figure, ax = panels()
        plot_run(ax, simulate(case))
        return figure

    first = next(iter(explorer._controls.values()))
    return sliders(draw, explorer.model, **{first.name: (first.low, first.high)})


@contextmanager
def notebook_in_lab(browser, cells):
    """A page with these cells open and run, in a JupyterLab of our own on loopback."""
    with tempfile.TemporaryDirectory(prefix="musselbook-") as scratch:
        folder, token = Path(scratch), secrets.token_hex()
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(c) for c in cells])
        notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
        nbformat.write(notebook, folder / "trial.ipynb")
        # The user's own settings and kernels stay out of it, and it asks the network for nothing.
        own = ("CONFIG", "DATA", "RUNTIME")
        env = {f"JUPYTER_{name}_DIR": str(folder / name) for name in own}
        env |= {"IPYTHONDIR": str(folder / "ipython"), "JUPYTER_TOKEN": token}
        command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root"]
        command += ["--ip=127.0.0.1", "--port=0", "--expose-app-in-browser", "--LabApp.news_url="]
        command += ["--LabApp.extension_manager=readonly"]
        command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
        with (folder / "log").open("w") as log:
            server = subprocess.Popen(
                command, cwd=folder, env=os.environ | env, stdout=log, stderr=log
            )
        try:
            address = _address(server, folder)
            with browser.new_context(viewport={"width": 1280, "height": 1600}) as context:
                context.set_default_timeout(180_000)
                page = context.new_page()
                page.goto(f"{address}lab/tree/trial.ipynb?token={token}")
                page.wait_for_function(
                    """() => window.jupyterapp?.shell.currentWidget?.sessionContext
                             ?.session?.kernel?.status === "idle" """
                )
                page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
                yield page
        finally:
            server.terminate()
            server.wait()


def _address(server, folder):
    deadline = time.monotonic() + 180
    while server.poll() is None and time.monotonic() < deadline:
        for path in (folder / "RUNTIME").glob("jpserver-*.json"):
            if (text := path.read_text()).endswith("}"):
                return json.loads(text)["url"]
        time.sleep(0.1)
    raise RuntimeError(f"JupyterLab did not start:\n{(folder / 'log').read_text()}")


def time_updates(root):
    root.scroll_into_view_if_needed()
    return root.evaluate(TIME_UPDATES, UPDATES)


def time_redraw(box):
    """Click an ipywidgets slider well away from its handle, and wait for the picture."""
    # The slider ignores clicks while its handle is gliding.
    box.locator(".noUi-state-tap").wait_for(state="detached")
    track, handle = box.locator(".noUi-base"), box.locator(".noUi-handle").bounding_box()
    place = track.bounding_box()
    share = 0.05 + ((handle["x"] - place["x"]) / place["width"] + 0.3) % 0.9
    box.evaluate(AWAIT_REDRAW)
    track.click(position={"x": share * place["width"], "y": 2})
    return box.page.evaluate("redrawn")


def main():
    site = Path(os.environ.get("MUSSELBOOK_SITE", ROOT / "_build" / "html")).resolve()
    if not (site / "explorers").is_dir():
        sys.exit(f"there is no site in {site}: run `make book` first")
    cell = f"""import runpy, ipywidgets
bench = runpy.run_path({__file__!r})
from support.explorers import PAGES, published
waiting = (published(name, scripts=True) for name in PAGES)
def show_next(_):
    explorer = next(waiting)
    box.children = [explorer, bench["with_matplotlib"](explorer).add_class(explorer.name)]
button, box = ipywidgets.Button(description="Next explorer"), ipywidgets.VBox()
button.on_click(show_next)
ipywidgets.VBox([button, box])"""
    rows, on_site = [], {}
    with launch() as browser:
        with browser.new_context(viewport={"width": 1280, "height": 900}) as context:
            page = context.new_page()
            for name, path in PAGES.items():
                page.goto((site / path).as_uri())
                page.wait_for_function("!document.querySelector('[aria-busy=true]')")
                on_site[name] = time_updates(page.locator(f"#{name}"))
        with notebook_in_lab(browser, [cell]) as page:
            for name, times in on_site.items():
                page.get_by_role("button", name="Next explorer").click()
                box = page.locator(f".{name}")
                box.locator("img").wait_for()
                slow = median(time_redraw(box) for _ in range(REDRAWS))
                in_lab = median(time_updates(page.locator(".explorer")))
                quick = (median(times), quantiles(times, n=20)[-1], in_lab)
                ratio = f"{slow / quick[0]:.0f}"
                rows.append((f"`{name}`", *(f"{ms:.1f}" for ms in quick), f"{slow:.0f}", ratio))
    header = ("Explorer", "Site, median (ms)", "Site, 95th percentile (ms)", "JupyterLab (ms)")
    print(markdown_table((*header, "matplotlib (ms)", "matplotlib over site"), rows))


if __name__ == "__main__":
    main()
