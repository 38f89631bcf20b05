"""Numbers and angles as people write them."""
