# Run through freeze.py. Builds drcalc-window and the console drcalc into one folder, or the window alone as one file.
import re
import sys
from pathlib import Path

ROOT = Path(SPECPATH).parent
sys.path.insert(0, str(ROOT))
from build_spec.font_list import make_font_list

ONE_FILE = "--one-file" in sys.argv
VERSION = re.search(r'__version__ = "(.*)"', (ROOT / "drcalc/version.py").read_text("utf-8"))[1]
UNUSED_MODULES = [
    *("tkinter", "IPython", "pandas", "numba", "sympy", "CoolProp", "wntr", "mpmath", "pytest", "mypy", "setuptools"),
    *("pydantic.mypy", "pydantic.v1", "matplotlib.pyplot", "PIL.ImageQt", "PIL._avif", "PIL._webp"),
    *(f"scipy.{name}" for name in ("stats", "signal", "ndimage", "integrate", "io", "cluster", "odr", "datasets")),
    *(f"PySide6.Qt{name}" for name in ("Network", "Qml", "Quick", "OpenGL", "Svg", "Test", "Sql", "Xml")),
    *(f"scipy.optimize.{name}" for name in ("_linprog", "_milp", "_highspy")),
    *(f"fontTools.{name}" for name in ("varLib", "cffLib", "otlLib", "designspaceLib", "subset", "misc.bezierTools")),
    *("asyncio", "multiprocessing", "reportlab.graphics", "matplotlib._qhull", "scipy.fftpack"),
    *("ssl", "_ssl", "_hashlib", "readline", "pydoc_data", "tzdata", "PIL._imagingcms", "PIL._imagingtk"),
]
UNUSED_FILES = re.compile(
    r"opengl32sw|Qt6(Network|Qml|Quick|OpenGL|Svg|Pdf|VirtualKeyboard|Wayland|Egl|WlShell)|/translations/|sample_data"
    r"|plugins/(imageformats|iconengines|generic|tls|network|egl|wayland|xcbgl|platformthemes)|mpl-data/images/"
    r"|platforms/(lib)?q(direct2d|minimal|eglfs|linuxfb|vnc|vkkhr|wayland)|fonts/(afm|pdfcorefonts)/|DejaVu(Serif|SansMono-)"
)


def version_details(name, description):
    if sys.platform != "win32":
        return None
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, VERSION.split(".")), 0)
    texts = {"ProductName": "drcalc", "FileDescription": description, "OriginalFilename": f"{name}.exe"}
    texts |= {"ProductVersion": VERSION, "FileVersion": VERSION}
    table = info.StringTable("040904B0", [info.StringStruct(*item) for item in texts.items()])
    kids = [info.StringFileInfo([table]), info.VarFileInfo([info.VarStruct("Translation", [0x0409, 1200])])]
    return info.VSVersionInfo(info.FixedFileInfo(filevers=numbers, prodvers=numbers), kids)


in_packages = (path for package in ("drcalc", "ui", "resources") for path in (ROOT / package).rglob("*"))
data = [path for path in in_packages if path.is_file() and path.suffix not in (".py", ".pyc", ".typed")]
imported_by_name = [
    f"{package}.{path.stem}"
    for package in ("drcalc.cli", "drcalc.report.elements")
    for path in ROOT.joinpath(*package.split(".")).glob("[!_]*.py")
]
fonts = make_font_list(Path(workpath, "fonts"), UNUSED_FILES)
found = Analysis(
    # As a script, the first runs after PyInstaller's own hooks; as a hook it would run before them.
    [str(ROOT / name) for name in ("build_spec/use_font_list.py", "main.py", "build_spec/console.py")],
    pathex=[str(ROOT)],
    datas=[*((str(path), str(path.parent.relative_to(ROOT))) for path in data), (str(ROOT / "docs"), "resources/manual")],
    hiddenimports=imported_by_name,
    hooksconfig={"matplotlib": {"backends": ["Agg", "SVG"]}},
    excludes=UNUSED_MODULES,
    runtime_hooks=[str(ROOT / "build_spec/without_linear_programming.py")],
    optimize=2,  # No docstrings.
)
files = [entry for entry in found.binaries + found.datas if not UNUSED_FILES.search(entry[0].replace("\\", "/"))]
files.append((fonts.name, str(fonts), "DATA"))
archive = PYZ(found.pure)


def program(name, description, other_script, modules, *inside, **options):
    scripts = [script for script in found.scripts if script[0] != other_script]
    icon = str(ROOT / "resources/icons/drcalc.ico") if sys.platform == "win32" else None
    details = version_details(name, description)
    scripts += [("O", None, "OPTION")] * 2
    return EXE(*modules, scripts, *inside, name=name, icon=icon, version=details, upx=False, **options)


if ONE_FILE:
    program("drcalc-one-file", "drcalc", "console", [archive], files, console=False)
else:
    files.append(("modules.pyz", archive.name, "DATA"))
    # The empty archive brings PyInstaller's start-up code, which must come after this script.
    shared = [[("use_shared_modules", str(ROOT / "build_spec/use_shared_modules.py"), "PYSOURCE")], PYZ([])]
    window = program("drcalc-window", "drcalc", "console", shared, console=False, exclude_binaries=True)
    console = program("drcalc", "drcalc command line", "main", shared, console=True, exclude_binaries=True)
    COLLECT(window, console, files, name="drcalc", upx=False)
