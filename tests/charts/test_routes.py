"""Charts through a running service."""

import struct
from xml.etree import ElementTree

import pytest

PAIR = {
    "strength": {"family": "normal", "mean": 500, "sd": 40, "unit": "MPa"},
    "stress": {"family": "normal", "mean": 300, "sd": 30},
}


@pytest.fixture(scope="module")
def path(service):
    return f"/v1/analyses/{service.run('reliability', PAIR)['id']}"


def test_every_listed_chart_comes_in_three_forms(client, path):
    listed = client.get(f"{path}/charts").json()
    assert [item["name"] for item in listed["items"]] == ["interference", "interference-log"]
    assert listed["next"] is None
    for item in listed["items"]:
        spec, svg, png = (
            client.get(f"{path}/charts/{item['name']}.{form}") for form in ("json", "svg", "png")
        )
        assert spec.json()["title"]["text"] == item["title"]
        assert svg.headers["content-type"] == "image/svg+xml"
        assert "default-src 'none'" in svg.headers["content-security-policy"]
        assert "Strength and stress (MPa)" in ElementTree.fromstring(svg.content).itertext()
        assert png.headers["content-type"] == "image/png"
        assert png.content.startswith(b"\x89PNG")
        assert struct.unpack(">I", png.content[16:20])[0] == 2 * spec.json()["width"]


def test_an_unknown_chart_is_answered_with_those_that_exist(client, path):
    reply = client.get(f"{path}/charts/nothing.svg")
    assert reply.status_code == 404
    assert "interference, interference-log" in reply.json()["detail"]
    assert client.get(f"{path}/charts/interference.gif").status_code == 404


def test_the_calculator_gives_the_same_charts(client, path):
    items = client.post("/v1/reliability/charts", json=PAIR).json()["items"]
    assert len(items) == 2
    for item in items:
        assert item["spec"] == client.get(f"{path}/charts/{item['name']}.json").json()


def test_the_calculators_charts_point_at_bad_input(client):
    body = PAIR | {"stress": {"family": "normal", "mean": 1, "sd": -1}}
    reply = client.post("/v1/reliability/charts", json=body)
    assert (reply.status_code, reply.json()["errors"][0]["pointer"]) == (422, "/stress/sd")
