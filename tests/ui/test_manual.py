"""The manual's worked examples, followed in the window.

This holds the pages to the program. Whether the program is right is for the other tests.
"""

import re
import textwrap

from PySide6.QtCore import QUrl
from PySide6.QtGui import QGuiApplication, QTextDocument

from drcalc.report.pages.timeline import figures_table
from drcalc.report.plain_text import as_plain_text
from resources import MANUAL, example
from tests.ui.driving import editor, headline, labels, pick, press, tab_text, trigger
from ui.dialogs.vendor_product import VendorProduct
from ui.results.timeline_tab import TimelineTab
from ui.self_test import type_into
from ui.worker import settle


class Reader:
    """Types only what the page says, and expects to see what it says."""

    def __init__(self, window, name):
        self.window, self.source = window, (MANUAL / name).read_text("utf-8")
        self.words = " ".join(self.source.split())

    def types(self, group, **values):
        for key, text in values.items():
            assert text in self.words
            type_into(self.window, (*group, key), text)

    def sees(self, shown, *figures):
        for figure in figures:
            whole = rf"(?<![\d.]){re.escape(figure)}(?!\.?\d)"
            assert re.search(whole, self.words), f"the page does not say {figure}"
            assert re.search(whole, shown), f"the window does not show {figure}"

    def sees_the_answer(self):
        self.sees(headline(self.window), headline(self.window))
        assert "Still made up" not in labels(self.window.results.answer)

    def sees_on(self, topic, *figures):
        self.sees(tab_text(self.window, topic), *figures)

    def copies_the_table(self):
        QGuiApplication.clipboard().setText(textwrap.dedent(self.source.split("```")[1]).strip())


def test_one_pipe(window):
    reader = Reader(window, "one-pipe.md")
    trigger(window, "One pipe")
    reader.types((), flow="60 m³/h")
    reader.types(("outlet",), pressure="2 barg")
    reader.types(("fluid",), temperature="15 °C")
    reader.types(("line", 0), inner_diameter="102.3 mm", length="800 m", rise="12 m", max_pressure="16 barg")
    reader.sees_the_answer()
    reader.sees_on("pipe", "4.176", "3.001", "0.01868")
    trigger(window, "Injection of DRA")
    reader.types(("line", 0), dose="5 ppm")
    reader.sees_the_answer()
    reader.sees_on("pipe", "39.3", "3.29", "2.03")
    reader.sees_on("checks", "best case", "tested over 35 m")


def test_the_capacity_and_then_a_dose(window, monkeypatch):
    def describe_product(dialog):
        pick(dialog.slot.form.editor("dose_basis").box, "product-volume")
        dialog.draft.set(("product_density",), "7.6 lb/gal")
        return dialog.ok.isEnabled()

    monkeypatch.setattr(VendorProduct, "exec", describe_product)
    reader = Reader(window, "find-the-capacity.md")
    trigger(window, "US oilfield")
    trigger(window, "Find the capacity")
    reader.types(("outlet",), pressure="50 psig")
    reader.types(("fluid",), temperature="60 °F", gravity="32 °API", vapour_pressure="8 psia")
    reader.types(("fluid",), viscosity_1="15 cSt", temperature_1="60 °F", viscosity_2="7.5 cSt", temperature_2="100 °F")
    reader.types(("line", 0), outside_diameter="16 in", wall="0.25 in", length="62 mi", rise="300 ft")
    reader.types(("line", 0), max_pressure="1200 psig")
    reader.types(("margins",), pressure="0 psi")
    reader.sees_the_answer()
    reader.sees(labels(window.results.answer), "MAOP in Pipe 1, at 0 mi")

    reader = Reader(window, "find-a-dose.md")
    pick(editor(window, "solve_for").box, "dose")
    press(window.results.answer, "They are right")
    reader.types(("margins",), pressure="30 psi")
    reader.copies_the_table()
    window.document.select(0)
    settle()
    press(window.inputs, "Vendor's table…")
    reader.sees_the_answer()
    reader.types(("line", 0), tank_volume="330 gal", skid_capacity="6 gal/h")
    reader.sees_on("dosing", "137634", "2.56", "42.6", "5.38")
    reader.sees_on("upsets", "123535 bbl/d")


def test_size_a_pump(window):
    reader = Reader(window, "size-a-pump.md")
    trigger(window, "Size a pump")
    reader.types((), flow="180 m³/h")
    reader.types(("line", 1), length="2.4 km", rise="35 m")
    press(window.results.answer, "They are right")
    reader.sees_the_answer()
    reader.sees_on("pumps", "39.45", "45.37", "10.1")
    reader.copies_the_table()
    window.document.select(0)
    settle()
    press(window.inputs, "Paste its curve…")
    press(window.results.answer, "Find the flow with this pump")
    reader.sees_the_answer()
    trigger(window, "Injection of DRA")
    reader.types(("line", 1), dose="10 ppm")
    reader.sees_the_answer()
    reader.sees_on("pumps", "43.97", "46.49", "4.71")
    reader.sees(labels(window.results.answer), "scaled from a rig, best case")


def test_a_design_that_can_be_signed(window):
    reader, card = Reader(window, "margins.md"), window.results.answer
    window.files.open(example("three-stations"), is_example=True)
    editor(window, "survives_upsets").box.click()
    type_into(window, ("margins", "pressure"), "")
    reader.sees_the_answer()
    reader.sees(card.upsets.text(), "5 upsets need action")
    press(window.inputs, "Use 2 bar")
    reader.sees(headline(window), "1018 L/d")
    press(card, "They are right")
    press(card, "Make it survive its upsets")
    reader.sees(labels(card), "1750 L/d", "732 L/d")
    held = window.results.overview.board.set_points.grid.table
    reader.sees(as_plain_text([held], window.document.display), "22.09", "73.03")


def test_the_cheapest_way_to_run(window):
    reader = Reader(window, "cheapest-operation.md")
    window.files.open(example("three-stations"), is_example=True)
    reader.types((), flow="874 m³/h")
    reader.sees(labels(window.results.answer), "7,381,000")
    reader.sees_on("pumps", "19.84", "1,549,000", "2,231,000")
    window.document.undo_stack.setClean()
    window.files.open(example("cheapest"), is_example=True)
    settle()
    assert window.results.topic == "line-ups"
    reader.sees_the_answer()
    reader.sees(labels(window.results.answer), "2,584,000", "1,183,000", "3 + 2 + 3")
    reader.sees_on("line-ups", "33,780", "73.5")
    reader.sees_on("cost", "154,200")


def test_a_line_as_it_is_built(window):
    reader = Reader(window, "line-as-built.md")
    window.files.open(example("hot-crude"), is_example=True)
    settle()
    reader.sees_the_answer()
    card = labels(window.results.answer)
    reader.sees(
        card, "MAOP in Main line, at 14 mi", "Hold Terminal station at 815.1 psig or less; the outlet at 60 psig."
    )
    reader.sees_on("line", "1460", "828", "87", "28.3", "17.9")
    reader.sees_on("upsets", "174 psi too high in Main line, at 25 mi", "641.4 psig", "3399 bbl/h")
    window.show_topic("overview")
    reader.types(("line", 2, "heat"), ambient="70 °F")
    press(window.inputs, "Use for every pipe")
    reader.sees_the_answer()


def test_the_next_day(window):
    def figures_of(scenario):
        pick(tab.choice, tab.choice.itemData(tab.choice.findText(scenario)))
        tables = [figures_table(tab.timeline), *tab.page.blocks]
        return " ".join(as_plain_text(tables, window.document.display).split())

    reader = Reader(window, "next-day.md")
    window.files.open(example("products"), is_example=True)
    settle()
    reader.sees_the_answer()
    window.show_topic("timeline")
    settle()
    tab = window.findChild(TimelineTab)
    reader.sees(figures_of("This case's events"), "514.1", "475.0", "243.3", "23.9", "31.2")
    reader.sees(figures_of("Dosing starts"), "16.1")
    reader.sees(figures_of("Refinery skid trips"), "424.4", "63.82")
    window.show_topic("overview")
    reader.types(("line", 2), max_pressure="62 barg")
    advice = "Throttle the outlet until the inlet takes 415.3 m³/h, and hold Refinery station at 61.99 barg or less."
    reader.sees_on("upsets", "MAOP after 4.9 h", advice)


def test_f1_shows_every_page_and_picture(window):
    browser = window.show_manual().browser
    for path in MANUAL.glob("*.md"):
        source = path.read_text("utf-8")
        browser.setSource(QUrl(path.name))
        assert browser.toPlainText().startswith(source.splitlines()[0].removeprefix("# "))
        for picture in re.findall(r"!\[.*?\]\((.*?)\)", source):
            assert browser.document().resource(QTextDocument.ResourceType.ImageResource, QUrl(picture)).width() > 500
