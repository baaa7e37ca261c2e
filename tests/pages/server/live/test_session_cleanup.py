import random
import time

import psutil

from benchmarks.harness import server
from tests.pages.server.live.clients import visit

FULL = "too many visitors"


def values(rows):
    return b"value\n" + b"".join(b"%d\n" % number for number in range(rows))


def comes_true(condition, seconds=20):
    deadline = time.monotonic() + seconds
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.1)
    return condition()


def test_visitors_who_left_give_way_and_those_who_stay_do_not():
    large = values(30_000)  # counts as 2.2 MB, so there is room for two
    with server({"DRAMA_MAX_MEGABYTES": "10"}) as app:
        with visit(app.url, "demand") as staying:
            staying.upload(large)
            for _ in range(3):
                with visit(app.url, "demand") as leaving:
                    leaving.upload(large)
                    assert leaving.errors() == ""
            with visit(app.url, "demand") as second, visit(app.url, "demand") as third:
                second.upload(large)
                third.upload(large)
                assert second.errors() == "" and FULL in third.errors()
            assert staying.run().drawn("markdown", "mine")

        # With no shortage, a dropped connection loses nothing, however many sweeps pass.
        time.sleep(2.5)
        with visit(app.url, "demand", resuming=staying) as returned:
            assert returned.drawn("markdown", "mine")
        assert "Traceback" not in app.output()


def test_even_the_first_visitors_upload_leaves_memory_with_nobody_else_about():
    noise = random.Random(0)  # which the server cannot pack into less than half
    content = b"value,note\n" + b"".join(
        b"%d,%s\n" % (row, noise.randbytes(500).hex().encode()) for row in range(30_000)
    )
    settings = {"STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "1", "DRAMA_MAX_MEGABYTES": "2000"}
    with server(settings) as app:
        process = psutil.Process(app.pid)
        with visit(app.url, "demand") as first:
            first.upload(content)
            assert first.errors() == ""
            sizes = [process.memory_info().rss]

        def has_fallen():
            sizes.append(process.memory_info().rss)  # which still rises while a cold server warms up
            return sizes[-1] < max(sizes) - 0.45 * len(content)

        assert comes_true(has_fallen)
        assert "Traceback" not in app.output()
