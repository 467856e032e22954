"""What a column measures, and whether a file is a log at all."""

import pytest

from records.loggers.files import Likelihood, guess_meaning, log_likelihood


@pytest.mark.parametrize(
    ("name", "unit", "expected"),
    [
        ("Pump flow 1.2", "m3/h", ("flow", "m3h", "1.2")),
        ("Pump efficiency 1.1", "kW", ("power", "kw", "1.1")),
        ("Pump frequency 2.4", "Hz", ("speed", "hz", "2.4")),
        ("P3_kW", "", ("power", "kw", "3")),
        ("RIVER.PMP03.AMPS", "", ("amps", "amps", "3")),
        ("Pump #2 Run Status", "", ("running", "", "2")),
        ("Pump2Running", "", ("running", "", "2")),
        ("P1 Runtime", "hrs", ("hour-meter", "hours", "1")),
        ("P1 Speed", "%", ("speed", "pct", "1")),
        ("Flow (gal/min)", "gal/min", ("flow", "gpm", "")),
        ("Flow_cfs_Avg", "", ("flow", "cfs", "")),
        ("Flow gal/min", "", ("flow", "gpm", "")),
        ("Flow", "", ("flow", "", "")),
        ("FT101", "", ("flow", "", "")),
        ("Totalizer", "ac-ft", ("totalizer", "af", "")),
        ("Total_ac_ft", "", ("totalizer", "af", "")),
        ("Volume_Tot", "gal", ("volume", "gal", "")),
        ("kWh Total", "", ("energy-total", "kwh", "")),
        ("Energy", "kWh", ("energy", "kwh", "")),
        ("Stage_ft", "", ("stage", "ft", "")),
        ("45_00065", "ft", ("stage", "ft", "")),
        ("Discharge Pressure", "psi", ("pressure", "psi", "")),
        ("Suction Pressure", "kPa", ("intake-pressure", "kpa", "")),
        ("TDH", "ft", ("head", "ft", "")),
        ("Wet well level", "ft", ("intake-level", "ft", "")),
        ("Well 4 level", "ft", ("depth-to-water", "ft", "4")),
        ("Water level in tunnel L2", "m", ("level", "m", "")),
    ],
)
def test_meanings(name, unit, expected):
    meaning = guess_meaning(name, unit)
    assert (meaning.measure, meaning.unit, meaning.pump) == expected
    assert not meaning.is_inflow


def test_inflow_in_each_interval():
    meaning = guess_meaning("Inflow to tunnel F1", "m3/15 min")
    assert (meaning.measure, meaning.unit, meaning.is_inflow) == ("volume", "m3", True)


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        ("BattV", "Volts"),
        ("PTemp_C", "Deg C"),
        ("Electricity price 1: high", "EUR/kWh"),
        ("Pressure setpoint", "psi"),
        ("High level alarm", ""),
        ("Flow_Max", "cfs"),
        ("Water volume in tunnel V", "m3"),
        ("Rain", "in"),
        ("Power factor", ""),
        ("Motor current", "mA"),
    ],
)
def test_no_measure(name, unit):
    assert guess_meaning(name, unit).measure is None


def hourly(headings, cells):
    rows = "".join(f"2024-06-25 {hour:02}:00,{cells}\n" for hour in range(24))
    return f"Time,{headings}\n{rows}"


def campbell(times):
    head = (
        '"TOA5","Met","CR300","1","2","3","4","Table"\nTIMESTAMP,RECORD,Rain_Tot\nTS,RN,mm\n,,Tot\n'
    )
    return head + "".join(f"{time},1,0\n" for time in times)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (campbell(["2024-06-25 01:00:00", "2024-06-25 02:00:00"]), "SURE"),
        (campbell(["2024-06-25 00:00:00", "2024-06-26 00:00:00"]), "MAYBE"),
        (hourly("Flow (gpm),kW", "900,50"), "SURE"),
        (hourly("Tag,Value", "P1_kW,50"), "SURE"),
        (hourly("value", "1.5"), "MAYBE"),
        (hourly("kWh,kW", "50,50"), "MAYBE"),
        (hourly("kWh,Amps,Status", "50,60,1"), "MAYBE"),
        (hourly("Temp (F),Wind speed (mph),Pressure (kPa),Rain (in)", "70,3,90,0"), "MAYBE"),
        ("Time,Turnout,Flow (cfs)\n2024-06-25 07:10,A,2\n2024-06-25 07:25,B,3\n", "NO"),
        ("Date,Flow (cfs)\n2024-06-25,2\n2024-06-26,3\n", "NO"),
        ("Start,End,kWh\n2024-05-01,2024-05-31,900\n", "NO"),
        ("", "NO"),
    ],
)
def test_likelihood(text, expected):
    assert log_likelihood(text.encode()) is Likelihood[expected]
