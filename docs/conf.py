"""Build with ``sphinx-build -W docs docs/_build/html``. No step and no page needs a network."""

import os
from importlib.metadata import version as installed_version

from docutils import nodes
from latex2mathml.converter import convert

project = "moframe"
release = installed_version(project)
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
# The last two are fragments that other pages include.
exclude_patterns = ["_build", "jupyter_execute", "benchmarks/results", "papers"]
default_role = "literal"

myst_enable_extensions = ["deflist", "dollarmath"]
myst_heading_anchors = 3

# A cache would outlive a change to the package, so every page that is read runs afresh.
nb_execution_mode = "force"
nb_execution_in_temp = True
nb_execution_timeout = 300
nb_execution_show_tb = True
nb_merge_streams = True
# The kernels inherit this, and show their plots whatever backend the caller had chosen.
os.environ.pop("MPLBACKEND", None)

autodoc_default_options = {"members": True, "show-inheritance": True}
autodoc_inherit_docstrings = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_rtype = False
add_module_names = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"{project} {release}"
html_static_path = ["_static"]
html_css_files = ["site.css"]
html_math_renderer = "mathml"
html_show_copyright = False


def write_mathml(translator, node):
    """Browsers draw MathML themselves, where MathJax would be fetched from elsewhere."""
    display = "block" if isinstance(node, nodes.math_block) else "inline"
    translator.body.append(convert(node.astext(), display=display))
    raise nodes.SkipNode


def setup(app):
    app.add_html_math_renderer("mathml", (write_mathml, None), (write_mathml, None))
