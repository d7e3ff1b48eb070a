"""The notebooks and the examples in the docs run."""

import doctest

import nbclient
import nbformat
import oneprice
import pytest


@pytest.mark.parametrize("name", ["analyst", "reviewer"])
def test_a_notebook_runs(name, examples):
    notebook = nbformat.read(examples / f"{name}.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": examples}}).execute()
    assert any(
        "text/html" in out.get("data", {}) for cell in notebook.cells for out in cell.get("outputs", [])
    )


@pytest.mark.filterwarnings("ignore::oneprice.PricingWarning")
def test_the_examples_hold(examples, monkeypatch):
    monkeypatch.chdir(examples.parent)
    manual = (examples.parent / "docs/python.md").read_text().replace("```", "")
    for text in [manual, oneprice.__doc__]:
        result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, "docs", None, 0))
        assert result.attempted > 0 and result.failed == 0
