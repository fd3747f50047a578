"""Every example's report, opened from a file in Chromium: on a desk, on a phone and on paper."""

import re
import shutil

import networkx as nx
import pytest
import reports

import polystate as ps
from polystate.system.loading import example_paths

pytestmark = pytest.mark.process

A4_TEXT = 673
VIEWS = [("screen", 1280), ("screen", 360), ("print", A4_TEXT)]

FAULTS = """(mayScroll) => {
  const faults = [];
  const box = element => element.getBoundingClientRect();
  const shown = (within, selector) =>
    [...within.querySelectorAll(selector)].filter(e => box(e).width && box(e).height);
  const fault = (what, ...elements) =>
    faults.push(what + ": " + elements.map(e => e.textContent.slice(0, 40)).join(" / "));
  const overlap = (a, b, slack) =>
    Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
    Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > slack;

  if (document.documentElement.scrollWidth > innerWidth) fault("the page scrolls sideways");
  for (const part of shown(document, "h1, h2, h3, p, dt, dd, li, td, th, .scroll")) {
    if (!part.matches(mayScroll) && part.scrollWidth > part.clientWidth + 1) fault("clipped", part);
  }
  for (const parent of shown(document, "main, header, section, details")) {
    const parts = shown(parent, ":scope > *");
    parts.slice(1).forEach((part, i) => {
      if (overlap(box(parts[i]), box(part), 1)) fault("overlap", parts[i], part);
    });
  }
  for (const figure of document.querySelectorAll("figure")) {
    if (shown(figure, "svg").length !== 1) fault("not one picture", figure);
  }
  for (const picture of shown(document, "svg")) {
    const frame = box(picture), texts = shown(picture, "text");
    texts.forEach((text, i) => {
      const b = box(text);
      if (b.left < frame.left - 1 || b.right > frame.right + 1 ||
          b.top < frame.top - 1 || b.bottom > frame.bottom + 1) fault("cut off", text);
      const scale = frame.width / picture.viewBox.baseVal.width;
      if (parseFloat(getComputedStyle(text).fontSize) * scale < 7) fault("too small", text);
      for (const other of texts.slice(0, i)) {
        if (overlap(box(other), b, 2.5)) fault("overlap", other, text);
      }
    });
  }
  for (const index of shown(document, "msub").slice(0, 5)) {
    const [base, below] = [...index.children].map(box);
    if (below.bottom <= base.bottom) fault("not typeset", index);
  }
  for (const link of document.links) {
    if (!document.querySelector(link.getAttribute("href"))) fault("a dead link", link);
  }
  return faults;
}"""


@pytest.fixture(scope="module")
def tab():
    api = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    names = ("chromium", "chromium-browser", "google-chrome")
    with api.sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(
                executable_path=next(filter(None, map(shutil.which, names)), None)
            )
        except api.Error as error:
            pytest.skip(f"there is no Chromium that starts: {str(error).splitlines()[0]}")
        tab = browser.new_page(offline=True)
        tab.events = []
        tab.on("request", lambda request: tab.events.append(request.url))
        for event in ("console", "pageerror", "dialog"):
            tab.on(event, lambda message: tab.events.append(repr(message)))
        yield tab
        browser.close()


def faults_of(tab, text, folder, scrolls_on_a_phone=".scroll:not(.formula)"):
    path = folder / "report.html"
    path.write_text(text, encoding="utf-8")
    tab.events.clear()
    tab.goto(path.as_uri())
    tab.evaluate("document.querySelectorAll('details').forEach(part => part.open = true)")
    faults = []
    for media, width in VIEWS:
        tab.emulate_media(media=media)
        tab.set_viewport_size({"width": width, "height": 900})
        found = tab.evaluate(FAULTS, scrolls_on_a_phone if width < A4_TEXT else ":not(*)")
        faults += (f"{width}: {fault}" for fault in found)
    return faults + [event for event in tab.events if event != path.as_uri()]


@pytest.mark.parametrize("name", example_paths())
def test_an_example_looks_right_and_asks_for_nothing(tab, name, tmp_path):
    assert faults_of(tab, reports.example_page(name), tmp_path) == []


def test_hostile_and_long_names_run_nothing_and_break_nothing(tab, tmp_path):
    assert faults_of(tab, reports.hostile_page(), tmp_path, ".scroll") == []
    assert tab.title().startswith("</title></svg><script>")


def test_the_checks_notice_a_spoilt_page(tab, tmp_path):
    spoilt = "<style>h1 { width: 3000px } svg text { font-size: 40px !important }</style></head>"
    text = reports.example_page("two-of-three").replace("</head>", spoilt + "<img src='x.png'>")
    faults = " ".join(faults_of(tab, text, tmp_path))
    for fault in ("scrolls sideways", "overlap", "cut off", "x.png"):
        assert fault in faults


def test_a_report_prints_on_a_few_pages(tab, tmp_path):
    path = tmp_path / "report.html"
    path.write_text(reports.example_page("delivery-network"), encoding="utf-8")
    tab.goto(path.as_uri())
    tab.emulate_media(media="print")
    assert 4 <= len(re.findall(rb"/Type\s*/Page\b", tab.pdf(format="A4"))) <= 9


@pytest.mark.filterwarnings("ignore::polystate.Notice")
def test_a_year_of_load_and_a_backbone_look_right(tab, tmp_path):
    year = ps.example("rts79").with_cases([2000 + hour % 850 for hour in range(8760)])
    graph = nx.petersen_graph()
    nx.set_node_attributes(graph, nx.shell_layout(graph, [range(5, 10), range(5)]), "pos")
    backbone = ps.System.from_connectivity(graph, sources=[0], availability=0.99)
    for system in (year, backbone):
        assert faults_of(tab, system.report(limits=ps.Limits(time=3600)), tmp_path) == []
