// The bridge's logic as a process that a Go test steps, one line in and one line out.
//
//   in:  MICROSECONDS xSERIAL xPACKET...    what arrived, in hexadecimal
//   out: xSERIAL xPACKET...                 what the bridge sends
#include <stdlib.h>
#include <string.h>

#include "bridge.h"
#include "hex.h"

int main(void) {
  struct bridge bridge = {0};
  char line[4096];
  while (fgets(line, sizeof line, stdin)) {
    const uint32_t now = (uint32_t)strtoull(strtok(line, " \n"), NULL, 10);
    uint8_t serial[sizeof line / 2];
    const size_t size = from_hex(strtok(NULL, " \n") + 1, serial, sizeof serial);
    for (size_t i = 0; i < size; i++) {
      bridge_from_serial(&bridge, serial[i]);
    }
    struct packet packet;
    for (const char *word; (word = strtok(NULL, " \n"));) {
      packet.size = (uint8_t)from_hex(word + 1, packet.bytes, PACKET_MAX);
      bridge_from_air(&bridge, now, &packet);
    }

    printf("x");
    for (uint8_t byte; bridge_to_serial(&bridge, &byte);) {
      printf("%02x", byte);
    }
    while (bridge_to_air(&bridge, now, &packet)) {
      printf(" x");
      for (size_t i = 0; i < packet.size; i++) {
        printf("%02x", packet.bytes[i]);
      }
    }
    printf("\n");
    fflush(stdout);
  }
  return 0;
}
