#include "shim.h"

#include <cstring>
#include <fastdds/dds/domain/DomainParticipant.hpp>
#include <fastdds/dds/publisher/Publisher.hpp>
#include <fastdds/dds/subscriber/DataReader.hpp>
#include <fastdds/dds/subscriber/SampleInfo.hpp>
#include <fastdds/dds/subscriber/Subscriber.hpp>
#include <map>
#include <memory>
#include <mutex>
#include <sstream>

#include "versions.hpp"

using namespace shim;

namespace {

constexpr int64_t kSecond = 1'000'000'000;
constexpr int32_t kInfiniteSeconds = 0x7fffffff;
constexpr int64_t kHeartbeatPeriod = kSecond / 10;  // the default of 3 s makes repairs slow
constexpr uint32_t kParticipantsPerHost = 32;       // how many ports unicast discovery tries

Duration to_duration(int64_t nanoseconds) {
  if (nanoseconds == 0) return {kInfiniteSeconds, 0xffffffff};
  return {static_cast<int32_t>(nanoseconds / kSecond),
          static_cast<uint32_t>(nanoseconds % kSecond)};
}

int64_t from_duration(const Duration& duration) {
  return duration.seconds == kInfiniteSeconds ? 0 : duration.to_ns();
}

shim_guid from_guid(const rtps::GUID_t& guid) {
  shim_guid result{};
  std::memcpy(result.bytes, guid.guidPrefix.value, 12);
  std::memcpy(result.bytes + 12, guid.entityId.value, 4);
  return result;
}

shim_identity from_identity(const rtps::SampleIdentity& identity) {
  return {from_guid(identity.writer_guid()),
          static_cast<int64_t>(identity.sequence_number().to64long())};
}

rtps::SampleIdentity to_identity(const shim_identity& identity) {
  rtps::SampleIdentity result;
  std::memcpy(result.writer_guid().guidPrefix.value, identity.guid.bytes, 12);
  std::memcpy(result.writer_guid().entityId.value, identity.guid.bytes + 12, 4);
  if (identity.sequence != 0) {
    result.sequence_number() = rtps::SequenceNumber_t(static_cast<int32_t>(identity.sequence >> 32),
                                                      static_cast<uint32_t>(identity.sequence));
  }
  return result;
}

// UDP only: the shared-memory transport aborts the process beside another version of Fast DDS.
void use_udp(fast::DomainParticipantQos& qos, bool loopback) {
  auto udp = std::make_shared<eprosima::fastdds::rtps::UDPv4TransportDescriptor>();
  udp->maxInitialPeersRange = kParticipantsPerHost;
  if (loopback) udp->interfaceWhiteList = {"127.0.0.1"};
  qos.transport().use_builtin_transports = false;
  qos.transport().user_transports = {udp};
}

rtps::Locator_t locator(const std::string& address, uint32_t port) {
  rtps::Locator_t result(port);
  rtps::IPLocator::setIPv4(result, address);
  return result;
}

void configure_discovery(fast::DomainParticipantQos& qos, const shim_network& network) {
  auto& builtin = qos.wire_protocol().builtin;
  builtin.discovery_config.leaseDuration_announcementperiod = to_duration(kSecond);
  if (network.isolated) {
    builtin.discovery_config.ignoreParticipantFlags = static_cast<rtps::ParticipantFilteringFlags>(
        rtps::FILTER_DIFFERENT_HOST | rtps::FILTER_DIFFERENT_PROCESS);
  }
  // Left alone, Fast DDS 2 counts ports up with each participant that the process has ever had,
  // and soon past those that peers try. Given the first one, it takes the next that is free.
  const auto& ports = qos.wire_protocol().port;
  const auto group = locator("239.255.0.1", ports.getMulticastPort(network.domain));
  if (builtin.metatrafficUnicastLocatorList.empty()) {
    builtin.metatrafficUnicastLocatorList.push_back(
        locator("0.0.0.0", ports.getUnicastPort(network.domain, 0)));
    if (network.multicast || network.loopback)
      builtin.metatrafficMulticastLocatorList.push_back(group);
  }

  if (network.multicast) builtin.initialPeersList.push_back(group);
  std::istringstream peers(network.peers);
  for (std::string address; peers >> address;) {
    builtin.initialPeersList.push_back(locator(address, 0));  // port 0 stands for the whole range
  }
}

fast::DomainParticipantQos participant_qos(const shim_network& network) {
  auto qos = fast::DomainParticipantFactory::get_instance()->get_default_participant_qos();
  qos.user_data().data_vec({network.user_data, network.user_data + std::strlen(network.user_data)});
  // Transports from the user's XML profile stand, unless the node must stay on loopback.
  if (network.loopback || qos.transport().user_transports.empty()) use_udp(qos, network.loopback);
  if (!network.system_default) configure_discovery(qos, network);
  return qos;
}

template <class Qos>
Qos endpoint_qos(const shim_endpoint& endpoint) {
  const shim_qos& wanted = endpoint.qos;
  Qos qos;
  qos.reliability().kind =
      wanted.reliable ? fast::RELIABLE_RELIABILITY_QOS : fast::BEST_EFFORT_RELIABILITY_QOS;
  qos.durability().kind =
      wanted.transient_local ? fast::TRANSIENT_LOCAL_DURABILITY_QOS : fast::VOLATILE_DURABILITY_QOS;
  qos.history().kind = fast::KEEP_LAST_HISTORY_QOS;
  qos.history().depth = wanted.depth;
  qos.resource_limits().max_samples_per_instance = wanted.depth;
  qos.resource_limits().max_samples = wanted.depth;
  qos.resource_limits().max_instances = 1;
  qos.resource_limits().allocated_samples = 1;
  qos.deadline().period = to_duration(wanted.deadline);
  qos.lifespan().duration = to_duration(wanted.lifespan);
  qos.endpoint().history_memory_policy = rtps::PREALLOCATED_WITH_REALLOC_MEMORY_MODE;
  qos.data_sharing().off();
  qos.user_data().data_vec({endpoint.user_data, endpoint.user_data + endpoint.user_data_size});
  return qos;
}

}  // namespace

struct shim_participant final : DiscoveryListener {
  uintptr_t owner = 0;
  fast::DomainParticipant* participant = nullptr;
  fast::Publisher* publisher = nullptr;
  fast::Subscriber* subscriber = nullptr;
  std::map<std::string, fast::Topic*> topics;

  ~shim_participant() override {
    if (participant == nullptr) return;
    participant->delete_contained_entities();
    fast::DomainParticipantFactory::get_instance()->delete_participant(participant);
  }

  // A participant has one type for a topic name, so this fails while another type is in use.
  fast::Topic* topic_for(const shim_endpoint& endpoint) {
    fast::Topic*& topic = topics[endpoint.topic];
    if (topic != nullptr && topic->get_type_name() == endpoint.type_name) return topic;
    if (topic != nullptr && !succeeded(participant->delete_topic(topic))) return nullptr;
    if (participant->find_type(endpoint.type_name).empty()) {
      participant->register_type(fast::TypeSupport(new RawType(endpoint.type_name)));
    }
    topic = participant->create_topic(endpoint.topic, endpoint.type_name, fast::TOPIC_QOS_DEFAULT);
    return topic;
  }

  void on_discovery(const Discovery& found) override {
    shim_endpoint endpoint{found.topic.c_str(),
                           found.type.c_str(),
                           reinterpret_cast<const char*>(found.user_data.data()),
                           found.user_data.size(),
                           {found.reliable, found.transient_local, 0, from_duration(found.deadline),
                            0, from_duration(found.lease)}};
    shimDiscovered(owner, from_guid(found.guid), found.is_writer,
                   found.present ? &endpoint : nullptr);
  }
};

struct shim_writer final : fast::DataWriterListener {
  uintptr_t owner = 0;
  fast::DataWriter* writer = nullptr;
  bool reliable = false;

  void on_publication_matched(fast::DataWriter*,
                              const fast::PublicationMatchedStatus& status) override {
    shimMatched(owner, from_guid(rtps::iHandle2GUID(status.last_subscription_handle)),
                status.current_count_change > 0);
  }
};

struct shim_reader final : fast::DataReaderListener {
  uintptr_t owner = 0;
  fast::DataReader* reader = nullptr;
  Bytes taken;

  void on_data_available(fast::DataReader*) override { shimDataAvailable(owner); }
  void on_subscription_matched(fast::DataReader*,
                               const fast::SubscriptionMatchedStatus& status) override {
    shimMatched(owner, from_guid(rtps::iHandle2GUID(status.last_publication_handle)),
                status.current_count_change > 0);
  }
};

shim_participant* shim_participant_create(const shim_network* network, uintptr_t owner,
                                          shim_guid* guid) {
  auto* factory = fast::DomainParticipantFactory::get_instance();
  static std::once_flag once;
  std::call_once(once, [factory] {
    factory->load_profiles();
    disable_intraprocess_delivery();  // nodes behave alike in one process and in several
  });

  auto self = std::make_unique<shim_participant>();
  self->owner = owner;
  self->participant = factory->create_participant(network->domain, participant_qos(*network),
                                                  self.get(), fast::StatusMask::none());
  if (self->participant == nullptr) return nullptr;
  self->publisher = self->participant->create_publisher(fast::PUBLISHER_QOS_DEFAULT);
  self->subscriber = self->participant->create_subscriber(fast::SUBSCRIBER_QOS_DEFAULT);
  if (self->publisher == nullptr || self->subscriber == nullptr) return nullptr;
  *guid = from_guid(self->participant->guid());
  return self.release();
}

void shim_participant_destroy(shim_participant* participant) { delete participant; }

shim_writer* shim_writer_create(shim_participant* participant, const shim_endpoint* endpoint,
                                uintptr_t owner, shim_guid* guid) {
  fast::Topic* topic = participant->topic_for(*endpoint);
  if (topic == nullptr) return nullptr;
  auto qos = endpoint_qos<fast::DataWriterQos>(*endpoint);
  qos.publish_mode().kind = fast::SYNCHRONOUS_PUBLISH_MODE;
  qos.liveliness().kind = fast::MANUAL_BY_TOPIC_LIVELINESS_QOS;  // for the heartbeat in shim_write
  heartbeat_period(qos) = to_duration(kHeartbeatPeriod);

  auto self = std::make_unique<shim_writer>();
  self->owner = owner;
  self->reliable = endpoint->qos.reliable;
  self->writer = participant->publisher->create_datawriter(topic, qos, self.get());
  if (self->writer == nullptr) return nullptr;
  *guid = from_guid(self->writer->guid());
  return self.release();
}

void shim_writer_destroy(shim_participant* participant, shim_writer* writer) {
  participant->publisher->delete_datawriter(writer->writer);
  delete writer;
}

int64_t shim_write(shim_writer* writer, const uint8_t* data, size_t size, shim_identity related) {
  // A volatile Cyclone DDS reader drops what it has not fully received by a writer's first
  // heartbeat. Asserting liveliness sends one ahead of the sample.
  if (writer->reliable) writer->writer->assert_liveliness();

  Bytes bytes(data, data + size);
  rtps::WriteParams params;
  params.related_sample_identity(to_identity(related));
  if (!shim::write(*writer->writer, bytes, params)) return -1;
  return from_identity(params.sample_identity()).sequence;
}

void shim_await_acknowledgement(shim_writer* writer, int64_t nanoseconds) {
  writer->writer->wait_for_acknowledgments(to_duration(nanoseconds));
}

shim_reader* shim_reader_create(shim_participant* participant, const shim_endpoint* endpoint,
                                uintptr_t owner, shim_guid* guid) {
  fast::Topic* topic = participant->topic_for(*endpoint);
  if (topic == nullptr) return nullptr;
  auto self = std::make_unique<shim_reader>();
  self->owner = owner;
  self->reader = participant->subscriber->create_datareader(
      topic, endpoint_qos<fast::DataReaderQos>(*endpoint), self.get());
  if (self->reader == nullptr) return nullptr;
  *guid = from_guid(self->reader->guid());
  return self.release();
}

void shim_reader_destroy(shim_participant* participant, shim_reader* reader) {
  participant->subscriber->delete_datareader(reader->reader);
  delete reader;
}

bool shim_take(shim_reader* reader, shim_sample* sample) {
  fast::SampleInfo info;
  while (succeeded(reader->reader->take_next_sample(&reader->taken, &info))) {
    if (!info.valid_data) continue;  // only tells that a writer has left
    *sample = {reader->taken.data(), reader->taken.size(), from_identity(info.sample_identity),
               from_identity(info.related_sample_identity)};
    return true;
  }
  return false;
}
