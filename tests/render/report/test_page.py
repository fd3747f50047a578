import commands
import pytest
import reports
from reports import Report, example_report

import polystate as ps
from polystate.render.report import study
from polystate.system.loading import example_path

PUMPS = """
[components]
pump = {{ failure_probability = {chance}, count = {count} }}
[system]
type = "expression"
{expression}
"""


def pumps(folder, expression='success = "atleast(1, pump)"', chance=0.1, count=3):
    path = folder / "pumps.toml"
    path.write_text(PUMPS.format(chance=chance, count=count, expression=expression))
    return path


@pytest.fixture
def without_pictures(monkeypatch):
    """Drawing takes most of a report's time."""
    monkeypatch.setattr("polystate.render.report.parts.svg", lambda *_: "")


def test_the_delivery_network_has_every_section_that_applies_with_the_papers_figures():
    report = example_report("delivery-network")
    assert report.sentence == (
        "The system meets a demand of 3 with probability 98.19%; it fails with probability 0.0181, "
        "about 1 in 55."
    )
    assert "b7 perfect" in report.text("//p[@class='advice']")
    assert report.text("//dl") == "reliability98.19%unreliability0.0181"
    sections = "network importance demand vectors formula steps map diagram inputs"
    assert report.sections == sections.split()
    assert ["3", "0.981902", "0.0180978"] in report.rows("demand")
    assert report.root.xpath("//section[details[not(@open)]]/@id") == sections.split()[3:-1]
    assert report.rows("steps")[-1][:3] == ["16", "0.981902", "0.981902"]
    paths = {tuple(map(int, row)) for row in report.rows("vectors")[1:]}
    assert paths == set(ps.example("delivery-vectors").minimal_paths())
    inputs = dict(report.rows("inputs"))
    assert inputs["model"] == "delivery-network.toml"
    assert inputs["version"] == f"polystate {ps.__version__}"


def test_a_page_names_no_other_file_and_no_id_twice():
    text = reports.example_page("delivery-network")
    root = Report(text).root
    assert not root.xpath("//script | //img | //image | //iframe | //*[@src]")
    links = root.xpath("//@href | //@*[name()='xlink:href']")
    assert all(link.startswith("#") or link == "data:," for link in links)
    assert "@import" not in text
    assert text.count("url(") == text.count("url(#")
    assert len(ids := root.xpath("//@id")) == len(set(ids))
    assert str(example_path("bridge").parent) not in text


def test_a_fault_tree_speaks_of_its_top_event_and_ranks_its_cut_sets():
    report = example_report("cooling")
    assert report.sentence.startswith("The top event, no-cooling, occurs with probability 0.00324")
    assert "reliability" not in report.text("//main")
    cut_sets = report.rows("vectors")[1:]
    assert cut_sets[:2] == [["0.002", "1", "[pump-a pump-b]"], ["0.0005", "2", "generator, grid"]]
    assert len(cut_sets) == ps.example("cooling").minimal_cuts().count


def test_a_many_valued_system_has_its_distribution_and_a_formula_for_each_value():
    report = example_report("bridge")
    assert report.sentence.startswith("The mean flow is 2.6875, which is 67.2% of the full 4.")
    assert ["3", "0.407295", "0.611415", "0.388585"] in report.rows("distribution")
    assert report.text("//section[@id='formula']//h3") == "Flow 4 Flow 3 Flow 2 Flow 1 Flow 0"


def test_the_map_shows_the_systems_value_under_each_heading():
    system = ps.example("pipelines")
    wanted = system.karnaugh_map(columns=["X1", "X2"], rows=["X3", "X4"])
    rows = example_report("pipelines").rows("map")
    assert rows[0] == ["X1", "0", "1", "2", "3"]
    assert rows[1] == ["X2", *(str(column[1]) for column in wanted.columns)]
    for row, heading, cells in zip(rows[3:], wanted.rows, wanted.cells, strict=True):
        assert row[-17:] == list(map(str, [heading[1], *cells]))


def test_the_inputs_hold_the_expression_as_typed():
    assert ["value", "min(p1 + p2, p3)"] in example_report("three-pipes").rows("inputs")


def test_a_system_that_wears_out_is_taken_at_its_mean_life_unless_a_time_is_given():
    assert example_report("two-of-three").sentence.startswith(
        "The mean time to failure is 833.3; at time 833, the system works with probability 40.3%."
    )


def test_a_section_that_is_too_large_says_so():
    report = example_report("rts79")
    assert report.sections == ["importance", "distribution", "left-out", "inputs"]
    assert "Formula. There is one for each of 3,180 values" in report.left_out
    assert "Karnaugh map. With 32 components, it is too large" in report.left_out


def test_users_text_stays_text():
    report = Report(reports.hostile_page())
    assert {"network", "formula", "vectors", "diagram"} <= set(report.sections)
    assert not report.root.xpath("//script | //img | //comment()")
    everything = report.root.text_content()
    assert not {"\x1b", "\u202e"} & set(everything)
    assert "{{ 7*7 }}" in everything
    for place in ("td", "mtext", "text"):
        assert reports.HOSTILE[2] in report.text(f"//{place}")


@pytest.mark.usefixtures("without_pictures")
class TestWords:
    def test_availability_is_called_availability(self):
        report = Report(reports.page(example_path("three-pipes"), "--demand", 1800))
        assert report.sentence.startswith("In the long run, the system meets a demand of 1,800 ")
        assert "reliability" not in report.text("//main").lower()
        assert "mean down time" in report.text("//dl")
        steady = ps.example("three-pipes").solve(demand=1800).reliability
        assert float(report.rows("time")[-1][1]) == pytest.approx(steady, abs=1e-3)

    def test_a_range_gives_the_curve_and_the_answer_at_its_end(self):
        report = Report(reports.page(example_path("two-of-three"), "--time", "100:500:5"))
        assert report.sentence.startswith("At time 500, the system works with probability 65.7%")
        assert [row[0] for row in report.rows("time")[1:]] == ["100", "200", "300", "400", "500"]
        assert "mean time to failure833.3" in report.text("//dl")

    def test_what_is_given_is_said_and_changes_every_section(self, tmp_path):
        report = Report(reports.page(pumps(tmp_path), "--given", "pump_1=0"))
        assert report.sentence.startswith(
            "Given pump_1 = 0, the system works with probability 99%;"
        )
        assert "pump_1" not in report.text("//section[@id='formula']")

    def test_a_tiny_unreliability_keeps_its_digits(self, tmp_path):
        report = Report(reports.page(pumps(tmp_path, chance=1.1e-12)))
        assert "over 99.9999999%; it fails with probability 1.33 × 10−36" in (report.sentence)
        assert "is failure" in report.text("//section[@id='formula']")

    @pytest.mark.parametrize("expression", ['success = "true"', 'success = "false"', 'value = "2"'])
    def test_a_constant_system_has_a_report(self, tmp_path, expression, monkeypatch):
        monkeypatch.undo()
        report = Report(reports.page(pumps(tmp_path, expression, count=1)))
        assert "formula" in report.sections
        assert not report.text("//p[@class='advice']")

    def test_a_system_that_is_not_monotone_has_no_vectors(self, tmp_path):
        report = Report(reports.page(pumps(tmp_path, 'success = "exactly(1, pump)"')))
        assert report.left_out == "Minimal vectors. The system is not monotone, so it has none."

    def test_a_table_needs_no_model_file(self, tmp_path):
        path = tmp_path / "arcs.csv"
        path.write_text("from,to,0,1\ns,t,0.5,0.5\ns,t,0.5,0.5\n")
        report = Report(reports.page(path, "--source", "s", "--sink", "t=1"))
        assert report.sentence.startswith("The system meets a demand of 1 with probability 75%")
        assert report.text("//h1") == "arcs.csv"

    def test_a_notice_is_on_the_page_too(self, tmp_path):
        done = commands.run("report", pumps(tmp_path), "--time", "0:5:3", "-o", "-")
        assert done.err.count("no component depends on time") == 1
        assert "no component depends on time" in Report(done.out).text("//header")

    def test_sections_that_run_out_of_time_are_left_out_and_the_answer_stays(self, monkeypatch):
        monkeypatch.setattr(study, "SECONDS_FOR_A_SECTION", 0)
        monkeypatch.setattr(study, "_ANSWERS_FOR_A_SECTION", 0)
        done = commands.on_example("report", "delivery-network", "-o", "-")
        report = Report(done.out)
        assert (done.status, report.sections) == (0, ["network", "left-out", "inputs"])
        assert "98.19%" in report.sentence
        assert "What to improve. It is too slow" in report.left_out
        assert "note: left out: What to improve." in done.err


@pytest.mark.parametrize(
    ("limit", "answer_seconds", "allowed"),
    [(None, 0.1, [5, 5, 5]), (None, 10, [80, 5, 5]), (310, 10, [100] * 3), (18, 10, [4, 2, 2])],
)
def test_each_section_has_its_own_time_even_if_all_use_it_up(
    monkeypatch, limit, answer_seconds, allowed
):
    clock = [answer_seconds]
    monkeypatch.setattr(study, "monotonic", lambda: clock[0])
    system = ps.example("bridge")
    begun = study.Study(
        system, system.describe(), system.solve(), None, ps.Limits(time=limit), 0, answer_seconds
    )
    for done, seconds in enumerate(allowed):
        begun.allow(3 - done, repeats_answer=not done)
        assert begun.remaining().time == pytest.approx(seconds)
        clock[0] += seconds + 1e-9
        with pytest.raises(ps.LimitError):
            begun.remaining()
