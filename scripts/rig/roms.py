"""The ROM set that MAME asks for: the stand-in BIOS, a free font, and zeros for the rest."""

import subprocess
import tempfile
from functools import cache
from pathlib import Path

from .options import RigError

SOURCE = Path(__file__).parent / "bios"
# SeaBIOS's free VGA BIOS holds code page 437 at both of the sizes that the cards need.
FONT_FILE = Path("/usr/share/seabios/vgabios-isavga.bin")
SMILEY_BY_HEIGHT = {8: "7e81a581bd99817e", 14: "00007e81a58181bd99817e000000"}


@cache
def assemble_bios(*flags: str) -> bytes:
    try:
        with tempfile.TemporaryDirectory(prefix="pitstop-") as folder:
            output = Path(folder, "bios.bin")
            subprocess.run(["nasm", "-Werror", *flags, "-o", output, "bios.asm"], cwd=SOURCE,
                           check=True, capture_output=True, text=True)
            rom = output.read_bytes()[:-1]
    except FileNotFoundError:
        raise RigError("nasm is not installed; run scripts/setup build") from None
    except subprocess.CalledProcessError as error:
        raise RigError(f"the stand-in BIOS does not assemble:\n{error.stderr}") from None
    return rom + bytes([-sum(rom) % 256])


def glyphs(height: int) -> list[bytes]:
    """Finds the font by its first two characters, a blank and a face."""
    content = FONT_FILE.read_bytes() if FONT_FILE.exists() else b""
    first = content.find(bytes(height) + bytes.fromhex(SMILEY_BY_HEIGHT[height]))
    if first < 0:
        raise RigError(f"no font found in {FONT_FILE}; run scripts/setup run xt")
    return [content[start:start + height] for start in range(first, first + 256 * height, height)]


def character_rom() -> bytes:
    """The top and bottom halves of the monochrome font, then CGA's thin and thick fonts."""
    tall = glyphs(14)
    return (b"".join(glyph[:8] for glyph in tall)
            + b"".join(glyph[8:].ljust(8, b"\0") for glyph in tall) + 2 * b"".join(glyphs(8)))


def write_roms(folder: Path, defines: dict[str, int]) -> None:
    folder.mkdir()
    bios = assemble_bios(*(f"-D{name}={value}" for name, value in defines.items()))
    font = character_rom()
    files = {
        "ibm5160/68x4370.u19": bios[:0x8000],
        "ibm5160/62x0890.u18": bios[0x8000:],
        "ibm5160/5788005.u33": font,
        "ibm5170/6181028.u27": bios[0::2],
        "ibm5170/6181029.u47": bios[1::2],
        "ibm5170/1501824_717750.mmipal14l4.u87.jed": bytes(743),
        "ibm5170/1503135_705075.mmipal14l4.u130.jed": bytes(743),
        "ibm5170/1501814.82s123an.u115": bytes(32),
        "ibm5170/55x8041.82s147an.u72": bytes(512),
        "at_keybc/1503033.bin": bytes(2048),
        "cga/5788005.u33": font,
        "isa_ibm_mda/5788005.u33": font,
        "isa_hercules/um2301.bin": font[:4096],
    }
    for name, content in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(content)
