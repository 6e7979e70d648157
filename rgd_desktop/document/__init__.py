"""The open case, its edits and its runs. Nothing here knows of Qt."""
