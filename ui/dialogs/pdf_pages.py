"""A PDF's pages as pictures, for the preview and the printer."""

from __future__ import annotations

import contextlib

import pypdfium2
from pypdfium2 import raw as pdfium
from PySide6.QtGui import QImage, QPageSize, QPainter
from PySide6.QtPrintSupport import QPrinter

# A whole page at 1,200 dots an inch would take 550 MB, so it goes to the printer in bands of this many rows.
_BAND = 1024


def page_count(pdf: bytes) -> int:
    with contextlib.closing(pypdfium2.PdfDocument(pdf)) as document:
        return len(document)


def page_image(pdf: bytes, number: int, dpi: float) -> QImage:
    with contextlib.closing(pypdfium2.PdfDocument(pdf)) as document:
        return _image(document[number].render(dpi / 72, rev_byteorder=True, prefer_bgrx=True))


def _image(bitmap: pypdfium2.PdfBitmap) -> QImage:
    pixels = bytes(bitmap.buffer)
    return QImage(pixels, bitmap.width, bitmap.height, bitmap.stride, QImage.Format.Format_RGBX8888).copy()


def printer_for(paper: str, pages: int) -> QPrinter:
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setPageSize(QPageSize.PageSizeId.Letter if paper == "letter" else QPageSize.PageSizeId.A4)
    printer.setFullPage(True)
    printer.setFromTo(1, pages)
    return printer


def print_pages(pdf: bytes, printer: QPrinter) -> bool:
    count, painter = page_count(pdf), QPainter()
    numbers = range(max(printer.fromPage(), 1) - 1, min(printer.toPage() or count, count))
    if not painter.begin(printer):
        return False
    painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
    with contextlib.closing(pypdfium2.PdfDocument(pdf)) as document:
        for number in numbers:
            if number != numbers[0]:
                printer.newPage()
            _print_page(document[number], painter)
    return painter.end()


def _print_page(page: pypdfium2.PdfPage, painter: QPainter) -> None:
    """With one pixel for each of the printer's own dots."""
    paper = painter.viewport().size()
    scale = min(paper.width() / page.get_width(), paper.height() / page.get_height())
    width, height = round(scale * page.get_width()), round(scale * page.get_height())
    for top in range(0, height, _BAND):
        rows = min(_BAND, height - top)
        band = pypdfium2.PdfBitmap.new_native(width, rows, pdfium.FPDFBitmap_BGRx, rev_byteorder=True)
        band.fill_rect((255, 255, 255, 255), 0, 0, band.width, band.height)
        flags = pdfium.FPDF_REVERSE_BYTE_ORDER | pdfium.FPDF_PRINTING
        pdfium.FPDF_RenderPageBitmap(band, page, 0, -top, width, height, 0, flags)
        painter.drawImage(0, top, _image(band))
