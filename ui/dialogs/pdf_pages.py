"""A PDF's pages as pictures, for the preview and the printer."""

from __future__ import annotations

import contextlib

import pypdfium2
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPageSize, QPainter
from PySide6.QtPrintSupport import QPrinter

_PRINT_DPI = 300


def page_count(pdf: bytes) -> int:
    with contextlib.closing(pypdfium2.PdfDocument(pdf)) as document:
        return len(document)


def page_image(pdf: bytes, number: int, dpi: float) -> QImage:
    with contextlib.closing(pypdfium2.PdfDocument(pdf)) as document:
        bitmap = document[number].render(dpi / 72, rev_byteorder=True, prefer_bgrx=True)
        return QImage(
            bytes(bitmap.buffer), bitmap.width, bitmap.height, bitmap.stride, QImage.Format.Format_RGBX8888
        ).copy()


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
    for number in numbers:
        if number != numbers[0]:
            printer.newPage()
        image = page_image(pdf, number, _PRINT_DPI)
        size = image.size().scaled(painter.viewport().size(), Qt.AspectRatioMode.KeepAspectRatio)
        painter.drawImage(QRectF(0, 0, size.width(), size.height()), image)
    return painter.end()
