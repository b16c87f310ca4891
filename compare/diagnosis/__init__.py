"""Why outside frequencies fail: each usual mistake is made on purpose, to see if it gives them."""
