"""The kernel as the newest clang builds it; see `make newest`."""

from tests.boot.test_verdicts import ALL, OTHER_BUILD, read


def test_the_oldest_and_newest_clang_give_the_same_verdicts(boot_once):
    by_newest = read(boot_once("bochs", ALL, image="newest/pitstop.img", **OTHER_BUILD)).verdicts
    assert len(by_newest) > 100
    assert by_newest == read(boot_once("bochs", ALL)).verdicts
