"""Scripts that rebuild screen/data. The package never imports them."""
