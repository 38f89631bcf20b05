# Sourced by the other scripts. Finds or installs QGIS, and sets ROOT and QGIS_PYTHON.
# shellcheck shell=bash

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# Debian's QGIS imports only in Debian's own Python.
QGIS_PYTHON=${QGIS_PYTHON:-/usr/bin/python3}
export QT_QPA_PLATFORM=${QT_QPA_PLATFORM:-offscreen}
export PYTHONDONTWRITEBYTECODE=1

# Installs the Debian packages that are missing, saying so first.
need_packages() {
    local package missing=() as_root=()
    for package in "$@"; do
        dpkg-query -W -f='${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
            missing+=("$package")
    done
    [ ${#missing[@]} -eq 0 ] && return
    echo "Installing with apt-get: ${missing[*]}" >&2
    [ "$(id -u)" -eq 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq >&2 ||
        echo "Some package lists could not be updated. Trying with those at hand." >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

need_qgis() {
    if command -v apt-get >/dev/null; then
        need_packages qgis python3-qgis python3-numpy python3-gdal fonts-dejavu-core "$@"
    fi
    if ! "$QGIS_PYTHON" -c 'import numpy, qgis.core' 2>/dev/null; then
        echo "QGIS was not found. Install QGIS 3.22 or later with its Python bindings and" \
            "qgis_process, then set QGIS_PYTHON to the Python that imports qgis." >&2
        exit 1
    fi
}

# Makes the virtual environment with the development tools, and sets VENV.
need_tools() {
    need_qgis python3-venv python3-pyproj git
    # Inside a virtual environment, newer pyproj does not find Debian's data by itself.
    [ ! -e /usr/share/proj/proj.db ] || export PROJ_DATA=${PROJ_DATA:-/usr/share/proj}
    VENV=${VENV:-$ROOT/.venv}
    if ! cmp -s "$ROOT/requirements-dev.txt" "$VENV/requirements-dev.txt"; then
        echo "Installing the development tools into $VENV" >&2
        "$QGIS_PYTHON" -m venv --system-site-packages "$VENV"
        "$VENV/bin/python" -m pip install -q -r "$ROOT/requirements-dev.txt" >&2
        cp "$ROOT/requirements-dev.txt" "$VENV/"
    fi
}
