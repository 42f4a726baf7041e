#include "bridge.h"

static bool closes_cycle(const struct packet *packet) {
  return packet_kind(packet) == KIND_RUN || packet_kind(packet) == KIND_STOP;
}

static uint32_t robot_id(const struct packet *status) { return status->bytes[1]; }

void bridge_from_serial(struct bridge *bridge, uint8_t byte) {
  struct packet packet;
  if (!deframer_push(&bridge->deframer, byte, &packet)) {
    return;
  }
  bridge->serves_pc = packet_kind(&packet) != KIND_STATUS;
  if (bridge->serves_pc) {
    if (bridge->air_count < AIR_QUEUE) {
      bridge->air[(bridge->air_first + bridge->air_count++) % AIR_QUEUE] = packet;
    }
  } else if (robot_id(&packet) >= 1 && robot_id(&packet) <= ROBOT_ID_MAX) {
    bridge->status = packet;
  }
}

bool bridge_from_air(struct bridge *bridge, uint32_t now, const struct packet *packet) {
  // Robots have no use for each other's packets, nor the PC for those of another PC.
  if (!packet_valid(packet) || (packet_kind(packet) == KIND_STATUS) != bridge->serves_pc) {
    return false;
  }
  if (closes_cycle(packet)) {
    bridge->cycle_closed = bridge->status.size > 0;
    bridge->closed_at = now;
  }
  uint8_t frame[FRAME_MAX];
  const size_t size = frame_encode(packet, frame);
  if (size > SERIAL_QUEUE - bridge->serial_count) {
    return false;
  }
  for (size_t i = 0; i < size; i++) {
    bridge->serial[(bridge->serial_first + bridge->serial_count++) % SERIAL_QUEUE] = frame[i];
  }
  return true;
}

bool bridge_to_serial(struct bridge *bridge, uint8_t *byte) {
  if (bridge->serial_count == 0) {
    return false;
  }
  *byte = bridge->serial[bridge->serial_first];
  bridge->serial_first = (bridge->serial_first + 1) % SERIAL_QUEUE;
  bridge->serial_count--;
  return true;
}

static bool pc_to_air(struct bridge *bridge, uint32_t now, struct packet *packet) {
  if (bridge->cycle_closed && now - bridge->closed_at < QUIET_US) {
    return false;
  }
  bridge->cycle_closed = false;
  if (bridge->air_count == 0) {
    return false;
  }
  *packet = bridge->air[bridge->air_first];
  bridge->air_first = (bridge->air_first + 1) % AIR_QUEUE;
  bridge->air_count--;
  bridge->cycle_closed = closes_cycle(packet);
  bridge->closed_at = now;
  return true;
}

static bool robot_to_air(struct bridge *bridge, uint32_t now, struct packet *packet) {
  if (!bridge->cycle_closed || bridge->status.size == 0 ||
      now - bridge->closed_at < robot_id(&bridge->status) * SLOT_US) {
    return false;
  }
  *packet = bridge->status;
  bridge->status.size = 0;  // sent once, so that a dead robot falls silent
  bridge->cycle_closed = false;
  return true;
}

bool bridge_to_air(struct bridge *bridge, uint32_t now, struct packet *packet) {
  return bridge->serves_pc ? pc_to_air(bridge, now, packet) : robot_to_air(bridge, now, packet);
}
