"""The studies window: a button for each study, with its chart, table, progress and export."""
