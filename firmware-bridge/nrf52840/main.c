#include "board.h"
#include "bridge.h"
#include "radio.h"

int main(void) {
  static struct bridge bridge;
  uint32_t heard = 0;

  board_start();
  radio_start();
  for (;;) {
    const uint32_t now = board_microseconds();
    struct packet packet;
    uint8_t byte;

    if (uart_read(&byte)) {
      bridge_from_serial(&bridge, byte);
    }
    if (uart_can_write() && bridge_to_serial(&bridge, &byte)) {
      uart_write(byte);
    }
    if (radio_read(&packet) && bridge_from_air(&bridge, now, &packet)) {
      board_led(++heard % 32 < 16);  // blinks while the other end is heard
    }
    if (radio_can_write() && bridge_to_air(&bridge, now, &packet)) {
      radio_write(&packet);
    }
  }
}
