#include "board.h"

#include "registers.h"

// The build defines TX_PIN and RX_PIN. Both boards have an LED that P0.06 lights when low.
#define LED_PIN 6U

enum { PIN_OUTPUT = 0x3, PIN_INPUT_PULLED_UP = 0xC };

static bool uart_busy;

static void flash_writable(bool writable) {
  while (!NVMC_READY) {
  }
  NVMC_CONFIG = writable;
}

// Fed from USB, a blank chip runs its pins at 1.8 V, which a 3.3 V UART cannot read. The setting
// is in flash and takes a reset.
static void raise_pin_voltage(void) {
  const uint32_t blank = 7, volts_3v3 = 5;
  if (!(POWER_MAINREGSTATUS & 1U) || (UICR_REGOUT0 & blank) != blank) {
    return;
  }
  flash_writable(true);
  UICR_REGOUT0 = ~blank | volts_3v3;
  flash_writable(false);
  chip_reset();
}

static void uart_start(void) {
  GPIO_OUTSET(TX_PIN) = GPIO_BIT(TX_PIN);
  GPIO_PIN_CNF(TX_PIN) = PIN_OUTPUT;
  GPIO_PIN_CNF(RX_PIN) = PIN_INPUT_PULLED_UP;  // so that a loose wire reads as silence
  UART_PSEL_TXD = TX_PIN;
  UART_PSEL_RXD = RX_PIN;
  UART_BAUDRATE = 0x01D7E000;  // 115200
  UART_ENABLE = 4;
  UART_TASKS_STARTRX = 1;
  UART_TASKS_STARTTX = 1;
  uart_write(0);  // ends whatever the other side made of the line while the chip started
}

void board_start(void) {
  raise_pin_voltage();

  CLOCK_EVENTS_HFCLKSTARTED = 0;
  CLOCK_TASKS_HFCLKSTART = 1;
  while (!CLOCK_EVENTS_HFCLKSTARTED) {
  }

  TIMER_BITMODE = 3;    // 32 bits
  TIMER_PRESCALER = 4;  // 16 MHz / 2^4
  TIMER_TASKS_START = 1;

  board_led(true);
  GPIO_PIN_CNF(LED_PIN) = PIN_OUTPUT;
  uart_start();
}

uint32_t board_microseconds(void) {
  TIMER_TASKS_CAPTURE0 = 1;
  return TIMER_CC0;
}

void board_led(bool on) {
  if (on) {
    GPIO_OUTCLR(LED_PIN) = GPIO_BIT(LED_PIN);
  } else {
    GPIO_OUTSET(LED_PIN) = GPIO_BIT(LED_PIN);
  }
}

bool uart_read(uint8_t *byte) {
  if (!UART_EVENTS_RXDRDY) {
    return false;
  }
  UART_EVENTS_RXDRDY = 0;  // first, as reading RXD may raise the event for the next byte
  *byte = (uint8_t)UART_RXD;
  return true;
}

bool uart_can_write(void) { return !uart_busy || UART_EVENTS_TXDRDY; }

void uart_write(uint8_t byte) {
  UART_EVENTS_TXDRDY = 0;
  UART_TXD = byte;
  uart_busy = true;
}
