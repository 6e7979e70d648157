"""Reads a MATPOWER case file, without MATLAB."""

from rgd_desktop.files.matpower.reading import read_matpower

__all__ = ["read_matpower"]
