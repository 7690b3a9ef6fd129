"""Pictures of analyses: Vega-Lite specs, and SVG and PNG drawn from them."""
