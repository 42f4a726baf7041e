// Packets and their framing on a serial line, as PROTOCOL.md defines them. Needs no C library.
#ifndef FRAME_H
#define FRAME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
  PROTOCOL_VERSION = 1,
  PACKET_MAX = 32,             // header, body and CRC
  FRAME_MAX = PACKET_MAX + 2,  // a packet on the serial line
  ROBOT_ID_MAX = 16,
};

// The kinds that a bridge tells apart. All others come from the PC and are just passed on.
enum { KIND_RUN = 4, KIND_STOP = 5, KIND_STATUS = 8 };

struct packet {
  uint8_t size;
  uint8_t bytes[PACKET_MAX];
};

// Finds the packets in a stream of bytes. Zeroed, it is ready for use.
struct deframer {
  uint8_t size;  // sticks at FRAME_MAX when the frame is too long
  uint8_t bytes[FRAME_MAX];
};

// Whether size, version and CRC are right.
bool packet_valid(const struct packet *packet);

static inline unsigned packet_kind(const struct packet *packet) { return packet->bytes[0] & 0x0FU; }

// Writes a packet's serial form and returns its length, which is packet->size + 2.
size_t frame_encode(const struct packet *packet, uint8_t frame[FRAME_MAX]);

// Takes the next byte. Returns true if it ends a valid packet, which is then in *packet.
bool deframer_push(struct deframer *deframer, uint8_t byte, struct packet *packet);

#endif
