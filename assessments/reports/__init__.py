"""What the pages and the PDF report share: a stored result in words, numbers, tables and figures.

All of it works from the declaration that is stored with a result, and names no plugin or field of one.
"""
