// The hardware under the bridge. Nothing here uses interrupts, and nothing waits for long.
#ifndef BOARD_H
#define BOARD_H

#include <stdbool.h>
#include <stdint.h>

// Brings up the supply, the crystal, the clock, the UART and the LED.
void board_start(void);
uint32_t board_microseconds(void);
void board_led(bool on);

bool uart_read(uint8_t *byte);
bool uart_can_write(void);
void uart_write(uint8_t byte);

#endif
