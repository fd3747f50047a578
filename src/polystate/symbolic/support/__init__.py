"""What the methods share: their starting terms, their limit, and the value of a formula."""
