"""The main window: panels that show the document, and controllers that change it."""
