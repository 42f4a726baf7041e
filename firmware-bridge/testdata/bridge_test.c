// Tests of the portable logic, for the host. Usage: bridge_test vectors.txt
#include "bridge.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "hex.h"

#define CHECK(condition) check(condition, __LINE__, #condition)

static void check(bool holds, int line, const char *condition) {
  if (!holds) {
    fprintf(stderr, "bridge_test.c:%d: failed: %s\n", line, condition);
    exit(1);
  }
}

// Taken from the vectors. The status is robot 2's.
static struct packet poses, stop, status;

static bool equal(const struct packet *a, const struct packet *b) {
  return a->size == b->size && memcmp(a->bytes, b->bytes, a->size) == 0;
}

// Returns how many packets the bytes hold, and the last of them.
static int deframe(struct deframer *deframer, const uint8_t *bytes, size_t size,
                   struct packet *last) {
  int count = 0;
  for (size_t i = 0; i < size; i++) {
    struct packet packet;
    if (deframer_push(deframer, bytes[i], &packet)) {
      *last = packet;
      count++;
    }
  }
  return count;
}

static void feed(struct bridge *bridge, const struct packet *packet) {
  uint8_t frame[FRAME_MAX];
  const size_t size = frame_encode(packet, frame);
  for (size_t i = 0; i < size; i++) {
    bridge_from_serial(bridge, frame[i]);
  }
}

static bool sends(struct bridge *bridge, uint32_t now, const struct packet *expected) {
  struct packet packet;
  return bridge_to_air(bridge, now, &packet) && equal(&packet, expected);
}

static bool silent(struct bridge *bridge, uint32_t now) {
  struct packet packet;
  return !bridge_to_air(bridge, now, &packet);
}

static void test_vectors(const char *path) {
  FILE *file = fopen(path, "r");
  CHECK(file != NULL);
  struct deframer deframer = {0};  // shared, so each vector also shows recovery from the last
  int rejected = 0;
  char line[512], name[16], first[256], second[256];
  while (fgets(line, sizeof line, file)) {
    if (line[0] == '#') {
      continue;
    }
    CHECK(sscanf(line, "%15s %255s %255s", name, first, second) == 3);
    uint8_t frame[128], encoded[FRAME_MAX];
    struct packet packet = {0}, decoded = {0};
    if (strcmp(name, "reject") == 0) {
      CHECK(deframe(&deframer, frame, from_hex(first, frame, sizeof frame), &decoded) == 0);
      rejected++;
      continue;
    }
    packet.size = (uint8_t)from_hex(first, packet.bytes, PACKET_MAX);
    const size_t size = from_hex(second, frame, sizeof frame);
    CHECK(frame_encode(&packet, encoded) == size && memcmp(encoded, frame, size) == 0);
    CHECK(deframe(&deframer, frame, size, &decoded) == 1 && equal(&decoded, &packet));
    if (strcmp(name, "poses") == 0) {
      poses = packet;
    } else if (strcmp(name, "stop") == 0) {
      stop = packet;
    } else if (strcmp(name, "status") == 0 && packet.bytes[1] == 2) {
      status = packet;
    }
  }
  fclose(file);
  CHECK(rejected > 0 && poses.size == PACKET_MAX && stop.size > 0 && status.size > 0);
}

static void test_pc_keeps_quiet_for_the_robots(uint32_t now) {
  struct bridge pc = {0};
  feed(&pc, &poses);
  feed(&pc, &stop);
  feed(&pc, &poses);
  CHECK(sends(&pc, now, &poses) && sends(&pc, now, &stop));
  CHECK(silent(&pc, now + QUIET_US - 1));
  CHECK(sends(&pc, now + QUIET_US, &poses) && silent(&pc, now + QUIET_US));
  CHECK(bridge_from_air(&pc, now, &status) && !bridge_from_air(&pc, now, &stop));
}

static void test_robot_sends_once_in_its_slot(uint32_t now) {
  struct bridge robot = {0};
  CHECK(bridge_from_air(&robot, now, &stop));
  feed(&robot, &status);  // too late for this cycle
  CHECK(bridge_from_air(&robot, now, &poses) && silent(&robot, now + QUIET_US));

  CHECK(bridge_from_air(&robot, now, &stop));
  CHECK(silent(&robot, now + 2 * SLOT_US - 1) && sends(&robot, now + 2 * SLOT_US, &status));
  CHECK(bridge_from_air(&robot, now, &stop) && silent(&robot, now + QUIET_US));
  CHECK(!bridge_from_air(&robot, now, &status));
}

static void test_full_queues_drop_whole_packets(void) {
  struct bridge pc = {0}, robot = {0};
  for (int i = 0; i < 20; i++) {
    feed(&pc, &poses);
    CHECK(bridge_from_air(&robot, 0, &poses) == (i < SERIAL_QUEUE / FRAME_MAX));
  }
  for (int i = 0; i < AIR_QUEUE; i++) {
    CHECK(sends(&pc, 0, &poses));
  }
  CHECK(silent(&pc, 0));
  size_t size = 0;
  for (uint8_t byte; bridge_to_serial(&robot, &byte);) {
    size++;
  }
  CHECK(size == SERIAL_QUEUE / FRAME_MAX * FRAME_MAX);
}

static uint32_t random_below(uint32_t bound) {
  static uint32_t state = 1;
  state = state * 1664525U + 1013904223U;
  return (state >> 8) % bound;
}

// Mutated packets and noise go in on both sides. Only the true packets may come out, and no
// noise may cost more than the frame that it runs into.
static void fuzz(int rounds) {
  const struct packet *const seeds[] = {&poses, &stop, &status};
  struct bridge bridge = {0};
  struct deframer input = {0}, output = {0};
  for (uint32_t now = 0; rounds-- > 0; now += random_below(3000)) {
    const struct packet *seed = seeds[random_below(3)];
    uint8_t bytes[3 * FRAME_MAX] = {0};
    size_t size = frame_encode(seed, bytes);
    struct packet packet = *seed;
    for (uint32_t edits = random_below(3) * random_below(40); edits > 0; edits--) {
      size = 1 + random_below(sizeof bytes);
      bytes[random_below(sizeof bytes)] = (uint8_t)random_below(256);
      ((uint8_t *)&packet)[random_below(sizeof packet)] = (uint8_t)random_below(256);
    }
    for (size_t i = 0; i < size; i++) {
      bridge_from_serial(&bridge, bytes[i]);
    }
    CHECK(!bridge_from_air(&bridge, now, &packet) || equal(&packet, seed));

    CHECK(deframe(&input, bytes, size, &packet) == 0 || equal(&packet, seed));
    bytes[0] = 0;
    size = 1 + frame_encode(seed, bytes + 1);
    CHECK(deframe(&input, bytes, size, &packet) >= 1 && equal(&packet, seed));

    while (bridge_to_air(&bridge, now, &packet)) {
      CHECK(equal(&packet, &poses) || equal(&packet, &stop) || equal(&packet, &status));
    }
    for (uint8_t byte; random_below(40) > 0 && bridge_to_serial(&bridge, &byte);) {
      CHECK(deframer_push(&output, byte, &packet) == (byte == 0));
    }
  }
}

int main(int argc, char **argv) {
  CHECK(argc == 2);
  test_vectors(argv[1]);
  const uint32_t times[] = {0, UINT32_MAX - SLOT_US};  // the clock wraps every 72 minutes
  for (size_t i = 0; i < 2; i++) {
    test_pc_keeps_quiet_for_the_robots(times[i]);
    test_robot_sends_once_in_its_slot(times[i]);
  }
  test_full_queues_drop_whole_packets();
  fuzz(100000);
  return 0;
}
