"""Other people's files: reading their cells, recognising what they hold, and filling a template.

`reading` gives `cells.Sheet`s for any format; `numbers`, `units` and `vocabulary` say what a cell means.
"""
