# A test goes to the folder of the longest key that starts its name.
2d.example: example
