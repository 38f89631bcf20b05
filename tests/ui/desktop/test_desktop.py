"""The plugin in the QGIS desktop itself, with a new profile."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from support import ROOT

#: Besides loading the plugin, these keep QGIS from asking questions and from using the network.
SETTINGS = r"""
[PythonPlugins]
gauss_krueger=true
processing=true
db_manager=false
MetaSearch=false
[locale]
overrideFlag=true
userLocale=en_US
[core]
NewsFeed\httpsfeedqgisorg\disabled=true
[app]
news-feed\items\httpsfeedqgisorg\disabled=true
projections\promptWhenMultipleTransformsExist=false
plugin_installer\checkOnStart=false
[fonts]
downloadMissingFonts=false
[plugins]
automatically-check-for-updates=false
"""


@pytest.fixture(scope="module")
def screen():
    """The variables for a screen of our own. QGIS 3.22 crashes at its start without an X server."""
    if not shutil.which("Xvfb"):
        yield {"DISPLAY": "", "QT_QPA_PLATFORM": "offscreen"}
        return
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1366x768x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        yield {"DISPLAY": f":{server.stdout.readline().strip()}", "QT_QPA_PLATFORM": "xcb"}
        server.terminate()


@pytest.fixture(scope="module")
def seen(tmp_path_factory, screen):
    folder = tmp_path_factory.mktemp("desktop")
    profile = folder / "profiles" / "default"
    (profile / "python" / "plugins").mkdir(parents=True)
    (profile / "python" / "plugins" / "gauss_krueger").symlink_to(ROOT)
    (profile / "QGIS").mkdir()
    (profile / "QGIS" / "QGIS3.ini").write_text(SETTINGS)
    script = Path(__file__).with_name("in_qgis.py")
    command = ["qgis", "--nologo", "--noversioncheck", "--profiles-path", folder, "--code", script]
    env = {**os.environ, **screen}
    ended = subprocess.run(
        command, cwd=folder, env=env, capture_output=True, text=True, timeout=300
    )
    assert ended.returncode == 0, ended.stdout + ended.stderr
    found = json.loads((folder / "seen.json").read_text("utf-8"))
    assert not found["errors"], "".join(found["errors"])
    return found


def test_the_menu_has_the_dock_every_tool_the_model_and_help(seen):
    loaded = seen["loaded"]
    assert "gausskrueger:reproject" in loaded["tools"] == loaded["algorithms"]
    assert loaded["entries"][0] == "Scale and convergence dock"
    assert loaded["entries"][-2:] == ["Example model…", "Help"]


def test_tools_draw_where_the_user_is_looking(seen):
    for covered, width in seen["drawn"]:
        assert covered > 0.95
        assert width < 3


def test_help_opens_the_manual_at_the_tool_in_every_kind_of_dialog(seen):
    assert seen["help"] == ["Graticule"] * 3


def test_unloading_in_the_middle_of_everything_leaves_nothing(seen):
    opened = {"ToolDialog", "BatchAlgorithmDialog", "ModelerDialog", "ManualWindow"}
    assert opened < set(seen["busy"]["windows"])
    assert seen["busy"]["markers"] > 0
    assert seen["unloaded"] == {
        **{key: [] for key in ("algorithms", "tools", "entries")},
        "windows": seen["loaded"]["windows"],
        "docks": 0,
        "markers": seen["loaded"]["markers"],
    }


def test_an_algorithm_that_a_model_holds_outlives_the_provider(seen):
    assert seen["copy"] == "graticule"


def test_reloading_brings_all_of_it_back(seen):
    assert seen["reloaded"] == seen["loaded"]
