"""Every run and every issued revision, kept in one SQLite file."""
