"""Where each part of the grid is drawn, and what there is to say about it."""
