#include "radio.h"

#include "registers.h"

// The build defines CHANNEL.
_Static_assert(CHANNEL >= 2 && CHANNEL <= 80, "CHANNEL is in MHz above 2400, from 2 to 80");

// A packet as the radio keeps it in memory.
static struct {
  uint8_t size;
  uint8_t s1;  // ShockBurst's packet number and flag, which stay unused
  uint8_t bytes[PACKET_MAX];
} buffer;

static bool sending;

static void enable(bool to_send) {
  sending = to_send;
  RADIO_EVENTS_END = 0;
  RADIO_EVENTS_DISABLED = 0;
  memory_barrier();
  if (to_send) {
    RADIO_TASKS_TXEN = 1;
  } else {
    RADIO_TASKS_RXEN = 1;
  }
}

// The layout on the air is Enhanced ShockBurst's, without its acknowledgements.
void radio_start(void) {
  RADIO_MODE = 1;          // 2 Mbit/s
  RADIO_MODECNF0 = 0x201;  // ramp up in 40 us, and rest on the centre frequency
  RADIO_FREQUENCY = CHANNEL;
  RADIO_TXPOWER = 4;                      // dBm
  RADIO_PCNF0 = 0x00030006;               // 6 bits of length, 3 of S1
  RADIO_PCNF1 = 0x01040000 | PACKET_MAX;  // high bit first, 4 bytes of base address
  RADIO_BASE0 = 0x9C6B35D2;
  RADIO_PREFIX0 = 0xE7;
  RADIO_TXADDRESS = 0;
  RADIO_RXADDRESSES = 1;
  RADIO_CRCCNF = 2;
  RADIO_CRCPOLY = 0x11021;
  RADIO_CRCINIT = 0xFFFF;
  RADIO_SHORTS = 0x3;  // start when ready, and disable at the end of a packet
  RADIO_PACKETPTR = (uint32_t)(uintptr_t)&buffer;
  enable(false);
}

bool radio_read(struct packet *packet) {
  if (!RADIO_EVENTS_DISABLED) {
    return false;
  }
  memory_barrier();
  const bool received =
      !sending && RADIO_EVENTS_END && RADIO_CRCSTATUS && buffer.size <= PACKET_MAX;
  if (received) {
    packet->size = buffer.size;
    for (size_t i = 0; i < packet->size; i++) {
      packet->bytes[i] = buffer.bytes[i];
    }
  }
  enable(false);
  return received;
}

bool radio_can_write(void) { return !sending; }

void radio_write(const struct packet *packet) {
  RADIO_TASKS_DISABLE = 1;
  while (RADIO_STATE != 0) {
  }
  memory_barrier();
  buffer.size = packet->size;
  buffer.s1 = 0;
  for (size_t i = 0; i < packet->size; i++) {
    buffer.bytes[i] = packet->bytes[i];
  }
  enable(true);
}
