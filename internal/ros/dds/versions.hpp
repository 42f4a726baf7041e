// Everything that differs between Fast DDS 2.6 to 2.14 and 3.x.

#ifndef PCDBCBS_VERSIONS_HPP
#define PCDBCBS_VERSIONS_HPP

#ifdef SHIM_FASTDDS_3
#include <fastdds/LibrarySettings.hpp>
#include <fastdds/dds/builtin/topic/PublicationBuiltinTopicData.hpp>
#include <fastdds/dds/builtin/topic/SubscriptionBuiltinTopicData.hpp>
#include <fastdds/rtps/common/WriteParams.hpp>
#include <fastdds/rtps/transport/UDPv4TransportDescriptor.hpp>
#include <fastdds/utils/IPLocator.hpp>
#else
#include <fastdds/rtps/common/WriteParams.h>
#include <fastdds/rtps/transport/UDPv4TransportDescriptor.h>
#include <fastrtps/utils/IPLocator.h>
#include <fastrtps/xmlparser/XMLProfileManager.h>
#endif

#include <algorithm>
#include <fastdds/dds/domain/DomainParticipantFactory.hpp>
#include <fastdds/dds/domain/DomainParticipantListener.hpp>
#include <fastdds/dds/publisher/DataWriter.hpp>
#include <fastdds/dds/topic/TopicDataType.hpp>
#include <string>
#include <vector>

namespace shim {

namespace fast = eprosima::fastdds::dds;
#ifdef SHIM_FASTDDS_3
namespace rtps = eprosima::fastdds::rtps;
using Duration = fast::Duration_t;
#else
namespace rtps = eprosima::fastrtps::rtps;
using Duration = eprosima::fastrtps::Duration_t;
#endif

// A serialised message with its four-byte header.
using Bytes = std::vector<uint8_t>;

// Histories start with room for this many bytes a sample, and grow.
constexpr uint32_t kInitialSampleSize = 256;

inline bool to_payload(const void* data, rtps::SerializedPayload_t& payload) {
  const auto& bytes = *static_cast<const Bytes*>(data);
  if (bytes.size() > payload.max_size) return false;
  std::copy(bytes.begin(), bytes.end(), payload.data);
  payload.length = static_cast<uint32_t>(bytes.size());
  payload.encapsulation = CDR_LE;
  return true;
}

inline bool from_payload(const rtps::SerializedPayload_t& payload, void* data) {
  static_cast<Bytes*>(data)->assign(payload.data, payload.data + payload.length);
  return true;
}

inline uint32_t size_of(const void* data) {
  return static_cast<uint32_t>(static_cast<const Bytes*>(data)->size());
}

// What discovery tells of a reader or a writer.
struct Discovery {
  rtps::GUID_t guid;
  bool is_writer, present;
  std::string topic, type;
  std::vector<rtps::octet> user_data;
  bool reliable, transient_local;
  Duration deadline, lease;
};

#ifdef SHIM_FASTDDS_3

// A keyless type whose samples are Bytes.
class RawType : public fast::TopicDataType {
 public:
  explicit RawType(const char* name) {
    set_name(name);
    max_serialized_type_size = kInitialSampleSize;
    is_compute_key_provided = false;
  }
  bool serialize(const void* const data, rtps::SerializedPayload_t& payload,
                 fast::DataRepresentationId_t) override {
    return to_payload(data, payload);
  }
  bool deserialize(rtps::SerializedPayload_t& payload, void* data) override {
    return from_payload(payload, data);
  }
  uint32_t calculate_serialized_size(const void* const data,
                                     fast::DataRepresentationId_t) override {
    return size_of(data);
  }
  void* create_data() override { return new Bytes; }
  void delete_data(void* data) override { delete static_cast<Bytes*>(data); }
  bool compute_key(rtps::SerializedPayload_t&, rtps::InstanceHandle_t&, bool) override {
    return false;
  }
  bool compute_key(const void* const, rtps::InstanceHandle_t&, bool) override { return false; }
};

class DiscoveryListener : public fast::DomainParticipantListener {
  virtual void on_discovery(const Discovery& discovery) = 0;

  void on_data_reader_discovery(fast::DomainParticipant*, rtps::ReaderDiscoveryStatus status,
                                const fast::SubscriptionBuiltinTopicData& data, bool&) override {
    report(data, false, status != rtps::ReaderDiscoveryStatus::REMOVED_READER);
  }
  void on_data_writer_discovery(fast::DomainParticipant*, rtps::WriterDiscoveryStatus status,
                                const fast::PublicationBuiltinTopicData& data, bool&) override {
    report(data, true, status != rtps::WriterDiscoveryStatus::REMOVED_WRITER);
  }
  template <class Data>
  void report(const Data& data, bool is_writer, bool present) {
    on_discovery({data.guid, is_writer, present, data.topic_name.to_string(),
                  data.type_name.to_string(), data.user_data.data_vec(),
                  data.reliability.kind == fast::RELIABLE_RELIABILITY_QOS,
                  data.durability.kind != fast::VOLATILE_DURABILITY_QOS, data.deadline.period,
                  data.liveliness.lease_duration});
  }
};

inline bool write(fast::DataWriter& writer, Bytes& bytes, rtps::WriteParams& params) {
  return writer.write(&bytes, params) == fast::RETCODE_OK;
}

inline bool succeeded(fast::ReturnCode_t code) { return code == fast::RETCODE_OK; }

inline Duration& heartbeat_period(fast::DataWriterQos& qos) {
  return qos.reliable_writer_qos().times.heartbeat_period;
}

inline void disable_intraprocess_delivery() {
  eprosima::fastdds::LibrarySettings settings;
  settings.intraprocess_delivery = eprosima::fastdds::INTRAPROCESS_OFF;
  fast::DomainParticipantFactory::get_instance()->set_library_settings(settings);
}

#else

// A keyless type whose samples are Bytes.
class RawType : public fast::TopicDataType {
 public:
  explicit RawType(const char* name) {
    setName(name);
    m_typeSize = kInitialSampleSize;
    m_isGetKeyDefined = false;
    auto_fill_type_object(false);
    auto_fill_type_information(false);
  }
  bool serialize(void* data, rtps::SerializedPayload_t* payload) override {
    return to_payload(data, *payload);
  }
  bool deserialize(rtps::SerializedPayload_t* payload, void* data) override {
    return from_payload(*payload, data);
  }
  std::function<uint32_t()> getSerializedSizeProvider(void* data) override {
    return [data] { return size_of(data); };
  }
  void* createData() override { return new Bytes; }
  void deleteData(void* data) override { delete static_cast<Bytes*>(data); }
  bool getKey(void*, rtps::InstanceHandle_t*, bool) override { return false; }
};

class DiscoveryListener : public fast::DomainParticipantListener {
  virtual void on_discovery(const Discovery& discovery) = 0;

  void on_subscriber_discovery(fast::DomainParticipant*,
                               rtps::ReaderDiscoveryInfo&& info) override {
    report(info.info, false, info.status != rtps::ReaderDiscoveryInfo::REMOVED_READER);
  }
  void on_publisher_discovery(fast::DomainParticipant*, rtps::WriterDiscoveryInfo&& info) override {
    report(info.info, true, info.status != rtps::WriterDiscoveryInfo::REMOVED_WRITER);
  }
  template <class Data>
  void report(const Data& data, bool is_writer, bool present) {
    const auto& qos = data.m_qos;
    on_discovery({data.guid(), is_writer, present, data.topicName().to_string(),
                  data.typeName().to_string(), qos.m_userData.data_vec(),
                  qos.m_reliability.kind == fast::RELIABLE_RELIABILITY_QOS,
                  qos.m_durability.kind != fast::VOLATILE_DURABILITY_QOS, qos.m_deadline.period,
                  qos.m_liveliness.lease_duration});
  }
};

inline bool write(fast::DataWriter& writer, Bytes& bytes, rtps::WriteParams& params) {
  return writer.write(&bytes, params);
}

inline bool succeeded(ReturnCode_t code) { return code == ReturnCode_t::RETCODE_OK; }

inline Duration& heartbeat_period(fast::DataWriterQos& qos) {
  return qos.reliable_writer_qos().times.heartbeatPeriod;
}

inline void disable_intraprocess_delivery() {
  eprosima::fastrtps::LibrarySettingsAttributes settings;
  settings.intraprocess_delivery = eprosima::fastrtps::INTRAPROCESS_OFF;
  eprosima::fastrtps::xmlparser::XMLProfileManager::library_settings(settings);
}

#endif

}  // namespace shim

#endif
