"""The speaker, joystick, raster, clock and console probes, once each in an emulator."""

import re
from itertools import pairwise

import pytest

PIT_HZ = 105e6 / 88


def figure(log, name):
    return float(re.search(rf"^# {re.escape(name)} = (\S+)", log, re.MULTILINE)[1])


def passed(log, name):
    return re.search(rf"^ok \d+ - {re.escape(name)}$", log, re.MULTILINE)


def test_tones_on_the_xt(start):
    with start("xt", "run speaker.tone\nexit") as pc:
        pc.wait_for_screen("Did you hear")
        pc.press("y")
        result = pc.finish()
    assert result.status == 0 and passed(result.log, "speaker.tone.heard")
    assert figure(result.log, "speaker.tone.hz440_rate") == pytest.approx(440, abs=0.5)
    keyed = [(write.seconds, write.value & 3) for write in result.speaker if write.port == 0x61]
    sounds = [end - begin for (begin, bits), (end, _) in pairwise(keyed) if bits == 3]
    assert sounds == pytest.approx([0.4] * 3 + [0.06 * dots for dots in (1, 3, 3, 1, 1, 1, 3)],
                                   abs=0.005)


def test_sampled_sound_on_the_xt(boot):
    result = boot("xt", "set seconds 1\nrun speaker.pwm\nexit")
    assert result.status == 0 and "speaker.pwm.heard # SKIP" in result.log
    period = 1 / figure(result.log, "speaker.pwm.sample_rate")
    times = [write.seconds for write in result.speaker if write.port == 0x42]
    on_time = sum(abs(after - before - period) < period / 4 for before, after in pairwise(times))
    assert on_time == pytest.approx(16 * 0.120 / period, rel=0.01)


def test_no_joystick_is_a_skip(boot):
    log = boot("qemu", "set seconds 1\nrun joystick.axes\nexit").log
    assert re.search("joystick.axes # SKIP .*no game port", log)


def test_the_joystick_on_a_sound_blaster(boot):
    log = boot("xt", "set seconds 1\nrun joystick.axes\nexit",
               arguments=("-isa5", "sblaster1_0")).log
    assert passed(log, "joystick.axes.stick_a_starts") and passed(log, "joystick.axes.follows_time")
    times = [figure(log, f"joystick.axes.{axis}_channel{channel}")
             for axis in ("ax", "ay", "bx", "by") for channel in (0, 2)]
    # MAME's sticks rest in the middle of their travel.
    assert 100 < min(times) and max(times) < min(times) + 16


def test_raster_bars_on_the_xt(start):
    with start("xt", "run video.bars\nexit") as pc:
        pc.wait_for_screen("120% of a frame")
        pc.type("+")
        pc.wait_for_screen("130% of a frame")
        pc.sleep(2)
        pc.press("enter")
        log = pc.finish().log
    assert figure(log, "video.bars.double_buffered") == pytest.approx(59.92 / 2, abs=1)
    assert figure(log, "video.bars.triple_buffered") == pytest.approx(59.92 / 1.3, abs=1)
    assert figure(log, "video.bars.late_max") < 192  # three lines, at a real 8088's speed


def test_live_clocks_in_bochs(boot):
    log = boot("bochs", "set seconds 3\nrun clock.live\nexit", cpu_scale=0.4).log
    assert figure(log, "clock.live.tsc_rate") == pytest.approx(4, rel=1e-4)
    assert abs(figure(log, "clock.live.rtc_offset")) < 100
    assert figure(log, "clock.live.bios_ticks") == pytest.approx(
        figure(log, "clock.live.elapsed") * PIT_HZ / 65536, abs=1.5)


def test_the_console_by_keyboard_and_serial(start):
    with start("at", "run pit.console\nrun pit.type\nexit") as pc:
        pc.wait_for_screen("Example")
        pc.type("out 41 2\n")
        pc.wait_for_screen("refused: channel 1")
        pc.send("out 43 34; outw 40 50000.; wait 10000; out 43 0; inw 40\r")
        pc.wait_for_screen("inw 40: ")
        pc.send("quit\r")
        result = pc.finish()
    count = int(re.search(r"inw 40: \w+, (\d+)", result.log)[1])
    assert (50000 - count) / PIT_HZ == pytest.approx(0.010, rel=0.15)
    assert result.status == 0 and figure(result.log, "pit.type.chip") == 8254
