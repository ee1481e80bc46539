# Sourced by the other scripts: `prepare EXTRAS` makes .venv and installs the package into it.
root=$(cd "$(dirname "$0")/.." && pwd)
venv="$root/.venv"

prepare() {
    stamp="$venv/installed-${1:-base}"
    cmp -s "$root/setup.cfg" "$stamp" && return
    echo "Installing sympy-qpf${1:+[$1]} into .venv" >&2
    [ -x "$venv/bin/pip" ] || "${PYTHON:-python3}" -m venv "$venv"
    "$venv/bin/pip" install --quiet --disable-pip-version-check --editable "$root${1:+[$1]}" >&2
    cp "$root/setup.cfg" "$stamp"
}

# `need PROGRAM PACKAGE` installs a Debian package unless its program is there.
need() {
    command -v "$1" >/dev/null && return
    sudo=$([ "$(id -u)" = 0 ] || echo sudo)
    $sudo apt-get update -qq >&2
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "$2" >&2
}
