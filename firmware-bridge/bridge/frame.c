#include "frame.h"

enum { CRC_SIZE = 4 };

static uint32_t crc32(const uint8_t *bytes, size_t size) {
  uint32_t crc = 0xFFFFFFFFU;
  for (size_t i = 0; i < size; i++) {
    crc ^= bytes[i];
    for (int bit = 0; bit < 8; bit++) {
      crc = (crc >> 1) ^ ((crc & 1U) ? 0xEDB88320U : 0U);
    }
  }
  return ~crc;
}

bool packet_valid(const struct packet *packet) {
  if (packet->size <= CRC_SIZE || packet->size > PACKET_MAX ||
      packet->bytes[0] >> 4 != PROTOCOL_VERSION) {
    return false;
  }
  const size_t covered = packet->size - (size_t)CRC_SIZE;
  uint32_t claimed = 0;
  for (size_t i = 0; i < CRC_SIZE; i++) {
    claimed |= (uint32_t)packet->bytes[covered + i] << (8 * i);
  }
  return claimed == crc32(packet->bytes, covered);
}

size_t frame_encode(const struct packet *packet, uint8_t frame[FRAME_MAX]) {
  const size_t end = packet->size + 1U;
  size_t link = 0;  // the place that will hold the distance to the next zero
  for (size_t at = 1; at <= end; at++) {
    frame[at] = at < end ? packet->bytes[at - 1] : 0;
    if (frame[at] == 0) {
      frame[link] = (uint8_t)(at - link);
      link = at;
    }
  }
  return end + 1;
}

bool deframer_push(struct deframer *deframer, uint8_t byte, struct packet *packet) {
  if (byte != 0) {
    if (deframer->size < FRAME_MAX) {
      deframer->bytes[deframer->size++] = byte;
    }
    return false;
  }
  const size_t end = deframer->size;
  deframer->size = 0;
  if (end == 0 || end == FRAME_MAX) {
    return false;
  }
  size_t link = deframer->bytes[0];
  for (size_t at = 1; at < end; at++) {
    if (at == link) {
      link += deframer->bytes[at];
      packet->bytes[at - 1] = 0;
    } else {
      packet->bytes[at - 1] = deframer->bytes[at];
    }
  }
  packet->size = (uint8_t)(end - 1);
  return link == end && packet_valid(packet);
}
