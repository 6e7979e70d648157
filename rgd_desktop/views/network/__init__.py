"""The grid as a drawing, with its flows in any period."""

from rgd_desktop.views.network.view import NetworkView

__all__ = ["NetworkView"]
