"""The first screen, for a plant, a year of load, a backbone and a supply chain."""

import commands
import networkx as nx
import pytest
from reports import Report

import polystate as ps
from polystate.render.plots import arrangement
from polystate.render.plots.figures import WIDE
from polystate.render.plots.network import NetworkPicture
from polystate.render.report import study

pytestmark = pytest.mark.filterwarnings("ignore::polystate.Notice")


def report(system, *sections, **options):
    return Report(
        system.report(sections=["summary", *sections], limits=ps.Limits(time=3600), **options)
    )


def plant(**keys):
    components = {"unit": {"capacity": 100, "mtbf": 990, "mttr": 10}}
    top = {"unit": "MW", "time_unit": "hour", "components": components}
    return ps.load(top | {"system": {"type": "expression", "value": "unit"}} | keys)


def backbone():
    graph = nx.path_graph(["hub", "near", "far"])
    nx.set_node_attributes(graph, {"hub": (0, 0), "near": (4, 1), "far": (9, 5)}, "pos")
    return ps.System.from_connectivity(graph, sources=["hub"], availability=0.9)


def test_a_repaired_system_says_its_time_lost_in_a_year():
    assert report(plant()).sentence == (
        "In the long run, the mean output is 99 MW, which is 99% of the full 100 MW. "
        "What is lost equals 87.6 hours of full output a year."
    )
    page = report(plant().with_demand(50))
    assert page.sentence.endswith(
        "a demand of 50 MW 99% of the time. It is down for 87.6 hours a year."
    )
    assert "mean down time10 hours" in page.text("//dl")


@pytest.mark.parametrize(
    ("hours", "rest"), [(8760, "."), (876, ": at that rate, 43.8 hours a year.")]
)
def test_a_loss_of_load_is_for_the_cases_own_duration(hours, rest):
    cases = [{"duration": hours / 2, "demand": demand} for demand in (0, 80)]
    page = report(plant(cases=cases), "cases")
    assert page.sentence.endswith(f"loss of load is {hours / 200:g} hours in {hours:,} hours{rest}")
    assert f"unserved (EUE){hours * 0.4:,g} MW-hours" in page.text("//dl")
    assert [row[3] for row in page.rows("cases")] == ["unavailability", "0", "0.01"]


def test_units_stand_on_the_axes():
    page = report(plant(), "distribution", "time", "importance")
    for label in ("output (MW)", "time (hours)", "gain in mean output, if made perfect (MW)"):
        assert label in page.text("//svg//text")


def test_each_site_is_listed_the_worst_first():
    page = report(backbone(), "nodes")
    assert page.sentence.startswith(
        "The network reaches hub, near, far from hub with probability 81%"
    )
    assert page.rows("nodes")[1:] == [
        ["far", "81%", "0.19"],
        ["near", "90%", "0.1"],
        ["hub", "100%", "0"],
    ]
    assert "far81%" in page.text("//header//table")


def test_sites_stand_at_their_coordinates_and_the_weaker_is_darker():
    system = backbone()
    picture = NetworkPicture(system.describe(), answer=system.solve(by_node=True))
    hub, near, far = picture.alone(WIDE).patches[:3]
    assert hub.get_x() < near.get_x() < far.get_x()
    assert hub.get_y() < near.get_y() < far.get_y()
    assert sum(far.get_facecolor()) < sum(near.get_facecolor())


def test_the_best_design_is_on_the_first_screen():
    options = [{"name": "spares", "mttr": 1, "cost": 7}, {"name": "new", "mtbf": 1e9, "cost": 99}]
    system = plant(design={"budget": 10, "choices": [{"component": "unit", "options": options}]})
    page = report(system.with_demand(50), "design")
    assert "costs 7 and gives an availability of 99.899% (unit: spares)." in page.text("//header")
    assert page.rows("design")[1] == ["unit", "spares", "7"]


def test_algebra_that_needs_independence_is_left_out_under_a_shared_crew():
    assert "needs independent components" in report(ps.example("gas-train"), "formula").left_out


def test_sections_keeps_only_those_parts_and_opens_them():
    done = commands.on_example("report", "bridge", "-o", "-", "--sections", "map, importance")
    page = Report(done.out)
    assert (page.sections, page.sentence) == (["importance", "map"], "")
    assert not page.root.xpath("//details")
    done = commands.on_example("report", "bridge", "-o", "-", "--sections", "sumary")
    assert (done.status, "--sections: there is no section 'sumary'. Did you mean" in done.err) == (
        2,
        True,
    )


def test_a_time_limit_stops_a_drawing_that_has_begun(monkeypatch):
    clock, laid_out = [0.0], arrangement.layered
    monkeypatch.setattr(study, "monotonic", lambda: clock[0])

    def slow(*arguments):
        clock[0] += 4000
        return laid_out(*arguments)

    monkeypatch.setattr(arrangement, "layered", slow)
    page = report(ps.example("delivery-network"), "network")
    assert (clock[0], "98.19%" in page.sentence) == (4000, True)
    assert page.left_out.startswith("Network. It is too slow")
