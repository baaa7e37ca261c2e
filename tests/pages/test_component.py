import streamlit as st

from pages.ui.browser.component import mount


def test_an_event_from_a_page_that_was_left_is_ignored(monkeypatch):
    session, edits = {"stock": {"edit": 1}}, []
    monkeypatch.setattr(st, "session_state", session)
    monkeypatch.setattr(st.components.v2, "component", lambda *_, **__: dict)
    mounted = mount("slider", "stock", {}, on_edit_change=lambda: edits.append(session["stock"]["edit"]))
    mounted["on_edit_change"]()
    session.clear()
    mounted["on_edit_change"]()
    assert edits == [1]
