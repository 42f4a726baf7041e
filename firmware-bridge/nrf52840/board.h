// The hardware under the bridge. Nothing here uses interrupts, and nothing waits for long.
#ifndef BOARD_H
#define BOARD_H

#include "frame.h"

int main(void);
_Noreturn void chip_reset(void);

// Brings up the supply, the crystal, the clock, the UART and the LED.
void board_start(void);
uint32_t board_microseconds(void);
void board_led(bool on);

bool uart_read(uint8_t *byte);
bool uart_can_write(void);
void uart_write(uint8_t byte);

// The radio listens whenever it is not sending. It needs the crystal.
void radio_start(void);
bool radio_read(struct packet *packet);  // also returns to listening after radio_write
bool radio_can_write(void);
void radio_write(const struct packet *packet);

#endif
