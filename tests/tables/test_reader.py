import io
import zipfile

import openpyxl
import pytest

from drcalc.errors import InputError
from drcalc.project.elements.pump import CurvePointSpec
from drcalc.tables.columns import PROFILE, TRIAL, columns_of
from drcalc.tables.values import read_table

PLAIN = "Flow (m3/h),Dose (ppm),Inlet pressure (barg),Outlet pressure (barg)\n373.1,0,50.640,4\n1479.7,5,38.376,4\n"
EXPECTED = {"flow": [373.1, 1479.7], "dose": [0, 5], "inlet_pressure": [50.64, 38.376], "outlet_pressure": [4, 4]}
GERMAN = (
    "Durchfluss [m³/h];Dosis [ppm];Eingangsdruck [barü];Ausgangsdruck [barü]\r\n"
    "373,1;0;50,640;4\r\n1.479,7;5;38,376;4\r\n"
)


def read(tmp_path, content, wanted=TRIAL, **options):
    (tmp_path / "t").write_bytes(content.encode() if isinstance(content, str) else content)
    return read_table(tmp_path / "t", wanted, **options)


def workbook(*sheets, percent=None):
    book, output = openpyxl.Workbook(), io.BytesIO()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"S{number}")
        for row in rows:
            sheet.append(row)
        for cell in sheet[percent][1:] if percent else ():
            cell.number_format = "0%"
    book.save(output)
    return output.getvalue()


_ROWS = [PLAIN.splitlines()[0].split(","), [373.1, 0, 50.64, 4], [1479.7, "5", 38.376, 4]]
VARIANTS = {
    "plain": PLAIN,
    "German, Windows-1252": GERMAN.encode("cp1252"),
    "German, DOS": GERMAN.replace("barü", "barg").encode("cp850"),
    "German, UTF-16 with tabs": GERMAN.replace(";", "\t").encode("utf-16"),
    "byte-order mark and sep line": ("sep=;\n" + GERMAN).encode("utf-8-sig"),
    "upper case, old Mac line ends": PLAIN.upper().replace("\n", "\r"),
    "titles and blank rows": "Flow trial, line 3\nDate,2026,5\n\n" + PLAIN.replace("\n", "\n,,,\n"),
    "a row of dashes": PLAIN.replace("\n", "\n-,-,-,-\n", 1),
    "units below": "Q;C;P in;P out\nm3/h;ppm;bar(g);bar(g)\n" + PLAIN.partition("\n")[2].replace(",", ";"),
    "other order, extra columns": "Time,p2 [barg],DRA flow (L/h),p1 [barg],dose_ppm,flow_m3_h,Note\n"
    '08:00,4,0,50.64,0,373.1,"a, b"\n09:00,4,7.4,38.376,5,1479.7,\n',
    "quoted decimal commas": PLAIN.partition("\n")[0] + '\n"373,1",0,"50,640",4\n"1479,7",5,"38,376",4\n',
    "units in the cells": (
        "Flow,Dose,Inlet,Outlet\n373.1 m3/h,0 ppm,50.64 barg,4 barg\n1479.7 m3/h,5 ppm,3837.6 kPag,4 barg\n"
    ),
    "spaces": PLAIN.replace(",", "   "),
    "workbook": workbook([["Notes"]], [["A title"], [], *_ROWS]),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_the_same_readings_as_people_save_them(name, tmp_path):
    found = read(tmp_path, VARIANTS[name])
    assert found.columns.keys() == EXPECTED.keys()
    assert all(found.columns[key] == pytest.approx(values) for key, values in EXPECTED.items())
    assert found.units == {"flow": "m³/h", "dose": "ppm", "inlet_pressure": "barg", "outlet_pressure": "barg"}


@pytest.mark.parametrize(
    ("content", "named"),
    [
        (PLAIN.replace("38.376", "n/a"), r"row 3, column C .*n/a"),
        (PLAIN.replace("38.376", ""), "row 3, column C .*empty"),
        (PLAIN.replace("38.376", "#DIV/0!"), "row 3, column C"),
        (PLAIN.replace("373.1", "#REF!"), "row 2, column A"),
        (PLAIN.replace("38.376", "3/4/2026"), "row 3, column C"),
        (PLAIN.replace(".", ","), "row 2 has more numbers"),
        (PLAIN.replace(" (m3/h)", ""), "column A .*no unit"),
        (PLAIN.replace("(m3/h)", "(100 bbl/d)"), 'column A .*says "100"'),
        (PLAIN.replace("(m3/h)", "100 bbl/d"), 'column A .*says "100"'),
        (PLAIN.replace("Outlet pressure (barg)", "Flow (L/s)"), "columns A and D"),
        (PLAIN.replace("Dose (ppm)", "Other"), "dose"),
        (PLAIN.replace("1479.7", '"1479.7') + "1,2,3,4\n", "quotation"),
        ("Flow (m3/h);Dose (ppm);dp (bar)\n1,500;5;7\n", "row 2, column A .*two ways"),
        ("Flow (m3/h);Dose (ppm);dp (bar)\n373,1;5;50.640\n", "row 2, column C .*two ways"),
        (PLAIN.partition("\n")[0], "no rows"),
        (b"\xd0\xcf\x11\xe0", "xls"),
        (b"PK\x03\x04 broken", "workbook"),
        (workbook(_ROWS, _ROWS), "--sheet"),
        ("a,b\n" * 500_001, "500000"),
    ],
    ids=lambda value: value[-25:] if isinstance(value, str) else "bytes",
)
def test_what_is_doubtful_is_refused_with_its_place(content, named, tmp_path):
    with pytest.raises(InputError, match=named):
        read(tmp_path, content)


def test_the_decimal_mark_can_be_named(tmp_path):
    text = "Flow (m3/h);Dose (ppm);dp (bar)\n1,500;5;7\n"
    assert [read(tmp_path, text, decimal=mark).columns["flow"][0] for mark in ",."] == [1.5, 1500]


def test_rows_that_hold_no_reading_are_listed(tmp_path):
    found = read(tmp_path, PLAIN + "Pump changed here\n" + PLAIN + "Average,2.5,44,4\n")
    assert found.rows == [2, 3, 6, 7]
    assert "text or the headings again, and no reading: 4, 5." in found.notes[1]
    assert "summary of other rows: 8." in found.notes[2]


def test_grouped_thousands_in_a_profile(tmp_path):
    found = read(tmp_path, "Strecke (m);Höhe (m)\n0;12,5\n750;13\n1.500;14\n", PROFILE).as_profile()
    assert found["points"] == ((0, 12.5), (750, 13), (1500, 14))
    with pytest.raises(InputError, match="row 4 is no further"):
        read(tmp_path, "Distance (m),Elevation (m)\n0,1\n9,2\n9,3\n", PROFILE).as_profile()


def test_a_pump_curve_with_percent_cells_and_gaps(tmp_path):
    rows = [["Q (gpm)", "TDH (ft)", "Efficiency"], [0, 380], [150, 330.5, 0.72]]
    found = read(tmp_path, workbook(rows, percent="C"), columns_of(CurvePointSpec)).as_rows()
    assert found == [
        {"flow": "0 US gal/min", "head": "380 ft"},
        {"flow": "150 US gal/min", "head": "330.5 ft", "efficiency": "72 %"},
    ]


def test_200_000_rows_are_read(tmp_path):
    assert read(tmp_path, PLAIN + PLAIN.partition("\n")[2] * 99_999).columns["dose"].sum() == 500_000


def test_a_workbook_that_unpacks_to_a_huge_size_is_refused(tmp_path):
    output = io.BytesIO()
    with (
        zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/a.xml", "w") as part,
    ):
        for _ in range(257):
            part.write(bytes(2**20))
    with pytest.raises(InputError, match="unpacks"):
        read(tmp_path, output.getvalue())
