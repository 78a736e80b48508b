"""A tunnel is levelled at each of the benchmarks that its passport lists."""

import pytest

from tests.refusals import invalid

LIMIT = "procedures: {tunnel.levelling: {checks: {settlement: {limits: [{max: 10}]}}}}"


@pytest.fixture(autouse=True)
def _with_a_limit(world, district):
    world.adopt_rules(LIMIT)


def level(district, tunnel, place):
    return district.sign(district.inspect("tunnel.levelling", place, tunnel, settlement_mm=0))


def test_t7_one_reading_at_no_benchmark_clears_no_tunnel(world, district):
    tunnel = world.add("tunnel", "T", "track", built_on="2000-01-01")
    with invalid("0.place", "Benchmarks"):
        level(district, tunnel, "x")


def test_t7_it_counts_once_every_benchmark_has_its_reading(world, district, page):
    def is_done():
        return bool(district.deadline("tunnel_levelling", tunnel).done_at)

    tunnel = world.add("tunnel", "T", "track", built_on="2000-01-01", benchmarks="R-1, R-2")
    with invalid("0.place", "not in the passport’s list"):
        level(district, tunnel, "x")
    first = level(district, tunnel, "R-1")
    assert not is_done()
    assert "readings too: R-2" in page(district.worker).get(first.get_absolute_url()).text
    last = level(district, tunnel, "r-2")
    assert (last.place, is_done()) == ("R-2", True)
    world.annul(world.fresh(last), by=district.district_head)
    assert not is_done()
