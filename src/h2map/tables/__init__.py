"""Reading tables as people really save them.

pandas is faster: it reads a profile in 2 ms, against 11 ms here. These readers exist because they
name the file, row and column of a mistake, and refuse dates and numbers that are ambiguous.
"""
