"""The one table reader, for planners' sheets and for classification data.

Whatever a file leaves open is either refused or logged as a warning. Both name the option that
settles it as `name=value` in backticks, which the command line rewrites to its own spelling.
"""
