"""The methods of operator matrices, with one class for each topic."""
