"""Makes the pictures in this folder by running whilst in a pseudo-terminal.

    pip install pyte pillow && cargo build --release && python3 assets/make.py

It needs a Unix and the font DejaVu Sans Mono. A first argument names another binary.
"""

import fcntl
import os
import pty
import select
import struct
import subprocess
import sys
import termios
from pathlib import Path
from typing import NamedTuple

import pyte
from PIL import Image, ImageDraw, ImageFont

ROOT: Path = Path(__file__).resolve().parent.parent
CELL_WIDTH: int = 12
CELL_HEIGHT: int = 24
FONT_SIZE: int = 20
MARGIN: int = 16
QUIET_SECONDS: float = 0.5


class Picture(NamedTuple):
    name: str
    arguments: list[str]
    keys: list[str]
    columns: int = 80
    rows: int = 24
    paper: str = "#16161e"
    ink: str = "#dcdce4"


PICTURES: list[Picture] = [
    Picture("debugger", ["examples/factorial.while"], ["31G"], columns=96, rows=26),
    Picture("why", ["examples/gcd.while"], ["G", ":why a\r"], paper="#ffffff", ink="#1c1c24"),
    Picture("quiz", ["quiz", "examples/factorial.while"], ["\x1b[C\r", "assign\r", "\x1b[C\x1b[C\x1b[C\r"]),
]


def record(binary: str, picture: Picture) -> pyte.Screen:
    screen: pyte.Screen = pyte.Screen(picture.columns, picture.rows)
    stream: pyte.ByteStream = pyte.ByteStream(screen)
    master, slave = pty.openpty()
    fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("HHHH", picture.rows, picture.columns, 0, 0))
    process: subprocess.Popen[bytes] = subprocess.Popen(
        [binary, *picture.arguments, "--color", "always"],
        cwd=ROOT,
        stdin=slave,
        stdout=slave,
        env={**os.environ, "TERM": "xterm-256color"},
        start_new_session=True,
    )
    select.select([master], [], [])
    for keys in ["", *picture.keys]:
        os.write(master, keys.encode())
        while select.select([master], [], [], QUIET_SECONDS)[0]:
            stream.feed(os.read(master, 1 << 16))
    process.terminate()
    process.wait()
    return screen


def paint(screen: pyte.Screen, picture: Picture) -> Image.Image:
    size: tuple[int, int] = (picture.columns * CELL_WIDTH + 2 * MARGIN, picture.rows * CELL_HEIGHT + 2 * MARGIN)
    image: Image.Image = Image.new("RGB", size, picture.paper)
    pen: ImageDraw.ImageDraw = ImageDraw.Draw(image)
    regular: ImageFont.FreeTypeFont = ImageFont.truetype("DejaVuSansMono.ttf", FONT_SIZE)
    bold: ImageFont.FreeTypeFont = ImageFont.truetype("DejaVuSansMono-Bold.ttf", FONT_SIZE)
    for row in range(picture.rows):
        for column in range(picture.columns):
            cell: pyte.screens.Char = screen.buffer[row][column]
            x: int = MARGIN + column * CELL_WIDTH
            y: int = MARGIN + row * CELL_HEIGHT
            ink: str = picture.ink if cell.fg == "default" else f"#{cell.fg}"
            if cell.bg != "default":
                pen.rectangle((x, y, x + CELL_WIDTH - 1, y + CELL_HEIGHT - 1), f"#{cell.bg}")
            pen.text((x, y), cell.data, ink, bold if cell.bold else regular)
            if cell.underscore:
                pen.line((x, y + CELL_HEIGHT - 2, x + CELL_WIDTH, y + CELL_HEIGHT - 2), ink)
    return image


def main() -> None:
    binary: str = str(Path(sys.argv[1]).resolve() if len(sys.argv) > 1 else ROOT / "target/release/whilst")
    for picture in PICTURES:
        paint(record(binary, picture), picture).save(ROOT / "assets" / f"{picture.name}.png", optimize=True)


if __name__ == "__main__":
    main()
