"""Makes the pictures and the animation in this folder by running whilst in a pseudo-terminal.

    pip install pyte pillow && cargo build --release && python3 assets/make.py

It needs a Unix and the font DejaVu Sans Mono. A first argument names another binary.
"""

import fcntl
import os
import pty
import select
import shutil
import struct
import subprocess
import sys
import tempfile
import termios
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import pyte
from PIL import Image, ImageColor, ImageDraw, ImageFont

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
    Picture("why", ["examples/miscount.while"], ["97G", ":why count\r", "jjj"], columns=96, rows=30, paper="#ffffff", ink="#1c1c24"),
    Picture("quiz", ["quiz", "examples/factorial.while"], ["\x1b[C\r", "assign\r", "\x1b[C\x1b[C\x1b[C\r"]),
    Picture("lambda", ["examples/arithmetic.lam"], ["1G"], columns=96, rows=24),
    Picture("inference", ["debug", "--rules", "examples/functions.rules", "--goal", "|- fun f => f 1 < 2 : ?"], ["4G"], columns=110, rows=32),
    Picture("repeat", ["examples/halving.while"], ["4G"], columns=96, rows=26),
]


class Scene(NamedTuple):
    keys: str
    caption: str
    # What the screen must show afterwards, so that the story cannot drift from the program.
    shows: str
    seconds: float
    # Made in the file before the keys are pressed, as an editor in another window would.
    edit: tuple[str, str] | None = None


STORY: list[Scene] = [
    Scene("", "This program counts the primes up to 20. There are 8.", "step 0", 2.5),
    Scene("G", "G  runs to the end: it counts 10", "count  10", 2.5),
    Scene("gwcount", "g w  go back, and watch count", ":watch count", 1.5),
    Scene("\rcc", "c  continues to each change: 2 is prime", "from 0 to 1", 1.5),
    Scene("c", "c  3 is prime", "from 1 to 2", 1.2),
    Scene("c", "c  but 4 is not", "from 2 to 3", 2.5),
    Scene("y\r", "y  why was it counted?", "because prime was true", 2.5),
    Scene("j", "↓  because prime was true", "because prime was true", 1.2),
    Scene("j", "↓  and it was still true because…", "prime = true", 1.2),
    Scene("j", "↓  2 * 2 < 4 is false. The test should be <=", "with j = 2, i = 4", 4.5),
    Scene("", "Mend it and save: the program is loaded again", "j * j <= i", 2, ("j * j < i", "j * j <= i")),
    Scene("G", "G  8 primes, and their sum is 77", "sum    77", 3.5),
]


class Session(NamedTuple):
    keyboard: int
    screen: pyte.Screen
    stream: pyte.ByteStream

    def press(self, keys: str) -> None:
        os.write(self.keyboard, keys.encode())
        while select.select([self.keyboard], [], [], QUIET_SECONDS)[0]:
            self.stream.feed(os.read(self.keyboard, 1 << 16))


class Screen(pyte.Screen):
    """pyte has no faint text, so that is kept in its flag for blinking, which whilst never uses."""

    def select_graphic_rendition(self, *codes: int) -> None:
        super().select_graphic_rendition(*{(2,): (5,), (22,): (22, 25)}.get(codes, codes))


@contextmanager
def running(binary: str, picture: Picture) -> Iterator[Session]:
    screen: pyte.Screen = Screen(picture.columns, picture.rows)
    master, slave = pty.openpty()
    fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("HHHH", picture.rows, picture.columns, 0, 0))
    process: subprocess.Popen[bytes] = subprocess.Popen(
        [binary, *picture.arguments, "--color", "always"],
        cwd=ROOT,
        stdin=slave,
        stdout=slave,
        env={**os.environ, "TERM": "xterm-256color", "LC_ALL": "C.UTF-8"},
        start_new_session=True,
    )
    try:
        select.select([master], [], [])
        session: Session = Session(master, screen, pyte.ByteStream(screen))
        for keys in ["", *picture.keys]:
            session.press(keys)
        yield session
    finally:
        process.terminate()
        process.wait()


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
            if cell.blink:
                both = zip(ImageColor.getrgb(ink), ImageColor.getrgb(picture.paper))
                ink = "#" + "".join(f"{(2 * front + back) // 3:02x}" for front, back in both)
            if cell.bg != "default":
                pen.rectangle((x, y, x + CELL_WIDTH - 1, y + CELL_HEIGHT - 1), f"#{cell.bg}")
            pen.text((x, y), cell.data, ink, bold if cell.bold else regular)
            for is_drawn, height in [(cell.underscore, CELL_HEIGHT - 2), (cell.strikethrough, CELL_HEIGHT // 2)]:
                if is_drawn:
                    pen.line((x, y + height, x + CELL_WIDTH, y + height), ink)
    return image


def captioned(image: Image.Image, caption: str) -> Image.Image:
    framed: Image.Image = Image.new("RGB", (image.width, image.height + 2 * CELL_HEIGHT), "#303048")
    framed.paste(image)
    font: ImageFont.FreeTypeFont = ImageFont.truetype("DejaVuSansMono-Bold.ttf", FONT_SIZE)
    ImageDraw.Draw(framed).text((MARGIN + CELL_WIDTH, image.height + CELL_HEIGHT // 2), caption, "#ffffff", font)
    return framed


def animate(binary: str) -> None:
    frames: list[Image.Image] = []
    with tempfile.TemporaryDirectory() as folder:
        program: Path = Path(shutil.copy(ROOT / "examples/miscount.while", folder))
        picture: Picture = Picture("bug", [str(program), "--layout", "debug"], [], rows=29)
        with running(binary, picture) as session:
            for scene in STORY:
                if scene.edit:
                    program.write_text(program.read_text().replace(*scene.edit))
                session.press(scene.keys)
                shown: str = "\n".join(session.screen.display)
                if scene.shows not in shown:
                    sys.exit(f"after {scene.keys!r} the screen lacks {scene.shows!r}:\n{shown}")
                frames.append(captioned(paint(session.screen, picture), scene.caption))
    durations: list[float] = [1000 * scene.seconds for scene in STORY]
    frames[0].save(ROOT / "assets/bug.gif", save_all=True, append_images=frames[1:], duration=durations, loop=0)


def main() -> None:
    binary: str = str(Path(sys.argv[1]).resolve() if len(sys.argv) > 1 else ROOT / "target/release/whilst")
    for picture in PICTURES:
        with running(binary, picture) as session:
            paint(session.screen, picture).save(ROOT / "assets" / f"{picture.name}.png", optimize=True)
    animate(binary)


if __name__ == "__main__":
    main()
