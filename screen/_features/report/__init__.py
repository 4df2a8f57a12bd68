"""Pages and figures.

A survey asks the engine for the part of a screen that fits on a page. Figures are made from it as plain Plotly
dictionaries, which a page embeds and `screen.figures` wraps. The page's script only chooses among them.
"""
