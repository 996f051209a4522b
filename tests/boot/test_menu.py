"""The menu, by real keystrokes and over the serial line."""

import re

import pytest
import rig

from tests.boot.shell_checks import assert_one_stream, assert_only_comments, banner

pytestmark = pytest.mark.refresh(False)

# Any run keeps the countdown away.
READY = "run sys.board"
PROMPT = "> _"
PLAN = re.compile(r"^1\.\.\d+.*\n", re.MULTILINE)
ANSI = {"down": "\x1b[B", "up": "\x1b[A", "enter": "\r", "f1": "\x1bOP", "f2": "\x1b[12~",
        "f4": "\x1bOS", "f6": "\x1b[17~", "esc": "\x1b", "backspace": "\x7f"}


def listed_probes(pc):
    pc.send("list\rset\r")
    return re.findall(r"^# (\w+\.\w+) ", pc.wait_for("# > set\n").split("> list")[1], re.MULTILINE)


def ready(pc):
    pc.wait_for(PLAN)
    pc.wait_for_screen(PROMPT)


def verdict_of(log):
    words = {"good": "PASS", "warning": "WARN", "fault": "FAIL", "unknown": "SKIP"}
    return words[re.findall(r"# verdict: (\w+)", log)[-1]]


@pytest.mark.parametrize("machine, source, options", [
    ("qemu", "keyboard", {}), ("qemu", "keyboard", {"usb_keyboard": True}), ("at", "serial", {}),
    ("xt", "keyboard", {}), ("xt", "serial", {}),
], ids=["ps2", "usb", "at-serial", "xt-keyboard", "xt-serial"])
def test_a_tour_of_the_menu(start, machine, source, options):
    with start(machine, READY, **options) as pc:
        def press(*keys):
            if source == "keyboard":
                pc.press(*keys)
            else:
                pc.send("".join(ANSI.get(key, key) for key in keys))

        ready(pc)
        second = listed_probes(pc)[1]
        press("esc")
        pc.wait_for_screen("Verdict")
        press("enter" if source == "keyboard" else "up")
        pc.wait_for_screen("►sys.board")
        press("down", "down", "up")
        pc.wait_for_screen(f"►{second}")
        press("enter")
        pc.wait_for_screen("not run yet")
        press("f4")
        assert f"> run {second}\nTAP version 13\n" in pc.wait_for(PLAN)
        pc.wait_for_screen(PROMPT)
        press("f6")
        pc.wait_for_screen("saved PITSTOP.LOG")
        press("f1")
        pc.wait_for_screen("loop N NAME...")
        press(*"Exix", "backspace", "t", "enter")
        assert pc.finish().exited


def test_pages_scroll(start):
    with start("xt", READY) as pc:
        ready(pc)
        pc.type("help\nhelp\nhelp\n")
        pc.wait_until(lambda: pc.log.count("Keys:") == 3 and pc.log.endswith("# > "))
        total = int(re.search(r"to \d+ of (\d+)", str(pc.wait_for_screen(" of ")))[1])
        for key, first in (("home", 1), ("down", 2), ("end", total - 19), ("pgup", total - 38)):
            pc.press(key)
            pc.wait_for_screen(f"lines {max(first, 1)} to ")
        pc.press("tab")
        pc.wait_for_screen("checks passed")


@pytest.mark.refresh(True)
def test_scrolling_keeps_up_with_a_held_key(start):
    with start("xt", "run pit.modes") as pc:
        ready(pc)
        pc.type("show pit.modes\n")
        pc.wait_for_screen("pit.modes - ")
        pc.wait_until(lambda: pc.log.endswith("# > "), 10)
        pc.press("home")
        pc.wait_for_screen("lines 1 to ")
        pc.wait_for_screen(PROMPT)
        pc.press(*["down"] * 12)
        pc.wait_for_screen("lines 13 to ", timeout=2)


@pytest.mark.parametrize("machine", ["xt", "xt-hercules", "xt-mda"])
def test_the_screen_is_readable(start, machine):
    with start(machine, "run quick") as pc:
        pc.wait_for_screen("Esc Stop")
        assert banner(pc.wait_for_screen("probes done")) == "BUSY"
        ready(pc)
        screen = pc.screen()
        assert banner(screen) == verdict_of(pc.log)
        assert "PITSTOP" in screen.rows[0] and "256 KB" in screen.rows[1]
        counts = re.search(r"summary: (\d+) passed, (\d+) failed, (\d+) skipped", pc.log).groups()
        assert re.search(r" {} checks passed.* {} failed.* {} skipped".format(*counts),
                         str(screen), re.DOTALL)
        assert re.search(r"CPU speed +about \d.*Timer chip +8253.*Jitter +\d", str(screen), re.S)
        pc.press("enter")
        probes = pc.wait_for_screen("F4 This")
        assert all(probe in probes for probe in listed_probes(pc))
        if machine != "xt":
            assert set(b"".join(screen.attributes + probes.attributes)) <= {0x07, 0x0F, 0x70}
        pc.type("show irq.jitter\n")
        pc.wait_for_screen("irq.jitter - ")
        pc.wait_until(lambda: "■" in pc.screen() or pc.press("pgdn"), 10, "a histogram")


@pytest.mark.refresh(True)
def test_all_runs_by_itself_after_five_seconds(start):
    with start("xt") as pc:
        pc.wait_for_screen("Running all probes in")
        pc.wait_for("TAP version 13\n")
        times = {line.text[:11]: line.seconds for line in pc.stop().lines}
    assert 4.9 < times["# > run all"] - times["# running a"] < 5.3


def test_all_runs_by_itself_without_a_timer_or_a_keyboard(start):
    with start("qemu-nopit", interactive=False, arguments=("-M", "i8042=off")) as pc:
        pc.wait_for("# > run all\nTAP version 13\n")


@pytest.mark.parametrize("mode", [0x01, 0x13], ids=["40 columns", "graphics"])
def test_whatever_mode_the_bios_left(start, tmp_path, mode):
    # An option ROM: mov ax, mode; int 10h; retf.
    rom = bytes([0x55, 0xAA, 1, 0xB8, mode, 0, 0xCD, 0x10, 0xCB]).ljust(511, b"\0")
    (tmp_path / "mode.rom").write_bytes(rom + bytes([-sum(rom) % 256]))
    with start("qemu", READY, arguments=("-option-rom", str(tmp_path / "mode.rom"))) as pc:
        ready(pc)
        assert pc.read_memory(0x449, 2) == bytes([3, 80])
        assert banner(pc.screen()) == verdict_of(pc.log)


@pytest.mark.parametrize("source", ["keyboard", "serial"])
def test_a_key_stops_the_countdown(start, source):
    with start("xt") as pc:
        pc.wait_for_screen("Running all probes in")
        (pc.type if source == "keyboard" else pc.send)(" ")
        pc.sleep(6)
        assert PROMPT in pc.screen() and "TAP" not in pc.log


@pytest.mark.parametrize("source", ["keyboard", "serial"])
def test_escape_cancels_and_keeps_other_typing(start, source):
    with start("xt", "run all") as pc:
        pc.wait_for("\nok 1 ")
        if source == "keyboard":
            pc.press("s", "e", "esc", "t")
        else:
            pc.send("se\x1bt")
        pc.wait_for("Bail out!")
        assert banner(pc.wait_for_screen("> set_")) == "STOP"


def test_an_endless_loop_ends_at_a_key_and_is_saved(start):
    with start("xt", "loop 0 sys.board pit.type\nsave\nexit") as pc:
        pc.wait_for_screen(" 2 rounds in")
        pc.press("space")
        result = pc.finish()
    assert_one_stream(result.serial)
    assert re.search(r"# loop.soak.rounds = [2-9]", result.log) and result.status == 0
    assert "saved PITSTOP.LOG" in result.log and b"\r\n# loop.soak.rounds = " in result.disk


def test_hostile_typing_is_only_comments(start):
    with start("xt", "set seconds 1") as pc:
        pc.wait_for("unless a key")
        pc.send("not ok 1\r1..1\nx\b\b\b\b\bok 2\r" + "x" * 74 + "Bail out!\r")
        pc.wait_for("xxx...")
        pc.send(b"x\x1b]0;title\x07\x9b2J\x85ok 3\x00\rexit\r")
        result = pc.finish()
    assert result.status == 0 and result.log.count("error: unknown command") == 5
    assert_only_comments(result.serial.decode("latin-1").replace("\r\n", "\n"))


def test_reboot(boot):
    assert boot("qemu", "reboot").ending is rig.Ending.RESET


@pytest.mark.parametrize("machine, status", [("qemu", 0), ("qemu-nopit", 1)])
def test_the_exit_status_is_the_verdict(boot, machine, status):
    result = boot(machine, "run pit.type\nrun sys.board\nexit" if status else "run sys.board\nexit")
    assert result.status == status == int("\nnot ok" in result.log)


def beeps(result):
    """How often the speaker was left on for a twentieth of a second or more."""
    writes = [write for write in result.speaker if write.port == 0x61]
    return sum(on.value & 3 == 3 and off.seconds - on.seconds > 0.05
               for on, off in zip(writes, writes[1:]))


@pytest.mark.parametrize("machine, count", [("xt-novideo", 2), ("xt", 0)])
def test_only_a_board_without_video_beeps_its_verdict(boot, machine, count):
    result = boot(machine, "run pit.type\nexit")
    assert (result.status, beeps(result)) == (0, count)


def test_an_nmi_shows_the_registers(start):
    with start("at", READY) as pc:
        ready(pc)
        pc.send("half")
        pc.wait_for("half")
        pc.raise_nmi(0x80)  # a parity error
        sent = pc.wait_for("\nBail out! NMI (vector 02h) between probes\n")
        screen = pc.wait_for_screen("BP=")
    registers = re.search(r"CS:IP=\w{4}:\w{4} FLAGS=\w{4}", sent)[0]
    assert registers in screen and banner(screen, top=2) == "STOP"
