"""A live figure as one HTML file, which needs no server and no network."""

import json
from html import escape

from drama_core.plots.live import LiveFigure
from pages.ui.browser.component import LOADER, MODULES, module_sources

# Nothing can be fetched, whatever the file holds.
POLICY = "default-src 'none'; script-src 'unsafe-inline' blob:; style-src 'unsafe-inline'"


def saved_figure(component: str, figure: LiveFigure) -> str:
    """The page's own component, with the figure's screen in place of a server."""
    styles, look, markup = (
        (MODULES / name).read_text(encoding="utf-8")
        for name in ("saved_figure.css", f"{component}.css", f"{component}.html")
    )
    return f"""<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<title>{escape(figure.title)}</title>
<style>{styles}{look}</style>
<header><h1>{escape(figure.title)}</h1><button type="button" class="again">Start again</button></header>
<p class="about">{escape(figure.about)} <b>{escape(figure.notice)}</b></p>
<noscript><b>This figure needs JavaScript, which is off here. Open the file in a web browser.</b></noscript>
<main>{markup}</main>
<footer>{escape(figure.hint)} Made with DRAMA Explorer.</footer>
<script type="module">
{LOADER}
const mount = await load({_literal(module_sources(f"{component}.js"))});
const data = {{ screen: {_literal(figure.screen)}, answered: 0 }};
const start = () => mount({{ parentElement: document.querySelector("main"), data }});
document.querySelector(".again").onclick = start;
start();
</script>
</html>
"""


def _literal(value: object) -> str:
    """It is ASCII with no "<", so no text in it can end the script or begin a comment."""
    return json.dumps(value, separators=(",", ":"), allow_nan=False).replace("<", r"\u003c")
