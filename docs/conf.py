"""Sphinx settings. With a network, astropy's types become links. ``-t offline`` does not try."""

import logging
import sys
from pathlib import Path

from astropy.utils import iers
from sphinx_astropy.conf.v2 import *  # noqa: F403
from sphinx_astropy.conf.v2 import extensions

from astropy_refraction72 import __version__

iers.conf.auto_download = False
iers.conf.auto_max_age = None
sys.path.insert(0, str(Path(__file__).parent))  # The figures import ``examples``.

project = "astropy_refraction72"
author = "the astropy_refraction72 developers"
copyright = f"2026, {author}"
version = release = __version__

extensions += ["sphinx-mathjax-offline"]
intersphinx_mapping = {}
if "offline" not in tags:  # noqa: F405
    intersphinx_mapping = {"astropy": ("https://docs.astropy.org/en/stable/", None)}
intersphinx_timeout = 10
# With no network the types stay plain text. That must not fail a build with -W.
logging.getLogger("sphinx.sphinx.ext.intersphinx").addFilter(
    lambda record: "failed to reach any of the inventories" not in str(record.msg)
)
autosummary_generate = False
add_module_names = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_inherit_docstrings = False
autoclass_content = "class"
plot_formats = [("png", 110)]
plot_rcparams = {"figure.constrained_layout.use": True, "figure.figsize": (7.5, 3.6)}
plot_rcparams |= {"axes.grid": True, "grid.alpha": 0.3}
plot_apply_rcparams = True
plot_html_show_formats = False
plot_html_show_source_link = False
html_title = project
html_show_sourcelink = False
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_theme_options = {"header_links_before_dropdown": 6, "navbar_align": "left"}
html_theme_options["secondary_sidebar_items"] = {"*": ["page-toc"], "recipes/*": [], "index": []}
html_sidebars = {"*": [], "recipes/*": ["sidebar-nav-bs"], "api/*": ["sidebar-nav-bs"]}
