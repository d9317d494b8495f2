# A test goes to the folder of the longest key that starts its name.
2d.example: example
# The empty key starts every name, so it takes the tests that no other key does.
'': other
