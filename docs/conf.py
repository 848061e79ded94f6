"""Sphinx reads from the repository's root, so that links work on the site and in a clone alike."""

from sfm_predictor import __version__

project, release, copyright = "sfm_predictor", __version__, "the sfm_predictor maintainers"
extensions = ["myst_parser", "sphinx.ext.autodoc"]
exclude_patterns = [".*", "out", "build", "install", "log", "test"]
html_theme = "furo"
default_role = "literal"
myst_heading_anchors = 3
autodoc_member_order, autodoc_typehints = "bysource", "none"
