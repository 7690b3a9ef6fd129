"""One file a family. The package above registers them."""
