"""Draw resources/icons: a pipe, with a polymer chain stretched along its flow."""

from __future__ import annotations

import math
from pathlib import Path

from PIL import Image, ImageDraw

FOLDER = Path(__file__).parents[1] / "resources" / "icons"


def main() -> None:
    image = Image.new("RGBA", (1024, 1024))
    pen = ImageDraw.Draw(image)
    pen.rounded_rectangle((24, 24, 1000, 1000), 190, fill="#0b5cad")
    for top in (220, 740):
        pen.rounded_rectangle((130, top, 894, top + 64), 32, fill="white")
    for x in range(180, 850):
        y = 512 + 150 * math.exp((180 - x) / 260) * math.sin((x - 180) / 30)
        pen.ellipse((x - 30, y - 30, x + 30, y + 30), fill="#ffc857")
    FOLDER.mkdir(exist_ok=True)
    small = image.resize((256, 256), Image.Resampling.LANCZOS)
    small.save(FOLDER / "drcalc.png", optimize=True)
    small.save(FOLDER / "drcalc.ico", sizes=[(size, size) for size in (16, 32, 48, 256)])


if __name__ == "__main__":
    main()
