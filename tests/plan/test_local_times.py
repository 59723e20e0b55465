from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from ppneo.plan.local_times import iso_times, monday_of, week_numbers
from ppneo.plan.times import DAWN, HORIZON, HOUR, to_datetime, to_seconds


@pytest.mark.parametrize("name", ["UTC", "America/Santiago", "Australia/Lord_Howe", "Pacific/Apia", "Africa/Monrovia"])
def test_the_answers_are_those_of_datetime(name):
    """These change at midnight, change by half an hour, skip a day in 2011, and once had seconds in their offset."""
    zone = ZoneInfo(name)
    hourly = to_seconds(datetime(2011, 8, 1), UTC) + HOUR * np.arange(160 * 24)
    at_random = np.random.default_rng(0).integers(-(2**31), 2**32, 300)
    times = np.concatenate([hourly, hourly[::2] - 1, at_random, [DAWN, HORIZON]])
    moments = [to_datetime(time, zone) for time in times.tolist()]
    assert iso_times(times, zone) == [moment.isoformat() for moment in moments]
    mondays = [moment.date() - timedelta(days=moment.weekday()) for moment in moments]
    assert list(map(monday_of, week_numbers(times, zone).tolist())) == mondays
