"""Tables in any form: from a file or a data frame to rows, and from rows to a model's parts."""
