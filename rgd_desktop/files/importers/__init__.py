"""Finding a case in sheets laid out in someone else's way."""
