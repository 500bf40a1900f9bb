#!/usr/bin/env python3
"""Opens the program's results with meshio, VTK and headless Chromium.

    pip install meshio vtk playwright      # and Chromium, from the system's packages
    python tests/viewers.py target/release/mushnet [FOLDER]

FOLDER keeps the results and a screenshot of each report.
"""

import csv
import json
import shutil
import subprocess
import sys
import tempfile
import xml.etree.ElementTree as xml
from contextlib import contextmanager
from pathlib import Path

import meshio
import numpy as np
from playwright.sync_api import sync_playwright
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

MARKUP = "<img src=x onerror=alert(1)>&amp;"
CASES = {
    "tension": "test = { strain = 0.02, feeding = 'none' }",
    "undetermined": "grains.count = 50\ntest = { kind = 'biaxial', strain_rate_y = -4e-3, feeding = 'none', strain = 0 }",
    "subnormal": "grains.count = 30\ntest = { pressure = 1e-310, strain = 0.002, steps = 2 }",
    "pore": "solidification.solid_fraction = 0.92\ntest = { feeding = 'none', pressure = '-120 kPa' }",
    "cooling": "grains.count = 100\ntest = { kind = 'cooling', until_solid_fraction = 0.96 }",
    "homogenize": "grains.periodic = true\ntest.kind = 'homogenize'",
    "locked": "solidification.solid_fraction = 0.995",
    "one-grain": "grains.count = 1",
    "markup": f"grains.file = '{MARKUP}.csv'\ntest.strain = 0.002",
}
SWEEPS = {
    "ductility": "grains.count = 30\ntest = { feeding = 'none', pressure = '-150 kPa', strain = 0.03, steps = 5 }\n"
    "[sweep]\nsolidification.solid_fraction = [0.9, 0.94, 0.97, 0.99]\ngrains.seed = { from = 1, to = 6 }",
    "files": f"test.strain = 0.002\n[sweep]\ngrains.file = ['{MARKUP}.csv']\ntest.feeding = ['ideal', 'none']",
}


def read_frame(path):
    """The fields of a frame, on which both readers must agree to the bit."""
    reader, complaints = vtkXMLUnstructuredGridReader(), []
    for event in ("ErrorEvent", "WarningEvent"):
        reader.AddObserver(event, lambda *_: complaints.append(path))
    reader.SetFileName(str(path))
    reader.Update()
    grid, mesh = reader.GetOutput(), meshio.read(path)
    assert not complaints and grid.GetNumberOfCells() == sum(map(len, mesh.cells)) > 0, path
    assert mesh.points.dtype == np.float64 and np.isfinite(mesh.points).all(), path
    assert np.array_equal(vtk_to_numpy(grid.GetPoints().GetData()), mesh.points), path

    cell_data = {name: np.concatenate(blocks) for name, blocks in mesh.cell_data.items()}
    for ours, theirs in ((cell_data, grid.GetCellData()), (mesh.point_data, grid.GetPointData())):
        assert len(ours) == theirs.GetNumberOfArrays(), path
        for name, values in ours.items():
            assert np.isfinite(values).all(), (path, name)
            assert np.array_equal(vtk_to_numpy(theirs.GetArray(name)), values), (path, name)
    return cell_data | mesh.point_data


def check_series(name, out):
    summary = json.loads((out / "summary.json").read_text(encoding="utf-8"))
    with open(out / "history.csv", newline="") as file:
        rows = {float(row["time"]): row for row in csv.DictReader(file)}
    entries = list(xml.parse(out / "series.pvd").iter("DataSet"))
    assert {out / entry.get("file") for entry in entries} == set(out.glob("frames/*.vtu")) != set()
    for entry in entries:
        fields = read_frame(out / entry.get("file"))
        if entry.get("name") == "grains":
            assert len(fields["grain"]) == summary["grains"]
        elif rows:
            row = rows[float(entry.get("timestep"))]
            assert fields["half_width"].max() == float(row["widest_half_width"])
            assert np.count_nonzero(fields["state"] == 2) == int(row["closed_channels"])
            assert name != "undetermined" or not fields["pressure_determined"].all()
            assert name != "subnormal" or 1e-310 in fields["pressure"]
    for picture in out.glob("*.svg"):
        xml.parse(picture)
    return len(entries)


@contextmanager
def open_report(out, browser, has_markup):
    """The page, which must load nothing, log nothing, show markup as text and fit a phone."""
    report, faults = out / "report.html", []
    assert report.stat().st_size < 10_000_000
    page = browser.new_page(viewport={"width": 1200, "height": 900})
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: request.url == report.as_uri() or faults.append(request.url))
    page.goto(report.as_uri())
    page.screenshot(path=out / "report.png", full_page=True)
    yield page
    assert page.locator("img").count() == 0
    assert not has_markup or MARKUP in page.inner_text("main")
    page.set_viewport_size({"width": 380, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 380
    assert not faults, faults
    page.close()


def check_slider(name, page):
    def shown():
        pane = page.locator(".frame:visible [data-view]:visible")
        assert pane.count() == 1
        return page.locator(".frame:visible figcaption").inner_text(), pane.inner_html()

    frames, slider = page.locator(".frame").count(), page.locator("#slider")
    assert slider.is_visible() == (name not in ("undetermined", "homogenize", "locked", "one-grain"))
    seen = {shown()}
    if frames > 1:
        for _ in range(frames - 1):
            slider.press("ArrowLeft")
            seen.add(shown())
        assert len(seen) == frames
        for view in page.locator("input[name=view]").all():
            view.check()
            seen.add(shown())
        assert len(seen) == frames + 3
        page.click("#play")
        page.locator(".frame").last.wait_for(state="visible")
    return frames


def main(program, folder):
    folder.mkdir(parents=True, exist_ok=True)
    points = "".join(f"{x:.1f},{y:.1f}\n" for x, y in np.random.default_rng(1).uniform(0, 600, (40, 2)))
    (folder / f"{MARKUP}.csv").write_text(f"</script>{MARKUP}\nx (um),y (um)\n{points}")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for name, text in (CASES | SWEEPS).items():
            case, out = folder / f"{name}.toml", folder / name
            case.write_text(text)
            command = "sweep" if name in SWEEPS else "run"
            subprocess.run([program, command, case, "--out", out, "--force", "--quiet"], check=True)
            with open_report(out, browser, MARKUP in text) as page:
                if name in SWEEPS:
                    charts = [xml.parse(chart) for chart in out.glob("charts/*.svg")]
                    assert page.locator(".columns > div > svg").count() == len(charts) > 0
                    print(f"{name}: {len(charts)} charts")
                else:
                    print(f"{name}: {check_series(name, out)} VTK files, {check_slider(name, page)} slider stops")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], Path(sys.argv[2] if len(sys.argv) == 3 else scratch).resolve())
