"""Fonts, the page frame, safe text, and signatures."""

import warnings

# pyHanko imports DSA, which we never sign with; the notice would greet every user of `verify`.
warnings.filterwarnings("ignore", message="DSA is deprecated")
