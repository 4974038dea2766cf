"""Sphinx configuration. The build needs Sage, to import the package, and no network."""

import importlib
import re
import sys
from pathlib import Path

from sphinx.util.docutils import SphinxDirective

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

project = "ore_linalg"
release = re.search(r'^version = "(.+)"', (ROOT / "pyproject.toml").read_text(), re.MULTILINE)[1]

# The last one copies MathJax into the manual, so that formulas need no network.
extensions = ["sphinx.ext.autodoc", "sphinx.ext.autosummary", "sphinx.ext.mathjax", "sphinx-mathjax-offline"]
# The tables that the benchmarks write are included by pages, and are not pages themselves.
exclude_patterns = ["_build", "measurements/*.rst"]
default_role = "math"  # as in Sage's manual
mathjax3_config = {"tex": {"macros": {2 * letter: rf"\mathbb{{{letter}}}" for letter in "CFNQRZ"}}}

add_module_names = False
autodoc_inherit_docstrings = False
autodoc_typehints = "none"

autosummary_generate = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = project
html_show_copyright = False


class Members(SphinxDirective):
    """
    A table of summaries, and then the documentation, for the names in the body.

    The argument is the class that they belong to. Without it they are the package's functions and classes.
    """

    optional_arguments = 1
    has_content = True

    def run(self):
        owner, prefix = importlib.import_module(project), ""
        if self.arguments:
            owner, prefix = getattr(owner, self.arguments[0]), f"{self.arguments[0]}."
        members = {name: getattr(owner, name) for line in self.content for name in line.split()}
        summaries, entries = [], []
        for name, member in members.items():
            if (original := getattr(member, "__name__", name)) != name:
                entries.append(f".. method:: {prefix}{name}\n\n   The same as :meth:`{original}`.")
                continue
            kind = "method" if prefix else "function"
            if isinstance(member, property):
                kind = "property"
            elif isinstance(member, type):
                kind = "exception" if issubclass(member, Exception) else "class"
            summaries.append(f"   ~{prefix}{name}")
            entries.append(f".. auto{kind}:: {prefix}{name}")
        table = "\n".join([".. autosummary::", "   :nosignatures:", "", *summaries])
        text = "\n\n".join([f".. currentmodule:: {project}", *[table] * (len(summaries) > 1), *entries])
        return self.parse_text_to_nodes(text)


def hide_private_constructors(app, what, name, member, options, signature, annotation):
    """Most classes are only ever returned, so their arguments are not shown."""
    is_called = name.endswith(("MixedSystem", "OreMatrixSpace", "SkewLaurentRing"))
    return ("", None) if what == "class" and not is_called else None


def link_from_the_top(app, what, name, member, options, lines):
    """A docstring names a page of the manual without knowing the folder of the page that shows it."""
    lines[:] = [re.sub(r":doc:`(?=\w+`)", ":doc:`/", line) for line in lines]


def setup(app):
    app.add_directive("members", Members)
    app.connect("autodoc-process-docstring", link_from_the_top)
    app.connect("autodoc-process-signature", hide_private_constructors)
