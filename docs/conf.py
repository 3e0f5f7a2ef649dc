"""Build with ``sphinx-build -W docs docs/_build/html``. No step and no page needs a network."""

import os
from importlib import import_module
from importlib.metadata import version as installed_version

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.ext.autosummary import Autosummary
from sphinx.util.logging import getLogger

import moframe

project = "moframe"
release = installed_version(project)
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "sphinx.ext.napoleon"]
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

autodoc_default_options = {
    "members": True,
    "show-inheritance": True,
    # Members of private base classes are shown; those of the classes named here are not.
    "inherited-members": ",".join([*moframe.__all__, "BaseException"]),
}
autodoc_inherit_docstrings = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autosummary_generate = False
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_param = False  # or "a, b : type" is described twice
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


class BuiltInParts(Autosummary):
    """A table of the built-in parts of one kind, which no page then has to keep up to date."""

    required_arguments = 1

    def run(self):
        kind, parts = getattr(moframe, self.arguments[0]), vars(moframe.parts)
        names = [name for name in moframe.parts.__all__ if issubclass(parts[name], kind)]
        self.content = [f"~moframe.parts.{name}" for name in names]
        self.options["nosignatures"] = None
        return super().run()


def show_public_bases(app, name, kind, options, bases):
    public = (base for base in kind.__mro__[1:] if base.__name__ in moframe.__all__)
    bases[:] = [next(public, bases[-1] if "moframe" not in bases[-1].__module__ else object)]


def skip_scikit_learn(app, what, name, member, skip, options):
    """What the classifier inherits links to pages that only scikit-learn's site has."""
    return True if str(getattr(member, "__module__", "")).startswith("sklearn.") else None


def keep_colons(app, what, name, member, options, lines):
    """napoleon takes whatever precedes a colon in an attribute's first line for its type."""
    if what in ("attribute", "property") and lines and lines[0]:
        lines[0] = f": {lines[0]}"


def hide_private_constructors(app, what, name, thing, options, signature, returns):
    received = {"Context", "Feedback", "Run", "Result", "Snapshot", "StoredResult"}
    if what == "class" and thing.__name__ in received | {"GDEAResult", "Runs", "Schedule"}:
        return "", None
    return None


def find_undocumented(app, environment):
    documented = environment.domains["py"]
    for module in documented.modules:
        for name in import_module(module).__all__:
            if f"{module}.{name}" not in documented.objects:
                getLogger(__name__).warning("%s.%s is on no page in docs/api", module, name)


def setup(app):
    app.connect("env-check-consistency", find_undocumented)
    app.connect("autodoc-process-signature", hide_private_constructors)
    app.connect("autodoc-skip-member", skip_scikit_learn)
    app.connect("autodoc-process-bases", show_public_bases)
    app.connect("autodoc-process-docstring", keep_colons, priority=400)
    app.add_directive("built-in-parts", BuiltInParts)
    app.add_html_math_renderer("mathml", (write_mathml, None), (write_mathml, None))
