// A C interface to Fast DDS that moves serialised bytes and knows nothing of ROS.
// Functions that create something return NULL when Fast DDS refuses.

#ifndef PCDBCBS_SHIM_H
#define PCDBCBS_SHIM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct shim_participant shim_participant;
typedef struct shim_writer shim_writer;
typedef struct shim_reader shim_reader;

typedef struct {
  uint8_t bytes[16];
} shim_guid;

typedef struct {
  shim_guid guid;
  int64_t sequence;
} shim_identity;

// Durations are in nanoseconds, and zero means for ever.
typedef struct {
  bool reliable;
  bool transient_local;
  int32_t depth;
  int64_t deadline;
  int64_t lifespan;
  int64_t lease;  // of liveliness; only reported, since ours is always infinite
} shim_qos;

typedef struct {
  const char* topic;
  const char* type_name;
  const char* user_data;
  size_t user_data_size;
  shim_qos qos;
} shim_endpoint;

typedef struct {
  uint32_t domain;
  const char* user_data;
  const char* peers;  // IPv4 addresses, each followed by a space
  bool loopback;
  bool multicast;
  bool isolated;
  bool system_default;
} shim_network;

typedef struct {
  const uint8_t* data;  // valid until the next take
  size_t size;
  shim_identity identity;
  shim_identity related;
} shim_sample;

// owner comes back as the first argument of the callbacks below.
shim_participant* shim_participant_create(const shim_network* network, uintptr_t owner,
                                          shim_guid* guid);
void shim_participant_destroy(shim_participant* participant);

// Calls that create or destroy endpoints of one participant must not overlap.
shim_writer* shim_writer_create(shim_participant* participant, const shim_endpoint* endpoint,
                                uintptr_t owner, shim_guid* guid);
void shim_writer_destroy(shim_participant* participant, shim_writer* writer);
// Returns the sample's sequence number, or -1. A related identity of zeros is left out.
int64_t shim_write(shim_writer* writer, const uint8_t* data, size_t size, shim_identity related);
void shim_await_acknowledgement(shim_writer* writer, int64_t nanoseconds);

shim_reader* shim_reader_create(shim_participant* participant, const shim_endpoint* endpoint,
                                uintptr_t owner, shim_guid* guid);
void shim_reader_destroy(shim_participant* participant, shim_reader* reader);
bool shim_take(shim_reader* reader, shim_sample* sample);

// Written in Go, and called on Fast DDS's threads. endpoint is NULL for one that has left.
void shimDiscovered(uintptr_t participant, shim_guid guid, bool is_writer, shim_endpoint* endpoint);
void shimMatched(uintptr_t endpoint, shim_guid peer, bool matched);
void shimDataAvailable(uintptr_t endpoint);

#ifdef __cplusplus
}
#endif

#endif
