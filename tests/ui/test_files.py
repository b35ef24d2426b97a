import io
import json
import shutil
import sys
from pathlib import Path

import pytest
from pypdf import PdfReader
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

from drcalc.project.files import load_project
from resources import EXAMPLES
from tests.ui.driving import FLOW, headline, press, shown
from ui import crashes, preferences, theme
from ui.dialogs import pdf_pages
from ui.self_test import type_into
from ui.worker import settle

SAVED = Path(__file__).parents[1] / "saved"


@pytest.fixture
def opened(window, tmp_path):
    window.files.open(path := Path(shutil.copy(EXAMPLES[0], tmp_path / "line.json")))
    type_into(window, FLOW, "450")
    return path


def flow_in(path):
    return load_project(path)["cases"][0]["flow"]


def test_an_example_is_saved_under_a_new_name_and_is_then_recent(window, user, tmp_path):
    type_into(window, FLOW, "450")
    user.files = [tmp_path / "Débit v1.2"]
    assert window.files.save()
    assert flow_in(tmp_path / "Débit v1.2.drcalc") == "450 m³/h"
    assert (preferences.recent_files(), window.isWindowModified()) == ([tmp_path / "Débit v1.2.drcalc"], False)


@pytest.mark.parametrize(
    ("answer", "closes", "flow"), [("Save", True, 450), ("Discard", True, 500), ("Cancel", False, 500)]
)
def test_unsaved_work_is_asked_about(window, user, opened, answer, closes, flow):
    user.answers = [answer]
    assert (window.close(), flow_in(opened)) == (closes, f"{flow} m³/h")


def test_a_file_changed_by_someone_else_is_not_overwritten_unasked(window, user, opened):
    opened.write_text(opened.read_text("utf-8").replace("500 m³/h", "777 m³/h"), "utf-8")
    user.answers = ["Cancel", "Overwrite"]
    assert (window.files.save(), flow_in(opened)) == (False, "777 m³/h")
    assert (window.files.save(), flow_in(opened)) == (True, "450 m³/h")


def test_a_bad_file_is_refused_and_the_open_project_stays(window, user, tmp_path):
    (tmp_path / "bad.json").write_text(json.dumps(window.document.tree | {"titel": ""}))
    user.answers, tree = ["OK"], window.document.tree
    window.files.open(tmp_path / "bad.json")
    assert "titel" in user.asked[0]
    assert window.document.tree is tree


def test_a_dropped_project_opens(window):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(EXAMPLES[3])])
    plain = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *plain))
    settle()
    assert window.document.tree == load_project(EXAMPLES[3])


def test_a_locked_pdf_gets_a_message_and_another_try(window, user, tmp_path, monkeypatch):
    target, is_locked, replace = tmp_path / "sheet.pdf", [True], Path.replace
    target.write_bytes(b"old")

    def replace_as_windows_does(source, to):
        if to == target and is_locked:
            raise PermissionError(13, "Access is denied")
        return replace(source, to)

    def close_the_viewer():
        assert target.read_bytes() == b"old"
        is_locked.clear()
        return "Try again"

    monkeypatch.setattr(Path, "replace", replace_as_windows_does)
    user.files, user.answers, dialog = [target], [close_the_viewer], window.show_sheet()
    settle()
    press(dialog, "&Save PDF…")
    assert "open in another program" in user.asked[0]
    assert headline(window).removesuffix(" at the inlet") in PdfReader(target).pages[0].extract_text()


def test_the_chosen_sheet_is_previewed_and_printed(window, tmp_path):
    dialog = window.show_sheet()
    settle()
    dialog.content.choose("card")
    dialog.content.activated.emit(0)
    assert not dialog.save_button.isEnabled(), "the sheet of the last choices must not be saved"
    dialog.make()
    settle()
    assert (len(PdfReader(io.BytesIO(dialog.sheet.pdf)).pages), dialog.picture.pixmap().isNull()) == (1, False)
    printer = pdf_pages.printer_for("letter", 1)
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    assert pdf_pages.print_pages(dialog.sheet.pdf, printer)
    assert [list(page.mediabox) for page in PdfReader(tmp_path / "printed.pdf").pages] == [[0, 0, 612, 792]]
    bands = PdfReader(tmp_path / "printed.pdf").pages[0]["/Resources"]["/XObject"].values()
    # The A4 sheet is fitted to 11 inches of height, with a pixel for each dot.
    dots = 11 * 210 / 297 * printer.resolution()
    assert max(band.get_object()["/Width"] for band in bands) == pytest.approx(dots, abs=2)


def test_units_layout_and_title_block_are_remembered_but_not_the_checker(launch):
    first = launch()
    first.use_units("oilfield")
    first.splitter.setSizes([470, 540])
    sizes, dialog = first.splitter.sizes(), first.show_sheet()
    first.document.set(("sheet",), {"company": "Müller, Söhne & Co", "checked_by": "AB"})
    dialog.accept()
    first.document.undo_stack.setClean()
    first.close()
    second = launch()
    second.show_sheet().accept()
    assert second.document.tree["sheet"] == {"company": "Müller, Söhne & Co"}
    assert (second.splitter.sizes(), shown(second, FLOW)[-5:]) == (sizes, "bbl/h")


def test_the_settings_of_version_1_are_read(launch, home):
    home.mkdir()
    shutil.copy(SAVED / "settings-1.ini", home / "settings.ini")
    window = launch()
    assert (window.document.display.unit_set, theme.is_dark()) == ("oilfield", True)
    assert preferences.title_block() == {"company": "Müller, Söhne & Co", "paper": "letter"}
    assert [path.name for path in preferences.recent_files()] == ["line.drcalc"]


def test_an_unexpected_error_is_shown_and_logged_and_the_work_is_kept(window, user, opened, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr("ui.document.calculate", lambda case, progress: 1 / 0)
    crashes.install(window, window.recovery.write)
    user.answers = ["OK"]
    window.document.set(("cases", 0, "flow"), "460 m³/h")
    settle()
    assert str(crashes.log_path()) in user.asked[0]
    assert "ZeroDivisionError" in crashes.log_path().read_text("utf-8")
    assert (headline(window), flow_in(window.recovery.copy)) == ("No result", "460 m³/h")


def test_a_sheet_from_another_version_says_so_when_it_is_opened(window, monkeypatch):
    said = []
    monkeypatch.setattr("ui.file_actions.ask", lambda parent, title, text: said.append(text))
    window.files.open(Path(__file__).parents[1] / "saved" / "sheet-1.pdf")
    (notice,) = said
    assert "drcalc 1.0.0" in notice
    assert "the answer is the same" in notice
