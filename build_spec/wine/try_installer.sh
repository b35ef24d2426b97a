#!/bin/bash
# Makes the installer from the folder that build.sh froze, and tries it. It ends with the program installed in $APP.
set -euo pipefail
. "$(dirname "$0")/env.sh"; cd "$WORK"
FOLDER=$WORK/source/dist/windows/drcalc; SETUP=$WORK/drcalc-setup.exe; C=$WINEPREFIX/drive_c
KEY='HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\drcalc'
VERSION=$(sed -n 's/^__version__ = "\(.*\)"/\1/p' source/drcalc/version.py)
makensis -V2 -WX -DUNDER_WINE "-DVERSION=$VERSION" "-DFOLDER=$FOLDER" "-DOUTPUT=$SETUP" "$HERE/../installer.nsi"

check() { local name=$1; shift; if "$@"; then echo "ok: $name"; else echo "FAILED: $name"; exit 1; fi; }
exits_with() { local wanted=$1 status=0; shift; wr 300 install.log "$@" || status=$?; [ $status = "$wanted" ]; }
files_in() { (cd "$1" && find . -type f -printf '%P %s %T@\n' | sort); }
holds_only() { [ "$(cd "$1" && find . -mindepth 1 -printf '%P\n' | sort | paste -sd ' ')" = "$2" ]; }
is_whole() { ! diff -rq "$FOLDER" "$1" | grep -vF "Only in $1"; }
is_registered() { exits_with 0 reg query "$KEY" && find "$C/users" -name drcalc.lnk | grep -q .; }
is_forgotten() { exits_with 1 reg query "$KEY" && ! find "$C/users" -name drcalc.lnk | grep -q .; }
soon() { for _ in $(seq 240); do "$@" && return; sleep 0.5; done; return 1; }
# NSIS takes the rest of its command line as the folder, with no quotes.
CUSTOM=('C:\Mes' 'logiciels\Débit' '&' 'Größe')
install() { exits_with 0 "$SETUP" /S "/D=${CUSTOM[0]}" "${CUSTOM[@]:1}"; }

rm -rf "$APP" "$C/Other"; wr 60 install.log reg delete "$KEY" /f || true
mkdir -p "$C/Other/_internal"; echo theirs > "$C/Other/_internal/base_library.zip"
check "another program's _internal is refused" exits_with 11 "$SETUP" /S '/D=C:\Other'
check "and is left as it was" holds_only "$C/Other" "_internal _internal/base_library.zip"

mkdir -p "$APP/licences" "$APP/_internal"; touch "$APP/"{licences/theirs.txt,_internal/theirs.dll,kept.drcalc}
check "it installs beside other people's files, in a folder with spaces and accents" install
check "every file is there" is_whole "$APP"
check "it is in the Start menu and the list of programs" is_registered
check "it opens .drcalc files" exits_with 0 reg query 'HKCU\Software\Classes\drcalc.project\shell\open\command'

BEFORE=$(files_in "$APP"); rm -rf home
DRCALC_HOME=Z:$WORK/home "$WINE64" "$APP/drcalc-window.exe" </dev/null > >(cat >running.log) 2>&1 &
RUNNING=$!; trap 'kill $RUNNING 2>/dev/null || true' EXIT
check "the window is running" soon grep -qs qwindows.dll "/proc/$RUNNING/maps"
check "an upgrade over it is refused" exits_with 10 "$SETUP" /S
# With _?= the uninstaller runs where it is, and so its status can be read.
check "so is uninstalling" exits_with 10 "$APP/uninstall.exe" /S "_?=${CUSTOM[0]}" "${CUSTOM[@]:1}"
check "no file has changed" [ "$(files_in "$APP")" = "$BEFORE" ]
check "the window is still running" kill $RUNNING
wait $RUNNING || true; trap - EXIT

touch "$APP/_internal/older.dll"; printf '_internal\\older.dll\r\n' | iconv -t UTF-16LE >> "$APP/installed-files.txt"
rm "$APP/drcalc.exe"
check "once it is closed, the upgrade goes ahead" soon exits_with 0 "$SETUP" /S
check "into the folder that was chosen before" is_whole "$APP"
check "the older version's files are gone" [ ! -e "$APP/_internal/older.dll" ]

rm "$APP/installed-files.txt"; touch "$APP/_internal/resources/examples/9-older.json"
check "it upgrades release 1.0.0, which left no list of its files" exits_with 0 "$SETUP" /S

check "it uninstalls" exits_with 0 "$APP/uninstall.exe" /S
check "from the Start menu and the list of programs too" soon is_forgotten
check "only other people's files are left" \
  holds_only "$APP" "_internal _internal/theirs.dll kept.drcalc licences licences/theirs.txt"
check "it installs again" install
