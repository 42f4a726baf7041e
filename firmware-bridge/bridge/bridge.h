// What passes between a serial line and the radio, and when. It touches no hardware.
//
// One program serves both ends. A bridge learns that it is the PC's from what its serial line
// brings. Times are microseconds of a clock that may wrap.
#ifndef BRIDGE_H
#define BRIDGE_H

#include "frame.h"

enum {
  // After a Run or Stop packet the PC's bridge keeps quiet, and robot n sends n slots later.
  SLOT_US = 300,
  QUIET_US = (ROBOT_ID_MAX + 2) * SLOT_US,

  AIR_QUEUE = 8,       // packets
  SERIAL_QUEUE = 256,  // bytes: a little over one cycle's worth
};

// Zeroed, it is ready for use. A packet that finds its queue full is dropped whole.
struct bridge {
  struct deframer deframer;
  bool serves_pc;

  bool cycle_closed;  // a Run or Stop has passed, and the quiet or the wait for the slot is on
  uint32_t closed_at;

  struct packet status;  // the robot's newest, or of size 0 once it is sent

  struct packet air[AIR_QUEUE];
  size_t air_first, air_count;

  uint8_t serial[SERIAL_QUEUE];
  size_t serial_first, serial_count;
};

void bridge_from_serial(struct bridge *bridge, uint8_t byte);

// Returns whether the packet was queued for the serial line.
bool bridge_from_air(struct bridge *bridge, uint32_t now, const struct packet *packet);

// These return false if there is nothing to send yet. Call bridge_to_air many times in a slot.
bool bridge_to_serial(struct bridge *bridge, uint8_t *byte);
bool bridge_to_air(struct bridge *bridge, uint32_t now, struct packet *packet);

#endif
