// A small IRP manager for omniORB: it subscribes, reads the alarm list and follows its changes.
//
//   manager ENTRY_POINT [FILTER] -ORBendPoint giop:tcp:HOST:PORT
//   manager ALARM_IRP NOTIFICATION_IRP [FILTER] -ORBendPoint giop:tcp:HOST:PORT
//
// Each object is an IOR, a corbaloc URL or a corbaname URL. HOST must be in the gateway's corba.allow.
// From the entry point it also asks for events and heartbeats, and says when those stop.
#include <atomic>
#include <chrono>
#include <iostream>
#include <mutex>
#include <string>
#include <thread>

#include "irp.hh"

using Event = CosNotification::StructuredEvent;
using Key = AlarmIRPConstDefs::AttributeNameValue;
using Notify = AlarmIRPConstDefs::NotificationType;
using OptionalString = ManagedGenericIRPConstDefs::StringTypeOpt;

const CORBA::ULong LEASE_MINUTES = 0;  // None: the subscription outlasts any outage.

template <typename T>
T field(const Event& event, const std::string& key, T absent) {
  for (CORBA::ULong i = 0; i < event.filterable_data.length(); i++) {
    T value;
    const CosNotification::Property& property = event.filterable_data[i];
    if (key == property.name.in() && (property.value >>= value)) return value;
  }
  return absent;
}

// Text comes from equipment, and must not steer the terminal.
std::string plain(const std::string& raw) {
  std::string plain;
  for (unsigned char byte : raw) {
    bool c1Control = byte < 0xa0 && !plain.empty() && plain.back() == '\xc2';
    if (c1Control) plain.pop_back();
    plain += byte < ' ' || byte == 0x7f || c1Control ? ' ' : static_cast<char>(byte);
  }
  return plain;
}

std::string text(const Event& event, const std::string& key) {
  return plain(field<const char*>(event, key, ""));
}

void print(const std::string& what, const Event& event) {
  const char* severities[] = {"-", "indeterminate", "critical", "major", "minor", "warning", "cleared"};
  CORBA::UShort severity = field<CORBA::Short>(event, Key::PERCEIVED_SEVERITY, 0);
  std::cout << what << ' ' << text(event, Key::ALARM_ID) << ' ' << severities[severity % 7] << ' '
            << text(event, NotificationIRPConstDefs::AttributeNameValue::MANAGED_OBJECT_INSTANCE)
            << ' ' << text(event, Key::ADDITIONAL_TEXT) << text(event, Key::REASON) << std::endl;
}

class Manager : public POA_CosNotifyComm::SequencePushConsumer {
 public:
  Manager(AlarmIRPSystem::AlarmIRP_var alarms, OptionalString filter)
      : alarms_(alarms), filter_(filter) {}

  // Pushes wait meanwhile, so they apply after the list. Each has the alarm's whole state.
  void synchronise() {
    std::lock_guard<std::recursive_mutex> lock(mutex_);
    AlarmIRPConstDefs::DNTypeOpt everywhere;
    everywhere._default();
    CORBA::Boolean whole;
    AlarmIRPSystem::AlarmInformationIterator_var rest;
    CosNotification::EventBatch_var batch = alarms_->get_alarm_list(filter_, everywhere, whole, rest);
    for (bool more = !whole;; more = rest->next_alarmInformations(500, batch)) {
      for (CORBA::ULong i = 0; i < batch->length(); i++) print("listed", batch[i]);
      if (!more) break;
    }
    std::cout << "synchronised" << std::endl;
  }

  // Returning confirms the batch, so a real manager stores it first.
  void push_structured_events(const CosNotification::EventBatch& batch) override {
    std::lock_guard<std::recursive_mutex> lock(mutex_);
    for (CORBA::ULong i = 0; i < batch.length(); i++) {
      std::string type = batch[i].header.fixed_header.event_type.type_name.in();
      if (type == "itut_q816::Notifications::heartbeat") {
        patience_ = 2 * field<CORBA::UShort>(batch[i], "period", 0) + 1;
        silence_ = 0;
        continue;
      }
      print(plain(type), batch[i]);
      if (type == Notify::NOTIFY_FM_ALARM_LIST_REBUILT) synchronise();
    }
  }

  // Runs for ever. A period of 0 says that no more heartbeats will come.
  void watchHeartbeats() {
    for (;; std::this_thread::sleep_for(std::chrono::seconds(1))) {
      if (++silence_ == patience_ + 1 && patience_ > 1) std::cout << "the gateway is silent" << std::endl;
    }
  }

  void offer_change(const CosNotification::EventTypeSeq&, const CosNotification::EventTypeSeq&) override {}
  void disconnect_sequence_push_consumer() override {}

 private:
  AlarmIRPSystem::AlarmIRP_var alarms_;
  OptionalString filter_;
  std::recursive_mutex mutex_;
  std::atomic<long> silence_{0}, patience_{0};  // In seconds.
};

CORBA::Object_ptr find(CORBA::ORB_ptr orb, EPIRPSystem::EPIRP_ptr entryPoint, const char* irpId) {
  EPIRPSystem::SupportedIRPListType_var outline;
  entryPoint->get_IRP_outline("", outline);
  CORBA::String_var reference;
  entryPoint->get_IRP_reference("example", outline[0].systemDN, irpId, reference);
  return orb->string_to_object(reference);
}

int main(int argc, char** argv) try {
  const char* options[][2] = {{"nativeCharCodeSet", "UTF-8"}, {nullptr, nullptr}};
  CORBA::ORB_var orb = CORBA::ORB_init(argc, argv, "omniORB4", options);
  if (argc < 2 || argc > 4) {
    std::cerr << "usage: manager ENTRY_POINT [FILTER] -ORBendPoint giop:tcp:HOST:PORT\n";
    return 2;
  }
  CORBA::Object_var object = orb->string_to_object(argv[1]);
  EPIRPSystem::EPIRP_var entryPoint = EPIRPSystem::EPIRP::_narrow(object);
  bool entered = !CORBA::is_nil(entryPoint);
  if (!entered && argc < 3) throw CORBA::BAD_PARAM();
  if (entered) object = find(orb, entryPoint, "AlarmIRP");
  AlarmIRPSystem::AlarmIRP_var alarms = AlarmIRPSystem::AlarmIRP::_narrow(object);
  object = entered ? find(orb, entryPoint, "NotificationIRP") : orb->string_to_object(argv[2]);
  NotificationIRPSystem::NotificationIRP_var notifications =
      NotificationIRPSystem::NotificationIRP::_narrow(object);
  OptionalString filter;
  filter.value(static_cast<const char*>(argc > 3 - entered ? argv[argc - 1] : ""));

  // A fixed key and port keep the reference valid across restarts, so the backlog still arrives.
  object = orb->resolve_initial_references("omniINSPOA");
  PortableServer::POA_var poa = PortableServer::POA::_narrow(object);
  PortableServer::ObjectId_var key = PortableServer::string_to_ObjectId("Manager");
  Manager* manager = new Manager(alarms, filter);
  poa->activate_object_with_id(key, manager);
  PortableServer::POAManager_var(poa->the_POAManager())->activate();
  object = poa->id_to_reference(key);
  CORBA::String_var self = orb->object_to_string(object);

  // Subscribe before reading the list, so that no change falls between the two.
  NotificationIRPConstDefs::SubscriptionIdSet_var ids = notifications->get_subscription_ids(self);
  if (ids->length() > 0) {
    notifications->change_subscription_filter(ids[0], filter.value());
  } else {
    // No categories means the alarms alone.
    NotificationIRPConstDefs::NotificationTypesSet_var types;
    NotificationIRPConstDefs::NotificationCategorySet_var categories = notifications->get_notification_categories(types);
    if (!entered) categories->length(0);
    CORBA::String_var id = notifications->attach_push(self, LEASE_MINUTES, categories, filter);
  }
  manager->synchronise();
  manager->watchHeartbeats();
} catch (const ManagedGenericIRPSystem::InvalidParameter& error) {
  std::cerr << error.parameter << '\n';
  return 1;
} catch (const NotificationIRPSystem::Attach& error) {
  std::cerr << error.reason << '\n';
  return 1;
} catch (const CORBA::Exception& error) {
  std::cerr << "CORBA exception " << error._name() << '\n';
  return 1;
}
