# As from Iron on. Humble has 24 bytes here under the same type name.
char[16] data
