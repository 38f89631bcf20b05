import subprocess
import sys

from support import ROOT


def compare(*arguments):
    command = [sys.executable, ROOT / "scripts" / "compare_with_qgis.py", *arguments]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def test_a_sample_of_the_registry_agrees_with_qgis_in_every_form():
    assert "12 CRSs in 5 forms: {'agrees': 60}" in compare("--sample", "12", "--seed", "1")


def test_the_odd_ones_agree_too():
    """Scale -1, south orientated, Ferro, German legal metres, heights, feet and Lisbon."""
    odd = "ESRI:102470 EPSG:2053 EPSG:31252 EPSG:29371 EPSG:9895 EPSG:2236 EPSG:20790"
    assert "7 CRSs in 5 forms" in compare(*odd.split())
