"""`help()` explains every public name, and its examples run."""

import doctest
import inspect

import pytest

import drama_core as dc


@pytest.mark.parametrize("name", dc.__all__)
def test_a_public_name_explains_its_parameters_and_its_examples_run(name, tmp_path, monkeypatch):
    member = getattr(dc, name)
    text = inspect.getdoc(member)
    assert text
    if not (inspect.isclass(member) and issubclass(member, Exception)):
        parameters = [each for each in inspect.signature(member).parameters if not each.startswith("_")]
        assert [each for each in parameters if each not in text] == []
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS)
    for examples in doctest.DocTestFinder().find(member, name, extraglobs={"dc": dc}):
        runner.run(examples)
    assert runner.failures == 0
