"""Sphinx settings. The manual builds, and reads, with no network."""

from sphinx_astropy.conf.v2 import *  # noqa: F403

from astropy_refraction72 import __version__

project = "astropy_refraction72"
author = "the astropy_refraction72 developers"
copyright = f"2026, {author}"
version = release = __version__

intersphinx_mapping = {}
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_inherit_docstrings = False
autoclass_content = "class"
plot_formats = [("png", 130)]
plot_html_show_formats = False
plot_html_show_source_link = False
html_title = project
html_show_sourcelink = False
html_theme_options = {"header_links_before_dropdown": 4, "navbar_align": "left"}
html_sidebars = {"*": [], "recipes/*": ["sidebar-nav-bs"]}
