"""The rig drives each emulator, and tells the truth about how a run ended."""

import re
import struct
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

import rig
from rig import Ending, Medium
from rig.terminal import key_names
from rig_guest import guest

EMULATE = [sys.executable, Path(__file__).resolve().parents[2] / "scripts/emulate"]
HELLO = 'SAY "hello" | jmp exit'
ECHO_KEYS = """
    SAY "ready"
    again: mov ah, 0 | int 0x16 | call put_word | mov ah, 0x0E | int 0x10 | jmp again"""
ECHO_SERIAL = """
    SAY "ready"
    again: mov dx, 0x3FD | in al, dx | test al, 1 | jz again
    mov dx, 0x3F8 | in al, dx | inc al | call put | jmp again"""
READ_SECTOR_2 = "mov ax, 0x0201 | mov bx, 0x600 | mov cx, 2 | xor dx, dx | int 0x13"
WRITE_SECTOR_2 = "mov ax, 0x0301 | mov bx, 0x7C00 | mov cx, 2 | xor dx, dx | int 0x13"


@pytest.mark.parametrize("machine", ["qemu", "bochs", "xt-novideo", "at", "dosbox-hercules"])
def test_exit_ends_the_run_with_its_status(machine):
    result = rig.boot(machine, guest(HELLO))
    assert (result.ending, result.status, result.log) == (Ending.EXIT, 1, "hello\n# exit: 1\n")


@pytest.mark.parametrize("machine", ["qemu", "bochs", "xt"])
def test_a_dead_guest_times_out(machine):
    result = rig.boot(machine, guest("cli"), timeout=2)
    assert (result.ending, result.status) == (Ending.TIMEOUT, None)


@pytest.mark.parametrize("machine", ["qemu", "xt"])
def test_a_reset_is_not_an_exit(machine):
    assert rig.boot(machine, guest("jmp 0xFFFF:0")).ending is Ending.RESET


@pytest.mark.parametrize("medium", [Medium.HARD_DISK, Medium.USB])
def test_qemu_boots_other_media(medium):
    assert rig.boot("qemu", guest(HELLO), medium=medium, no_video=True).exited


@pytest.mark.parametrize("machine", ["qemu", "bochs", "xt"])
@pytest.mark.parametrize("read_only", [False, True])
def test_the_disk_is_returned_as_the_guest_left_it(machine, read_only):
    image = guest(f"{WRITE_SECTOR_2} | jmp exit")
    written = rig.boot(machine, image, read_only=read_only).disk[512:1024]
    assert written == (bytes(512) if read_only else image[:512])


@pytest.mark.parametrize("machine", ["bochs", "xt"])
def test_lines_are_timed_in_emulated_seconds(machine):
    image = guest('hlt | SAY "a" | times 4 hlt | SAY "b" | jmp exit')
    first, second, _ = rig.boot(machine, image, time_lines=True).lines
    assert (first.text, second.text) == ("a", "b")
    assert second.seconds - first.seconds == pytest.approx(4 * 65536 * 88 / 105e6, abs=0.001)


@pytest.mark.parametrize("machine", ["bochs", "at"])
def test_serial_input_arrives(machine):
    with rig.start(machine, guest(ECHO_SERIAL)) as pc:
        pc.wait_for("ready\n")
        pc.send("HAL")
        assert pc.wait_for("IBM") == "IBM"
        with pytest.raises(rig.WaitError, match="0.1 s passed"):
            pc.wait_for("IBM", timeout=0.1)


@pytest.mark.parametrize("machine, options", [
    ("qemu", {}), ("qemu", {"usb_keyboard": True}), ("xt", {}),
    ("xt-mda", {"bios": rig.BiosFaults(nmi_keys=True, nmi_video=True)})])
def test_keys_reach_the_screen(machine, options, tmp_path):
    with rig.start(machine, guest(ECHO_KEYS), **options) as pc:
        pc.wait_for("ready\n")
        pc.press("down")
        pc.type("Q:z")
        pc.wait_for_screen("Q:z")
        pc.wait_for("z\x2C")  # the screen can be ahead of the serial line
        assert pc.serial.endswith(b"\x00\x50Q\x10:\x27z\x2C")
        pc.sleep(0.1)
        pc.screenshot(tmp_path / "screen.png")
    assert Image.open(tmp_path / "screen.png").getbbox()


@pytest.mark.parametrize("machine", ["qemu", "at"])
def test_the_floppy_can_be_swapped(machine):
    other = (bytes(512) + b"!").ljust(1440 * 1024, b"\0")
    image = guest(f"""SAY "ready" | mov ah, 0 | int 0x16
                      retry: {READ_SECTOR_2} | jc retry | mov al, [0x600] | call put""")
    with rig.start(machine, image) as pc:
        pc.wait_for("ready\n")
        pc.swap_floppy(other)
        pc.press("enter")
        pc.wait_for("!")
        assert pc.disk() == other


def test_speaker_writes_are_traced():
    image = guest("""mov al, 0xB6 | out 0x43, al | out 0x42, al | mov al, 0x80 | out 0x43, al
                     mov al, 3 | out 0x61, al | jmp exit""")
    writes = rig.boot("at", image).speaker
    assert [write[1:] for write in writes] == [(0x43, 0xB6), (0x42, 0xB6), (0x61, 3)]


@pytest.mark.parametrize("machine, usual, loops, options", [
    ("xt-novideo", 0.66, 1, {}), ("bochs", 1, 32, {"time_lines": True})])
def test_the_cpu_can_be_slowed_and_the_timer_is_not(machine, usual, loops, options):
    """The loops must take long beside the sending of a line."""
    def seconds(scale):
        image = guest('hlt | SAY "a" | times 2 hlt | SAY "b" | cli | xor cx, cx'
                      + loops * '| loop $' + '| jmp exit')
        first, second, third = (line.seconds for line in
                                rig.boot(machine, image, cpu_scale=scale, **options).lines)
        return second - first, third - second

    (ticks, loop), (slow_ticks, slow_loop) = seconds(None), seconds(0.4)
    assert slow_ticks == pytest.approx(ticks, rel=0.01)
    assert slow_loop == pytest.approx(loop * usual / 0.4, rel=0.01)


@pytest.mark.parametrize("machine, options", [
    ("qemu", {"board": ("q35", "hpet=off")}), ("bochs", {})])
def test_clocks_can_follow_the_host(machine, options):
    assert rig.boot(machine, guest(HELLO), real_time=True, **options).exited


@pytest.mark.parametrize("machine", ["xt", "at"])
def test_a_stuck_line_spoils_reads_and_writes(machine):
    """The timer's line is masked, and yet it wakes the CPU."""
    image = guest("mov al, 0xF7 | out 0x21, al | hlt | in al, 0x21 | call put | jmp exit")
    stuck = (rig.StuckBits(range(0x21, 0x22), high=0x08, low=0x01),)
    assert rig.boot(machine, image, stuck=stuck, timeout=1).serial[:1] == b"\xFE"


def test_the_kernel_names_a_stuck_line(boot):
    log = boot("xt", "run pit.type\nexit", stuck=(rig.StuckBits(range(0x40, 0x44), high=0x08),)).log
    assert re.findall("# finding: (.*)", log) == ["fault pit: data line D3 is stuck high"]


def test_a_second_8259_with_a_stuck_line_is_named_and_left_alone(boot):
    """Initialising it would send its interrupts to vector F0h."""
    result = boot("at", "run pic\nexit", stuck=(rig.StuckBits(range(0xA0, 0xA2), high=0x80),))
    assert result.exited and re.findall(r"# finding: fault (\S+):", result.log) == ["pic"]


def test_a_hercules_with_a_stuck_retrace_bit_does_not_pass_for_an_mda(boot):
    log = boot("xt-hercules", "run video.retrace\nexit",
               stuck=(rig.StuckBits(range(0x3BA, 0x3BB), high=0x80),)).log
    assert re.findall(r"# finding: (\w+ \w+)", log) == ["warning video"]


def test_memory_size_is_as_asked():
    result = rig.boot("xt", guest("int 0x12 | call put_word | jmp exit"), ram_kb=96)
    assert struct.unpack_from("<H", result.serial) == (96,)


def test_an_option_that_a_machine_lacks_is_refused():
    with pytest.raises(rig.RigError, match="cannot set usb_keyboard on xt"):
        rig.boot("xt", guest(HELLO), usb_keyboard=True)


@pytest.mark.parametrize("body, status, log, complaint", [
    (HELLO, 0, b"hello\n# exit: 1\n", b""), ('SAY "stuck"', 1, b"stuck\n", b"timed out")])
def test_the_command_prints_only_the_log(body, status, log, complaint, tmp_path):
    image = tmp_path / "a b,c.img"
    image.write_bytes(guest(body))
    done = subprocess.run([*EMULATE, "--timeout", "5", image], capture_output=True)
    assert (done.returncode, done.stdout) == (status, log)
    assert complaint in done.stderr


@pytest.mark.parametrize("machine", ["qemu", "xt"])
def test_the_command_shows_the_screen_after_exit(machine, tmp_path):
    image, picture = tmp_path / "guest.img", tmp_path / "screen.png"
    image.write_bytes(guest("mov ax, 0x0E40 | int 0x10 | times 2 hlt | jmp exit"))
    done = subprocess.run([*EMULATE, "-m", machine, "--screen", "--screenshot", picture, image],
                          capture_output=True)
    assert done.returncode == 0 and b"@" in done.stderr
    assert Image.open(picture).getbbox()


def test_terminal_input_becomes_keys():
    typed = "a\x1b[A\x1bOP\x1b[6~\x1b[1;5Cé\x15\r\x7f\x1b".encode()
    assert key_names(typed) == ["a", "up", "f1", "pgdn", "ctrl-u", "enter", "backspace", "esc"]
