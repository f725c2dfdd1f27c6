"""Numbers, units and steel grades as people type them."""
