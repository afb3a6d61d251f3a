"""Runs the tour. As a program, it saves the outputs in the notebook."""

from pathlib import Path

import nbclient
import nbformat

PATH = Path(__file__).parents[2] / "examples/tour.ipynb"


def saved():
    return nbformat.read(PATH, as_version=4)


def executed():
    notebook = nbclient.NotebookClient(
        saved(), timeout=200, record_timing=False, coalesce_streams=True
    ).execute()
    notebook.metadata.language_info = {"name": "python"}
    return notebook


def outputs(notebook):
    """The text and HTML of each output. A plot's pixels differ between machines, so only its size counts."""
    return [
        output.get("text") or {kind: kind == "image/png" or content for kind, content in output.data.items()}
        for cell in notebook.cells
        for output in cell.get("outputs", [])
        if output.get("name") != "stderr"
    ]


if __name__ == "__main__":
    nbformat.write(executed(), PATH)
