import os

import pytest
from playwright.sync_api import expect

from tests.display.lab import CHROMIUM, command, jupyterlab


@pytest.mark.skipif(
    CHROMIUM is None and not os.environ.get("LLLKIT_REQUIRE_BROWSER"),
    reason="there is no chromium on the PATH",
)
def test_the_tour_in_jupyterlab(tmp_path):
    with jupyterlab(tmp_path) as opened:
        page = opened("01-tour.ipynb")
        # As committed, the notebook is untrusted; its pictures must show all the same.
        stored = page.locator('img[alt^="the dependency graph"]').first
        assert stored.evaluate("image => image.decode().then(() => image.naturalWidth)") > 100

        command(page, "notebook:run-all-cells")
        explorer = page.locator(".widget-vbox")
        tree = explorer.locator('img[alt^="a witness tree"]')
        assert tree.get_attribute("alt") == "a witness tree of size 1"
        handle = explorer.locator(".noUi-handle").first
        handle.hover()
        page.mouse.down()
        page.mouse.move(1250, handle.bounding_box()["y"], steps=5)
        page.mouse.up()
        expect(tree).to_have_attribute("alt", "a witness tree of size 5", timeout=60_000)
        assert page.locator('[data-mime-type="application/vnd.jupyter.stderr"]').count() == 0
