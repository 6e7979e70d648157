"""Charts described as plain data, and the widgets that draw them."""
