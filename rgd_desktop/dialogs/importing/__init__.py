"""The dialog in which someone says what their own file's sheets and columns mean."""
