import subprocess
import sys

from support import ROOT


def test_a_sample_of_all_epsg_grids_agrees_with_qgis():
    command = [sys.executable, ROOT / "scripts" / "compare_with_qgis.py", "--every", "120"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    assert "grids agree" in result.stdout
