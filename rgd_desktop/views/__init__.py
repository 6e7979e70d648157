"""Everything that shows a case and its result: overview, charts, network, reasons, report."""
