"""A few large supplies under many loads, such as the areas of a power system and their ties."""
