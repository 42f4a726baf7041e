#ifndef HEX_H
#define HEX_H

#include <stdint.h>
#include <stdio.h>

// Reads pairs of hexadecimal digits until they or the room end, and returns how many.
static inline size_t from_hex(const char *text, uint8_t *bytes, size_t room) {
  size_t size = 0;
  while (size < room && sscanf(text + 2 * size, "%2hhx", &bytes[size]) == 1) {
    size++;
  }
  return size;
}

#endif
