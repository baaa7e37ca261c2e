"""Every view of regret, found by looking through this folder."""

from drama_core._utils.discovery import subclasses_in
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.plots.regret import views
from drama_core.plots.regret.views.view import RegretView

_found = [each() for each in subclasses_in(views, RegretView)]
VIEWS = {view.name: view for view in sorted(_found, key=lambda view: view.rank)}


def views_for(scenario: Scenario) -> dict[str, RegretView]:
    return {name: view for name, view in VIEWS.items() if view.applies_to(scenario)}
