"""The printable PDF report."""
