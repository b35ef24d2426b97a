#!/bin/bash
# Builds the Windows program under Wine on Debian, installs it into a folder with spaces and accents, and tests it.
set -euo pipefail
export LC_ALL=C.UTF-8
HERE=$(dirname "$(realpath "$0")"); ROOT=$(realpath "$HERE/../..")
NEEDED="wine wine64 fonts-wine xvfb xauth gcc-mingw-w64-x86-64-win32 nsis unzip"
if ! dpkg -s $NEEDED >/dev/null 2>&1; then
  SUDO=$([ "$(id -u)" = 0 ] || echo sudo)
  $SUDO apt-get -qq update; $SUDO apt-get -qq install -y --no-install-recommends $NEEDED
fi
[ -n "${DISPLAY:-}" ] || exec xvfb-run -a -s "-screen 0 1280x900x24" bash "$0"
mkdir -p "$ROOT/build/wine"; cd "$ROOT/build/wine"; . "$HERE/env.sh"
STAMP=ready-$(cat "$ROOT/constraints.txt" "$ROOT/pyproject.toml" | sha256sum | cut -c1-12)
if [ ! -f "$STAMP" ]; then rm -rf prefix cp313 ready-*; bash "$HERE/setup.sh"; touch "$STAMP"; fi
wineserver -p </dev/null >/dev/null 2>&1 || true; trap 'wineserver -k' EXIT
wr 60 boot.log wineboot
step() { echo "== $1"; shift; wr "$@" || { sleep 1; tail -40 "$2"; exit 1; }; }

step "Freezing" 1800 freeze.log "$P/python.exe" "Z:$ROOT/build_spec/freeze.py"
DIST=$ROOT/dist/windows; grep MiB freeze.log
if find "$DIST/drcalc" | grep -Ei '/(ucrt[^/]*|icuuc|mscms|bcryptprim[^/]*|api-ms[^/]*)\.dll$'; then
  echo "A stand-in DLL of the Wine prefix has entered the program."; exit 1
fi
VERSION=$(sed -n 's/^__version__ = "\(.*\)"/\1/p' "$ROOT/drcalc/__init__.py"); SETUP=$DIST/drcalc-$VERSION-setup.exe
# This Wine runs 64-bit programs only.
makensis -V2 -DAMD64 "-DVERSION=$VERSION" "-DFOLDER=$DIST/drcalc" "-DOUTPUT=$SETUP" "$ROOT/build_spec/installer.nsi"

APP="$WINEPREFIX/drive_c/Mes logiciels/Débit & Größe"
# NSIS takes the rest of its command line as the folder, with no quotes.
install() { step "Installing" 300 install.log "$SETUP" /S '/D=C:\Mes' 'logiciels\Débit' '&' 'Größe'; }
install
step "Self-test of the installed program" 600 self-test.log "$APP/drcalc-window.exe" --self-test 'C:\Résultats d essai'
cat "$WINEPREFIX/drive_c/Résultats d essai/self-test.txt"
step "File association" 60 registry.log reg query 'HKCU\Software\Classes\drcalc.project\shell\open\command'
find "$WINEPREFIX/drive_c/users" -name drcalc.lnk | grep -q .
cp "$ROOT/tests/cases/line.json" "$APP/kept.drcalc"
step "Uninstalling" 300 uninstall.log "$APP/uninstall.exe" /S
for _ in $(seq 120); do [ "$(ls "$APP")" = kept.drcalc ] && break; sleep 1; done
[ "$(ls "$APP")" = kept.drcalc ] || { echo "The uninstaller left: $(ls "$APP")"; exit 1; }
install
echo "All passed. build_spec/wine/drcalc runs the installed command line."
