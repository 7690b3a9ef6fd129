"""General optimizers, which know nothing of distributions."""
