// A Cyclone DDS program that behaves on the wire like a node under rmw_cyclonedds_cpp.
//
//   peer echo         says "ready" on /pong, and then republishes /ping there until it is stopped
//   peer serve        offers the SetBool service /switch, until it is stopped
//   peer call         calls /switch with true and false, and prints the replies
//   peer graph        prints the first node that it hears of
//   peer goal X Y Z   sends /goal_pose, and prints the points of /pcdbcbs/path

#include <dds/dds.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "types.h"

static dds_entity_t participant;

static int32_t check(int32_t result) {
  if (result >= 0) return result;
  fprintf(stderr, "peer: %s\n", dds_strretcode(result));
  exit(1);
}

typedef enum { READER, LATCHED_READER, WRITER } role;

static dds_entity_t open_endpoint(role kind, const char* name, const dds_topic_descriptor_t* type,
                                  const char* user_data) {
  dds_qos_t* qos = dds_create_qos();
  dds_qset_reliability(qos, DDS_RELIABILITY_RELIABLE, DDS_SECS(1));
  dds_qset_history(qos, DDS_HISTORY_KEEP_LAST, 10);
  dds_qset_userdata(qos, user_data, strlen(user_data));
  if (kind == LATCHED_READER) dds_qset_durability(qos, DDS_DURABILITY_TRANSIENT_LOCAL);
  dds_entity_t topic = check(dds_create_topic(participant, type, name, NULL, NULL));
  dds_entity_t endpoint = kind == WRITER ? dds_create_writer(participant, topic, qos, NULL)
                                         : dds_create_reader(participant, topic, qos, NULL);
  dds_delete_qos(qos);
  return check(endpoint);
}

static void await_reader(dds_entity_t writer) {
  while (check(dds_get_matched_subscriptions(writer, NULL, 0)) == 0) dds_sleepfor(DDS_MSECS(5));
}

static void await_writer(dds_entity_t reader) {
  while (check(dds_get_matched_publications(reader, NULL, 0)) == 0) dds_sleepfor(DDS_MSECS(5));
}

// Returns the next sample, which is never given back: the process is short-lived.
static void* take(dds_entity_t reader) {
  for (;; dds_sleepfor(DDS_MSECS(2))) {
    void* sample = NULL;
    dds_sample_info_t info;
    if (check(dds_take(reader, &sample, &info, 1, 1)) == 1 && info.valid_data) return sample;
  }
}

static void echo(void) {
  dds_entity_t pong = open_endpoint(WRITER, "rt/pong", &std_msgs_msg_dds__String__desc, "");
  await_reader(pong);
  dds_entity_t ping = open_endpoint(READER, "rt/ping", &std_msgs_msg_dds__String__desc, "");
  await_writer(ping);
  const std_msgs_msg_dds__String_ ready = {"ready"};
  check(dds_write(pong, &ready));
  for (;;) check(dds_write(pong, take(ping)));
}

static void serve(void) {
  const char* id = "serviceid= 1. 2;";
  dds_entity_t replies =
      open_endpoint(WRITER, "rr/switchReply", &std_srvs_srv_dds__SetBool_Response__desc, id);
  dds_entity_t requests =
      open_endpoint(READER, "rq/switchRequest", &std_srvs_srv_dds__SetBool_Request__desc, id);
  for (;;) {
    const std_srvs_srv_dds__SetBool_Request_* request = take(requests);
    std_srvs_srv_dds__SetBool_Response_ reply = {request->id, true, request->data ? "on" : "off"};
    await_reader(replies);
    check(dds_write(replies, &reply));
  }
}

static void call(void) {
  const char* id = "clientid= 3. 4;";
  const uint64_t client = 0x1122334455667788;
  dds_entity_t requests =
      open_endpoint(WRITER, "rq/switchRequest", &std_srvs_srv_dds__SetBool_Request__desc, id);
  dds_entity_t replies =
      open_endpoint(READER, "rr/switchReply", &std_srvs_srv_dds__SetBool_Response__desc, id);
  await_reader(requests);
  await_writer(replies);
  for (int64_t number = 1; number <= 2; number++) {
    std_srvs_srv_dds__SetBool_Request_ request = {{client, number}, number == 1};
    check(dds_write(requests, &request));
    const std_srvs_srv_dds__SetBool_Response_* reply;
    do {
      reply = take(replies);
    } while (reply->id.client != client || reply->id.number != number);
    printf("%s\n", reply->message);
  }
}

static void graph(void) {
  dds_entity_t reader = open_endpoint(LATCHED_READER, "ros_discovery_info",
                                      &rmw_dds_common_msg_dds__ParticipantEntitiesInfo__desc, "");
  const rmw_dds_common_msg_dds__ParticipantEntitiesInfo_* info;
  do {
    info = take(reader);
  } while (info->nodes._length == 0);
  const Node* node = &info->nodes._buffer[0];
  printf("%s %s: %u readers, %u writers\n", node->space, node->name, node->readers._length,
         node->writers._length);
}

static void goal(char** position) {
  dds_entity_t paths =
      open_endpoint(LATCHED_READER, "rt/pcdbcbs/path", &nav_msgs_msg_dds__Path__desc, "");
  dds_entity_t goals =
      open_endpoint(WRITER, "rt/goal_pose", &geometry_msgs_msg_dds__PoseStamped__desc, "");
  geometry_msgs_msg_dds__PoseStamped_ pose = {
      {0, 0, "world"}, {atof(position[0]), atof(position[1]), atof(position[2])}, {0, 0, 0, 1}};
  await_reader(goals);
  check(dds_write(goals, &pose));
  const nav_msgs_msg_dds__Path_* path = take(paths);
  for (uint32_t i = 0; i < path->poses._length; i++) {
    const double* point = path->poses._buffer[i].position;
    printf("%f %f %f\n", point[0], point[1], point[2]);
  }
}

int main(int argc, char** argv) {
  const char* domain = getenv("ROS_DOMAIN_ID");
  const char* mode = argc > 1 ? argv[1] : "";
  participant = check(dds_create_participant(domain ? atoi(domain) : 0, NULL, NULL));
  if (strcmp(mode, "echo") == 0) {
    echo();
  } else if (strcmp(mode, "serve") == 0) {
    serve();
  } else if (strcmp(mode, "call") == 0) {
    call();
  } else if (strcmp(mode, "graph") == 0) {
    graph();
  } else if (strcmp(mode, "goal") == 0 && argc == 5) {
    goal(argv + 2);
  } else {
    check(DDS_RETCODE_BAD_PARAMETER);
  }
  check(dds_delete(participant));
  return 0;
}
