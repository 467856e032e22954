import re
from xml.etree.ElementTree import fromstring

from analysis.calc.picture import Feed, Height, Place, folded, heights, mean_cost_per_af, risers
from districts.models import Role, ServiceArea
from pumps.models import Station
from tests.analysis.lifts import add_a_hundred_stations, add_two_lifts
from tests.support import factories as make


def drawn(client, url):
    """The picture's words from the top down, and its links."""
    page = client.get(url).text
    svg = fromstring(re.search(r'<figure class="picture">(.*?)</figure>', page, re.S)[1])
    words = [text.text for text in svg.findall(".//{*}text")]
    return words, [link.get("href") for link in svg.findall(".//{*}a")]


def test_heads_add_up_and_an_unknown_one_still_stands_above_its_source():
    found = heights(
        [
            Place("top", [Feed("unknown", 30)]),
            Place("unknown", [Feed("low", None)]),
            Place("low", [Feed(None, 100), Feed(None, 80)]),
        ]
    )
    assert list(found.items()) == [
        ("low", Height(100, is_known=True, lifts=1)),
        ("unknown", Height(100, is_known=False, lifts=2)),
        ("top", Height(130, is_known=False, lifts=3)),
    ]


def test_folding_keeps_every_place_once():
    groups = folded(range(100))
    assert [len(group) for group in groups] == [12, 13] * 4
    assert [place for group in groups for place in group] == list(range(100))


def test_pipes_that_pass_one_rung_have_lanes_of_their_own():
    sources = {"a": None, "b": None, "c": "a", "d": "c"}
    pipes = risers([[Place(key, [Feed(source, 10)])] for key, source in sources.items()])
    laid = [(pipe.source, pipe.targets, pipe.lane) for pipe in pipes]
    assert laid == [(None, [0, 1], 0), (0, [2], 1), (2, [3], 0)]


def test_a_group_s_cost_is_weighted_by_its_water():
    assert mean_cost_per_af([(600, 10), (400, 25), (50, None)]) == 16  # $16,000 for 1,000 AF


def test_each_level_has_its_height_water_and_cost(office, district, elsewhere):
    add_two_lifts(district)
    add_two_lifts(elsewhere, "Theirs")
    ServiceArea.objects.filter(name="Bench").update(storage_af=40)
    words, _ = drawn(office, district.url("picture"))
    assert words[3:] == [
        *("250 ft", "Bench", "400 AF", "$25.00/AF", "Its pool can store 40 AF"),
        *("Bench plant", "Lifts 150 ft, 400 AF, $15.00/AF"),
        *("100 ft", "Flat", "600 AF", "$10.00/AF"),
        *("Flat plant", "Lifts 100 ft, 1,000 AF, $10.00/AF"),
        "The source of the water",
    ]


def test_a_metric_district_sees_metric(office, district):
    district.unit_system = "metric"
    add_two_lifts(district)
    words, _ = drawn(office, district.url("picture"))
    # 250 ft is 76.2 m, and an acre-foot is 1.23348 ML.
    assert words[3:7] == ["76 m", "Bench", "493 ML", "$20.27/ML"]


def test_a_name_stays_text_and_a_board_member_can_follow_every_link(client, district):
    add_two_lifts(district, '<script>"&\x0b')
    make.add_gauged(district, "Weir", 5, site="canal-head", service_area=ServiceArea.objects.last())
    client.force_login(make.add_member(district, Role.BOARD).user)
    words, links = drawn(client, district.url("picture"))
    assert '<script>"& ' in words
    assert [client.get(link).status_code for link in links] == [200] * 5


def test_a_hundred_stations_fold_and_each_can_be_reached(office, district):
    add_a_hundred_stations(district)
    words, waiting = drawn(office, district.url("picture"))
    assert len(waiting) == 8
    stations = set()
    while waiting:
        link = waiting.pop()
        if "first=" in link:
            waiting += drawn(office, link)[1]
        elif "/stations/" in link:
            stations.add(link)
    assert len(stations) == 100
    assert drawn(office, district.url("picture") + "?first=900&last=x")[0] == words


def test_an_empty_district_and_a_circle_are_explained(office, district):
    assert "nothing to draw yet" in office.get(district.url("picture")).text
    add_two_lifts(district)
    first_lift = Station.objects.get(name="Flat plant")
    first_lift.draws_from = ServiceArea.objects.get(name="Bench")
    first_lift.save()
    assert "in a circle" in office.get(district.url("picture")).text
