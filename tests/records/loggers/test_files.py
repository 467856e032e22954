"""The shapes in which loggers and SCADA systems write their files."""

import io
from datetime import UTC, date, datetime

import numpy as np
import pytest
import xlsxwriter

from records.loggers.files import log_likelihood, read_log
from tests.support.mangling import (
    chances,
    mangle_bytes,
    mangle_table,
    mangle_text,
    showing,
)

ANSWERS = {"time_zone": "UTC", "guessing": "yes"}
TOA5 = (
    '"TOA5","River","CR1000","1","Std.32","CPU:a.CR1","9","Min15"\r\n'
    '"TIMESTAMP","RECORD","Flow_Avg","Run"\r\n"TS","RN","cfs ",""\r\n"","","Avg","Smp"\r\n'
)


def read(text, **answers):
    content = text if isinstance(text, bytes) else text.encode()
    parsed = read_log(content, ANSWERS | answers)
    assert not parsed.problems
    return parsed


def values(parsed):
    return {
        column.name: [None if np.isnan(value) else value for value in column.series.values]
        for column in parsed.columns
    }


def times(column):
    return [f"{datetime.fromtimestamp(time, UTC):%F %T}" for time in column.series.times.tolist()]


def workbook(**tabs):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        for name, rows in tabs.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
    return content.getvalue()


def test_toa5():
    parsed = read(
        TOA5 + '"2024-06-25 23:30:00",1,2.5,-1\r\n"2024-06-25 23:45:00",2,"NAN",0\r\n'
        '"2024-06-25 24:00:00",3,-7999,-1\r\n"2024-06-26 00:15:00",4,"INF",0\r\n'
    )
    assert values(parsed) == {"Flow_Avg": [2.5, None, None, None], "Run": [1, 0, 1, 0]}
    flow, run = parsed.columns
    assert (parsed.logger_name, flow.unit, parsed.stamps) == ("River", "cfs", "end")
    assert times(flow)[2] == "2024-06-26 00:00:00"
    assert flow.series.times is run.series.times
    assert "3 values as missing" in parsed.warnings[0]


def test_toaci1():
    parsed = read('"TOACI1","MILL","Min15"\n"TMSTAMP","RECNBR","GH"\n"2024-06-25 01:00:00",7,1.5\n')
    assert (parsed.logger_name, values(parsed)) == ("MILL", {"GH": [1.5]})


def test_overlapping_downloads_count_once_and_the_last_value_wins():
    first = '"2024-06-25 01:00:00",1,1,0\r\n"2024-06-25 01:15:00",2,2,0\r\n'
    second = '"2024-06-25 01:15:00",2,5,0\r\n"2024-06-25 01:30:00",3,3,0\r\n'
    parsed = read(TOA5 + first + TOA5 + second)
    assert values(parsed)["Flow_Avg"] == [1, 5, 3]
    assert "2024-06-25T01:15:00 in row 6 and row 11" in parsed.warnings[0]
    assert not parsed.skipped


def test_a_joined_file_may_change_its_columns():
    parsed = read("Time,A,B\n2024-06-25 01:00,1,10\nTime,B,C\n2024-06-25 02:00,20,300\n")
    assert values(parsed) == {"A": [1], "B": [10, 20], "C": [300]}


def test_two_loggers_in_one_file_stay_apart():
    row = '"2024-06-25 01:00:00",1,{},0\r\n'
    parsed = read(TOA5 + row.format(1) + TOA5.replace("River", "Hill") + row.format(2))
    assert values(parsed).items() >= {"River Flow_Avg": [1], "Hill Flow_Avg": [2]}.items()


# Each holds a flow of 1.5 at 13:00 and of 2.5 at 13:15 on 25 June 2024.
SHAPES = {
    "unit in heading": ("Time,Q (gpm)\n{a},1.5\n{b},2.5\n", "Q (gpm)", "gpm"),
    "unit row": ("Time,Q\n,[gpm]\n{a},1.5\n{b},2.5\n", "Q", "gpm"),
    "time heading on the unit row": (",Q\nTime,gpm\n{a},1.5\n{b},2.5\n", "Q", "gpm"),
    "wrapped heading": ('Time,"Q\n(gpm)"\n{a},1.5\n{b},2.5\n', "Q (gpm)", "gpm"),
    "no heading": ("{a},1.5\n{b},2.5\n", "Column 2", ""),
    "newest first": ("Time,Q\n{b},2.5\n{a},1.5\n", "Q", ""),
    "semicolons": ("Zeit;Q\n25.06.2024 13:00;1,5\n25.06.2024 13:15;2,5\n", "Q", ""),
    "apart": ("Date\tTime\tQ\n6/25/2024\t1:00 PM\t1.5\n6/25/2024\t1:15:00 PM\t2.5\n", "Q", ""),
    "date once": ("Date,Time,Q\n2024-06-25,13:00,1.5\n,13:15,2.5\n", "Q", ""),
    "military time": ("Date,Time,Q\n20240625,1300,1.5\n20240625,1315,2.5\n", "Q", ""),
    "unit column": ("Time,Q,Rate Units\n{a},1.5,GPM\n{b},2.5,GPM\n", "Q", "GPM"),
    "unit in the cells": ("Time,Q\n{a},1.5 gpm\n{b},2.5 gpm\n", "Q", "gpm"),
    "table in the preamble": (
        "Kind,Date,Pages\nDaily,2024-06-27,3\n\nTime,Q\n{a},1.5\n{b},2.5\n",
        "Q",
        "",
    ),
    "AM and PM apart": ("Date,Time,,Q\n2024-06-25,1:00,PM,1.5\n2024-06-25,1:15,PM,2.5\n", "Q", ""),
    "Java": ("t_stamp,Q\nTue Jun 25 07:00:00 MDT 2024,1.5\n{b} UTC,2.5\n", "Q", ""),
    "clock first": ("Time,Q\n13:00 25/06/2024,1.5\n13:15 25/06/2024,2.5\n", "Q", ""),
    "month names": ('Time,Q\n25-Jun-24 13:00,1.5\n"June 25, 2024 1:15 pm",2.5\n', "Q", ""),
    "fractions": ("Time,Q\n2024-06-25T12:59:59.987Z,1.5\n{b}:00.004,2.5\n", "Q", ""),
    "serials": ("Time,Q\n45468.5416667,1.5\n45468.5520833,2.5\n", "Q", ""),
    "epoch": ("ts,Q\n1719320400,1.5\n1719321300,2.5\n", "Q", ""),
    "Ignition": ('"t_stamp","a/q"\n"1719320400000","1.5"\n"1719321300000","2.5"\n', "a/q", ""),
    "start and end": ("Start time,End time,Q\n{a},{b},1.5\n{b},2024-06-25 13:30,2.5\n", "Q", ""),
    "preamble and footer": (
        "Flow report\nFrom,{a},To,{b}\nTotalizer,45000\n\nTime,Q\n{a},1.5\n{b},2.5\n"
        "\nTotal,4\nMax,2.5\n",
        "Q",
        "",
    ),
    "HOBO": (
        '"Plot Title: Weir"\n"#","Date Time, GMT-06:00","Level, ft (LGR S/N: 1, SEN S/N: 1)",'
        '"Stopped (LGR S/N: 1)"\n1,06/25/24 07:00:00 AM,1.5,\n2,06/25/24 07:15:00 AM,2.5,Logged\n',
        "Level, ft (LGR S/N: 1, SEN S/N: 1)",
        "ft",
    ),
    "FactoryTalk": (
        ";Date,Time,Millitm,Marker,Q,Sts_00\n06/25/2024,13:00:00,12,B,1.5,\n"
        "06/25/2024,13:15:00,40,,2.5,\n",
        "Q",
        "",
    ),
    "Wonderware": (
        "DateTime,TagName,Value,vValue,Quality,QualityDetail\n"
        "{a},Q,1.5,1.5,0,192\n{b},Q,2.5,2.5,0,192\n",
        "Q",
        "",
    ),
    "USGS": (
        "# USGS 13000000 A CANAL\nagency_cd\tsite_no\tdatetime\ttz_cd\t45_00060\t45_00060_cd\n"
        "5s\t15s\t20d\t6s\t14n\t10s\nUSGS\t13000000\t2024-06-25 07:00\tMDT\t1.5\tA\n"
        "USGS\t13000000\t2024-06-25 07:15\tMDT\t2.5\tP\n",
        "45_00060",
        "cfs",
    ),
}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize(("text", "name", "unit"), SHAPES.values(), ids=SHAPES)
def test_shapes(text, name, unit, encoding):
    parsed = read(text.format(a="2024-06-25 13:00", b="2024-06-25 13:15").encode(encoding))
    assert values(parsed) == {name: [1.5, 2.5]}
    assert parsed.columns[0].unit == unit
    assert times(parsed.columns[0]) == ["2024-06-25 13:00:00", "2024-06-25 13:15:00"]
    assert not parsed.warnings


def test_a_preamble_names_the_site():
    assert read("Site:,North Lift\n\nTime,Q\n2024-06-25 13:00,1\n").logger_name == "North Lift"


def test_headings_in_several_rows():
    parsed = read(
        ",Pump 1,,Pump 2,\nTime,Flow,Power,Flow,Power\n,gpm,kW,gpm,kW\n2024-06-25,1,2,3,4"
    )
    assert [(column.name, column.unit) for column in parsed.columns] == [
        ("Pump 1 Flow", "gpm"),
        ("Pump 1 Power", "kW"),
        ("Pump 2 Flow", "gpm"),
        ("Pump 2 Power", "kW"),
    ]


def test_a_repeated_header_brings_its_upper_rows():
    report = "Site: {}\n,Pump 1,Pump 2\nTime,kW,kW\n2024-06-25 13:00,{},0\n"
    parsed = read(report.format("East", 1) + report.format("West", 2))
    assert values(parsed).items() >= {"East Pump 1": [1], "West Pump 1": [2]}.items()
    assert not parsed.skipped


def test_a_note_among_the_records_is_no_header():
    parsed = read("Time,Q\n2024-06-25 13:00,1\nTime changed,by Ann\n2024-06-25 14:00,2\n")
    assert values(parsed) == {"Q": [1, 2]}


def test_a_large_figure_is_not_taken_for_a_date():
    assert values(read("Time,Operating time\n2024-06-25,45000\n")) == {"Operating time": [45000]}
    assert read_log(b"Account,Acres\n45000,40\n", ANSWERS).problems


@pytest.mark.parametrize(
    ("clocks", "expected"), [(("15", "100"), "00:15:00"), (("15", "16"), "15:00:00")]
)
def test_a_bare_time_of_day_is_read_by_its_neighbours(clocks, expected):
    parsed = read("Date,Time,Q\n" + "".join(f"2024-06-25,{clock},1\n" for clock in clocks))
    assert times(parsed.columns[0])[0] == f"2024-06-25 {expected}"


def test_a_file_that_goes_tag_by_tag():
    rows = [f"{1719320400 + step},{tag},1\n" for tag in "AB" for step in range(300)]
    assert values(read("Time,Source,Value\n" + "".join(rows))) == {"A": [1] * 300, "B": [1] * 300}


def test_a_repeated_name_is_numbered():
    assert values(read("Time,Q,Q\n2024-06-25 13:00,1,2\n")) == {"Q": [1], "Q (2)": [2]}


def test_a_time_column_for_each_tag():
    parsed = read(
        "Flow,,Level,\nTime,Value,Time,Value\n2024-06-25 13:00,1,2024-06-25 14:00,7\n"
        "2024-06-25 13:15,2,,\n"
    )
    assert values(parsed) == {"Flow": [1, 2], "Level": [7]}
    assert times(parsed.columns[1]) == ["2024-06-25 14:00:00"]
    assert not parsed.skipped


def test_long():
    parsed = read(
        "Site,Time,Tag,Value,Units,Quality\nA,2024-06-25 13:00,Flow,5,cfs,Good\n"
        "A,2024-06-25 13:00,Run,ON,,Good\nB,2024-06-25 13:00,Flow,900,gpm,Good\n"
        "A,2024-06-25 13:15,Flow,0,,Bad\nA,2024-06-25 13:15,Run,OFF,,Good\n"
    )
    assert values(parsed) == {"A Flow": [5, None], "A Run": [1, 0], "B Flow": [900]}
    assert [column.unit for column in parsed.columns] == ["cfs", "", "gpm"]


def test_tags_under_a_heading_that_is_not_known():
    parsed = read("Time,Description,Value\n2024-06-25 13:00,Flow,5\n2024-06-25 13:00,Level,2\n")
    assert values(parsed) == {"Flow": [5], "Level": [2]}


def test_rows_for_each_pump():
    parsed = read("Time,Pump,kW,Status\n2024-06-25 13:00,1,50,RUN\n2024-06-25 13:00,2,0,STOP\n")
    expected = {"Pump 1 kW": [50], "Pump 1 Status": [1], "Pump 2 kW": [0], "Pump 2 Status": [0]}
    assert values(parsed) == expected


def test_a_change_of_unit_starts_another_series():
    parsed = read(
        "Time,Rate,Rate Units,Total,Total Units\n"
        "2024-06-25 13:00,900,GPM,7,AF\n2024-06-25 13:15,2,CFS,8,AF\n"
    )
    assert values(parsed) == {"Rate": [900], "Total": [7, 8], "Rate (2)": [2]}
    assert [column.unit for column in parsed.columns] == ["GPM", "AF", "CFS"]


def test_cells_in_two_units_are_refused():
    parsed = read_log(b"Time,Q\n2024-06-25 13:00,900 gpm\n2024-06-25 13:15,2 cfs\n", ANSWERS)
    assert str(parsed.problems[0]) == "Q: it mixes cfs and gpm; give it one unit"


def test_opc_quality():
    parsed = read("Time,Q,Quality\n2024-06-25 13:00,1,192\n2024-06-25 13:15,0,0\n")
    assert values(parsed) == {"Q": [1, None]}


def test_quality_codes_that_are_not_known_are_reported():
    parsed = read("Time,Q,Quality\n2024-06-25 13:00,1,0\n2024-06-25 13:15,2,1\n")
    assert values(parsed) == {"Q": [1, 2]}
    assert "not known" in parsed.warnings[0]


def test_words_for_no_value_are_missing_and_blanks_are_dropped():
    cells = ["1", "Bad", "I/O Timeout", "Comm Fail", "#N/A", "---", "", "3.4028235E38", "2"]
    rows = [f"2024-06-25 {hour:02}:00,{cell}\n" for hour, cell in enumerate(cells)]
    parsed = read("Time,Q\n" + "".join(rows))
    assert values(parsed) == {"Q": [1, *[None] * 6, 2]}
    assert "6 values as missing" in parsed.warnings[0]
    assert not parsed.skipped


def test_stray_cells_and_rows_are_reported():
    parsed = read(
        "Time,Q,H\n2024-06-25 01:00,1,9\n2024-06-25 02:00,1o,9\nrebooted,,\n"
        "2024-06-25 03:00,1,5,9\n2024-06-25 04:00,4,9\n2024-06-25 05:00,5"
    )
    assert values(parsed)["Q"] == [1, None, 4]
    assert list(map(str, parsed.skipped)) == [
        'row 3, Q: "1o" is not a number',
        'row 4, Time: "rebooted" is not a date and time',
        "row 5: it has 4 cells under 3 headings",
        "row 7: it is cut short, with 2 of 3 cells",
    ]


def test_a_line_cut_within_its_quotes_takes_no_others_with_it():
    rows = '"2024-06-25 01:00:00",1,1,0\r\n"2024-06-25 01:1\r\n"2024-06-25 01:30:00",3,3,0\r\n'
    parsed = read(TOA5 + rows)
    assert values(parsed)["Flow_Avg"] == [1, 3]
    assert parsed.skipped[0].row == 6


def test_a_last_number_that_is_cut_is_left_out():
    rows = "".join(f"2024-06-25 {hour:02}:00,125.50\n" for hour in range(10))
    parsed = read(f"Time,Q\n{rows}2024-06-25 10:00,12")
    assert values(parsed) == {"Q": [125.5] * 10}


@pytest.mark.parametrize("day", ["1970-01-01", "1990-01-01", "2000-01-01", "2165-06-25"])
def test_times_that_cannot_be_true_are_left_out(day):
    parsed = read(f"Time,Q\n2024-06-25 01:00,1\n{day} 00:15,2\n2024-06-25 02:00,3\n")
    assert values(parsed) == {"Q": [1, 3]}
    assert "row 3" in parsed.warnings[0]


def test_a_true_record_of_2000_is_kept():
    assert values(read("Time,Q\n1999-12-31 23:00,1\n2000-01-01 00:00,2\n")) == {"Q": [1, 2]}


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("Time,Q\n05/06/2024 01:00,1\n", "date_order"),
        ("Time\tQ\n2024-06-25 01:00\t1,234\n", "decimal"),
    ],
)
def test_what_could_be_read_two_ways_is_asked(text, key):
    parsed = read_log(text.encode(), {"clock": "utc", "stamps": "start"})
    assert [question.key for question in parsed.open_questions] == [key]
    assert not parsed.columns


def test_the_order_that_is_guessed_keeps_the_days_together():
    parsed = read("Time,Q\n05/06/2024 23:00,1\n06/06/2024 00:00,2\n")
    question = next(question for question in parsed.questions if question.key == "date_order")
    assert (question.answer, question.is_guess) == ("dmy", True)
    assert times(parsed.columns[0])[0] == "2024-06-05 23:00:00"


def test_the_decimal_mark_may_show_only_far_down():
    rows = "".join(f"{1719320400 + 60 * minute};0\n" for minute in range(30_000))
    parsed = read(f"Time;Q\n{rows}1729320400;1.234\n1729320460;2,5\n")
    assert values(parsed)["Q"][-3:] == [0, 1234, 2.5]


def test_tabs_of_months_are_joined_and_tabs_of_pumps_are_not():
    june = [["Time", "Q"], [datetime.fromisoformat("2024-06-25 13:00"), 1.234]]
    july = [["Time", "Q"], [datetime.fromisoformat("2024-07-25 13:00"), 2]]
    assert values(read(workbook(June=june, July=july, Notes=[["Hello"]]))) == {"Q": [1.234, 2]}
    assert values(read(workbook(East=june, West=june))) == {"East Q": [1.234], "West Q": [1.234]}


@pytest.mark.parametrize("content", [b"", b"Time,Q\n", b"a,b\n1,2\n", TOA5.encode(), b"%PDF-1.4"])
def test_a_file_with_no_records_is_refused(content):
    assert read_log(content, ANSWERS).problems


def test_a_damaged_file_is_read_or_explained():
    texts = [TOA5 + '"2024-06-25 01:00:00",1,1,0\r\n' * 3]
    for text, _, _ in SHAPES.values():
        texts.append(text.format(a="2024-11-03 01:00", b="2024-11-03 01:15") * 2)
    for chance in chances(300):
        mangle = chance.choice([mangle_table, mangle_text])
        content = mangle(chance.choice(texts).replace("[", "("), chance)
        if chance.random() < 0.2:
            content = mangle_bytes(content, chance)
        with showing(content):
            log_likelihood(content)
            parsed = read_log(content, ANSWERS | {"time_zone": "America/Boise"})
            assert parsed.columns or not parsed.ready
            for column in parsed.columns:
                assert (np.diff(column.series.times) > 0).all()
                assert not np.isinf(column.series.values).any()


def test_a_workbook_with_date_and_time_apart():
    day = date(2024, 6, 25)
    rows = [["Date", "Time", "Q"], [day, 13.25 / 24, 1], [day, 0.75, 2]]
    parsed = read(workbook(Log=rows))
    assert times(parsed.columns[0]) == ["2024-06-25 13:15:00", "2024-06-25 18:00:00"]
