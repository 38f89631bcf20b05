# Sourced by the other scripts. Finds or installs QGIS, and sets ROOT and QGIS_PYTHON.
# shellcheck shell=bash

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/gauss-krueger
CONDA_QGIS=3.44
export QT_QPA_PLATFORM=${QT_QPA_PLATFORM:-offscreen}
export PYTHONDONTWRITEBYTECODE=1
# conda turns it on. Results would then depend on which grid files can be downloaded.
export PROJ_NETWORK=OFF
# Qt warns if it has no private folder, as in a container.
if [ -z "${XDG_RUNTIME_DIR:-}" ] && mkdir -p "$CACHE/runtime" 2>/dev/null; then
    chmod 700 "$CACHE/runtime"
    export XDG_RUNTIME_DIR=$CACHE/runtime
fi

imports_qgis() {
    "$1" -c 'import numpy, qgis.core' 2>/dev/null
}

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

conda_program() {
    command -v micromamba || command -v mamba || command -v conda
}

# Installs conda-forge's QGIS into the user's cache if it is not there, and activates it.
use_conda_qgis() {
    local program script prefix=${CONDA_QGIS_PREFIX:-$CACHE/qgis-$CONDA_QGIS}
    if [ ! -e "$prefix/.complete" ]; then
        program=$(conda_program) || {
            echo "Install micromamba, mamba or conda to get QGIS $CONDA_QGIS." >&2
            exit 1
        }
        echo "Installing QGIS $CONDA_QGIS from conda-forge into $prefix" >&2
        "$program" create -y -q -p "$prefix" --override-channels -c conda-forge \
            "qgis=$CONDA_QGIS" pyproj pip >&2
        touch "$prefix/.complete"
    fi
    export CONDA_PREFIX=$prefix PATH=$prefix/bin:$PATH QGIS_PYTHON=$prefix/bin/python
    set +u
    for script in "$prefix"/etc/conda/activate.d/{gdal,geotiff,proj,qgis}*.sh; do
        # shellcheck disable=SC1090
        [ ! -e "$script" ] || source "$script"
    done
    set -u
    export PROJ_NETWORK=OFF
}

# Takes QGIS_PYTHON, or else the QGIS of the active environment, of Debian or of conda-forge.
# The arguments are further packages that Debian's QGIS needs.
need_qgis() {
    if [ -z "${QGIS_PYTHON:-}" ]; then
        if imports_qgis python3; then
            QGIS_PYTHON=$(python3 -c 'import sys; print(sys.base_prefix)')/bin/python3
        elif command -v apt-get >/dev/null || imports_qgis /usr/bin/python3; then
            QGIS_PYTHON=/usr/bin/python3 # Debian's QGIS imports only in Debian's own Python
        elif conda_program >/dev/null; then
            use_conda_qgis
        fi
    fi
    if [ "${QGIS_PYTHON:-}" = /usr/bin/python3 ] && command -v apt-get >/dev/null; then
        need_packages qgis python3-qgis python3-numpy python3-gdal fonts-dejavu-core "$@"
    fi
    if ! imports_qgis "${QGIS_PYTHON:-python3}"; then
        echo "QGIS was not found. Install micromamba, mamba or conda. Or install QGIS 3.22 or" \
            "later with qgis_process, and set QGIS_PYTHON to the Python that imports qgis." >&2
        exit 1
    fi
    export QGIS_PYTHON
}

# Usage: need_venv FOLDER REQUIREMENTS [options of venv]
need_venv() {
    local wanted
    wanted=$(echo "$QGIS_PYTHON" && cat "$2")
    if [ "$wanted" != "$(cat "$1/made-from" 2>/dev/null)" ]; then
        echo "Installing $(basename "$2") into $1" >&2
        "$QGIS_PYTHON" -m venv --clear "${@:3}" "$1"
        "$1/bin/python" -m pip install -q -r "$2" >&2
        echo "$wanted" >"$1/made-from"
    fi
}

# Makes the virtual environment with QGIS and the test tools, and sets VENV.
need_tools() {
    need_qgis python3-venv python3-pyproj git xvfb
    if [ "$QGIS_PYTHON" = /usr/bin/python3 ] && [ -e /usr/share/proj/proj.db ]; then
        # Inside a virtual environment, newer pyproj does not find Debian's data by itself.
        export PROJ_DATA=${PROJ_DATA:-/usr/share/proj}
    fi
    VENV=${VENV:-$ROOT/.venv}
    need_venv "$VENV" "$ROOT/requirements-dev.txt" --system-site-packages
}
