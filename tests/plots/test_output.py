from drama_core.experiments.scenarios import presets
from drama_core.explain.sentences.scenario import scenario_line
from drama_core.plots import style
from drama_core.plots.output import standalone_html


def test_a_saved_page_carries_its_title_and_scenario_as_text():
    scenario = presets.PLAIN.but(name="<script>Q1</script>", horizon=1200, share=0.25)
    page = standalone_html(style.figure([], 100), title="CE < RAMS", about=scenario_line(scenario))
    assert ">CE &lt; RAMS</h1>" in page
    assert "<p>&lt;script&gt;Q1&lt;/script&gt;: 1,200 requests, 300 units of stock</p>" in page


def test_a_swept_figure_names_its_longest_horizon():
    scenario = presets.PLAIN.but(name="Mine", longest=5000)
    assert scenario_line(scenario, swept=True) == "Mine: up to 5,000 requests, stock for 50% of them"
