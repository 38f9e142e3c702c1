"""Which issued documents rest on a piece of equipment, and what a standard's new value would do to them."""
