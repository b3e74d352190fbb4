import pytest

from service.formats.tables.times import intervals_of


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("Mon/Wed 9:00\u201310:15", "Mon Wed 09:00 10:15"),
        ("MWF 11-1", "Mon Wed Fri 11:00 13:00"),
        ("TR 2-3:15pm", "Tue Thu 14:00 15:15"),
        ("Tue 11:00 - 12:15 PM", "Tue 11:00 12:15"),
        ("Mon-Wed 22:00-6:00", "Mon Tue Wed 22:00 06:00"),
        ("Sat 6:00-14:00", "Sat 06:00 14:00"),
        ("Do 14.15-15.45 Uhr", "Thu 14:15 15:45"),
        ("Mon 0900-1030, Fri 8h-10h", "Mon 09:00 10:30 Fri 08:00 10:00"),
        ("2027-01-04 22:00 - 06:00", "2027-01-04T22:00:00 2027-01-05T06:00:00"),
        ("2027-01-04 08:00 - 2027-01-06 09:00", "2027-01-04T08:00:00 2027-01-06T09:00:00"),
        ("13/01/2027 9am to 5pm", "2027-01-13T09:00:00 2027-01-13T17:00:00"),
        ("February 2020 Tue 4 11:00 AM - 1:00 PM", "2020-02-04T11:00:00 2020-02-04T13:00:00"),
    ],
)
def test_times_as_timetables_write_them(text, meant):
    assert (
        " ".join(" ".join([*each.get("days", []), each["start"], each["end"]]) for each in intervals_of(text)) == meant
    )


@pytest.mark.parametrize(
    "text", ["9-10", "Mon", "Mon 9:00", "Mon 25-26", "Room 9-10", "Mon 9-10 odd weeks", "1/2/2027 9-10"]
)
def test_what_is_not_wholly_a_time_is_refused(text):
    with pytest.raises(ValueError):
        intervals_of(text)
