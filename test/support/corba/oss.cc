// An IRP manager on omniORB that tests drive. It reads a command from each line of its input, with
// tabs between the words and "-" for an absent option, and answers {"reply":…} or {"raised":…}.
// Each pushed event is printed as {"pushed":…} before the push is confirmed.
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <cstring>
#include <iostream>
#include <mutex>
#include <sstream>
#include <string>
#include <vector>

#include "irp.hh"

using namespace AlarmIRPSystem;
using namespace NotificationIRPSystem;
using namespace ManagedGenericIRPSystem;
using CosNotification::EventBatch;
using std::string;
using std::to_string;
using Words = std::vector<string>;

CORBA::ORB_var orb;
PortableServer::POA_var poa;
AlarmIRP_var alarms;
NotificationIRP_var notifications;
AlarmInformationIterator_var iterator;
CORBA::Object_var forwardTo;
std::atomic<bool> hanging{false};
std::atomic<bool> withRemainder{false};
bool utf8 = false;

void emit(const string& lines) {
  static std::mutex output;
  std::lock_guard<std::mutex> lock(output);
  std::cout << lines << std::flush;
}

string json(const char* text) {
  string out = "\"";
  for (; *text; text++) {
    unsigned char c = *text;
    char escaped[8];
    if (c < ' ' || c == '"' || c == '\\' || (c > 0x7f && !utf8)) {
      snprintf(escaped, sizeof escaped, "\\u%04x", c);
      out += escaped;
    } else {
      out += *text;
    }
  }
  return out + '"';
}

template <typename Sequence, typename Print>
string array(const Sequence& sequence, Print print) {
  string out = "[";
  for (CORBA::ULong i = 0; i < sequence.length(); i++) out += (i ? "," : "") + print(sequence[i]);
  return out + "]";
}

template <typename Sequence>
string strings(const Sequence& sequence) {
  return array(sequence, [](const char* text) { return json(text); });
}

string milliseconds(const TimeBase::UtcT& utc) {
  return to_string((utc.time - 122192928000000000ULL) / 10000);
}

// Only the type that a key is documented to have is extracted; any other prints as null.
string value(string key, const CORBA::Any& any) {
  using namespace AlarmIRPConstDefs;
  const char* text;
  CORBA::Long id;
  CORBA::Short number;
  CORBA::UShort period;
  CORBA::Boolean truth;
  TrendIndicationType trend;
  const TimeBase::UtcT* time;
  const ThresholdInfoType* info;
  const CorrelatedNotificationSetType* correlated;
  const CommentSet* comments;
  auto is = [&](const char* keys) { return strstr(keys, (" " + key + " ").c_str()); };
  if (is(" a notificationIdentifier ")) return (any >>= id) ? to_string(id) : "null";
  if (is(" g h n probableCause perceivedSeverity ")) return (any >>= number) ? to_string(number) : "null";
  if (is(" b k eventTime timeStamp ")) return (any >>= time) ? milliseconds(*time) : "null";
  if (is(" period ")) return (any >>= period) ? to_string(period) : "null";
  if (is(" p ")) return (any >>= CORBA::Any::to_boolean(truth)) ? (truth ? "true" : "false") : "null";
  if (is(" s ")) return (any >>= trend) ? to_string(trend) : "null";
  if (is(" r thresholdInfo ") && (any >>= info)) {
    auto& level = info->thresholdLevel.value();
    return "[" + json(info->attributeID) + "," + to_string(info->observedValue) + "," +
           json(level.indication == UP ? "UP" : "DOWN") + "," +
           (level.low._d() ? to_string(level.low.value()) : "null") + "," + to_string(level.high) + "]";
  }
  if (is(" w ") && (any >>= correlated)) {
    return array(*correlated, [](auto& c) {
      return "[" + json(c.source) + "," + array(c.notif_id_set, [](int n) { return to_string(n); }) + "]";
    });
  }
  if (!is(" o ")) return (any >>= text) ? json(text) : "null";
  if (!(any >>= comments)) return "null";
  return array(*comments, [](auto& c) {
    return "[" + milliseconds(c.comment_time) + "," + json(c.comment_text) + "," + json(c.user_id) +
           "," + json(c.system_id) + "]";
  });
}

string properties(const CosNotification::PropertySeq& all) {
  string out;
  for (CORBA::ULong i = 0; i < all.length(); i++) {
    out += (i ? "," : "") + json(all[i].name) + ":" + value(all[i].name.in(), all[i].value);
  }
  return out;
}

string event(const CosNotification::StructuredEvent& e) {
  auto& header = e.header.fixed_header;
  const NotificationIRPNotifications::NonFilterableEventBody* body;
  string rest = withRemainder && (e.remainder_of_body >>= body) ? ",\"remainder\":{" + properties(body->name_value_pairs) + "}" : "";
  return "{\"domain\":" + json(header.event_type.domain_name) + ",\"type\":" + json(header.event_type.type_name) +
         ",\"name\":" + json(header.event_name) + "," + properties(e.filterable_data) + rest + "}";
}

struct Consumer : POA_CosNotifyComm::SequencePushConsumer {
  void push_structured_events(const EventBatch& batch) override {
    while (hanging) usleep(5000);
    if (!CORBA::is_nil(forwardTo)) {
      throw omniORB::LOCATION_FORWARD(CORBA::Object::_duplicate(forwardTo), false);
    }
    string lines;
    for (CORBA::ULong i = 0; i < batch.length(); i++) lines += "{\"pushed\":" + event(batch[i]) + "}\n";
    emit(lines);
  }
  void offer_change(const CosNotification::EventTypeSeq&, const CosNotification::EventTypeSeq&) override {}
  void disconnect_sequence_push_consumer() override {}
};

string activate(const char* key, PortableServer::Servant servant) {
  PortableServer::ObjectId_var id = PortableServer::string_to_ObjectId(key);
  poa->activate_object_with_id(id, servant);
  CORBA::Object_var object = poa->id_to_reference(id);
  return json(CORBA::String_var(orb->object_to_string(object)));
}

Words split(const string& text, char separator) {
  Words words;
  std::istringstream stream(text);
  for (string word; getline(stream, word, separator);) words.push_back(word);
  return words;
}

template <typename Union = ManagedGenericIRPConstDefs::StringTypeOpt>
Union option(const string& word) {
  Union result;
  if (word == "-") result._default();
  else result.value(word.c_str());
  return result;
}

template <typename Sequence = AlarmIRPConstDefs::AlarmInformationIdSeq>
Sequence list(const string& commaSeparated) {
  Words words = split(commaSeparated, ',');
  Sequence sequence;
  sequence.length(words.size());
  for (CORBA::ULong i = 0; i < words.size(); i++) sequence[i] = words[i].c_str();
  return sequence;
}

string methods(ManagedGenericIRPConstDefs::MethodList_var all) {
  return array(all.in(), [](auto& m) { return "[" + json(m.name) + "," + strings(m.parameters) + "]"; });
}

string outcome(ManagedGenericIRPConstDefs::Signal signal, const string& bad) {
  const char* name = signal == ManagedGenericIRPConstDefs::OK        ? "OK"
                     : signal == ManagedGenericIRPConstDefs::FAILURE ? "FAILURE"
                                                                     : "PARTIALFAILURE";
  return "{\"signal\":" + json(name) + ",\"bad\":" + bad + "}";
}

template <typename Each>
void readList(CORBA::UShort howMany, Each each) {
  CORBA::Boolean whole;
  AlarmInformationIterator_var rest;
  CosNotification::EventBatch_var batch =
      alarms->get_alarm_list(option("-"), option<AlarmIRPConstDefs::DNTypeOpt>("-"), whole, rest);
  for (bool more = !whole;; more = rest->next_alarmInformations(howMany, batch)) {
    for (CORBA::ULong i = 0; i < batch->length(); i++) each(batch[i]);
    if (!more) return;
  }
}

#include "entry-point.hh"
#include "peer.hh"

// Returns an empty string for a command that is not the Alarm IRP's.
string alarmCommand(const Words& w) {
  const string& name = w[0];
  if (name == "alarm-versions") {
    return strings(ManagedGenericIRPConstDefs::VersionNumberSet_var(alarms->get_alarm_IRP_versions()).in());
  }
  if (name == "alarm-operations") return methods(alarms->get_alarm_IRP_operations_profile(w[1].c_str()));
  if (name == "alarm-notifications") return methods(alarms->get_alarm_IRP_notification_profile(w[1].c_str()));
  CosNotification::EventBatch_var batch;
  CORBA::Boolean flag;
  if (name == "list" || name == "next") {
    if (name == "next") flag = iterator->next_alarmInformations(stoi(w[1]), batch);
    else batch = alarms->get_alarm_list(option(w[1]), option<AlarmIRPConstDefs::DNTypeOpt>(w[2]), flag, iterator);
    return string("{\"flag\":") + (flag ? "true" : "false") + ",\"events\":" + array(batch.in(), event) + "}";
  }
  if (name == "destroy") return iterator->destroy(), "null";
  if (name == "time-list") {
    auto start = std::chrono::steady_clock::now();
    int count = 0;
    readList(stoi(w[1]), [&](auto&) { count++; });
    std::chrono::duration<double, std::milli> took = std::chrono::steady_clock::now() - start;
    return "{\"count\":" + to_string(count) + ",\"ms\":" + to_string(took.count()) + "}";
  }
  if (name == "count") {
    CORBA::ULong n[6];
    alarms->get_alarm_count(option(w[1]), n[0], n[1], n[2], n[3], n[4], n[5]);
    string out;
    for (CORBA::ULong each : n) out += (out.empty() ? "[" : ",") + to_string(each);
    return out + "]";
  }
  if (name == "ack") {
    Words ids = split(w[1], ',');
    AlarmIRPConstDefs::AlarmInformationIdAndSevSeq targets;
    targets.length(ids.size());
    for (CORBA::ULong i = 0; i < ids.size(); i++) {
      Words parts = split(ids[i], ':');
      targets[i].id = parts[0].c_str();
      if (parts.size() > 1) targets[i].severity.value(stoi(parts[1]));
      else targets[i].severity._default();
    }
    AlarmIRPConstDefs::BadAcknowledgeAlarmInfoSeq_var bad;
    auto signal = alarms->acknowledge_alarms(targets, w[2].c_str(), option(w[3]), bad);
    return outcome(signal, array(bad.in(), [](auto& b) {
      return "[" + json(b.id) + "," + to_string(b.failure_category) + "," + json(b.reason) + "]";
    }));
  }
  AlarmIRPConstDefs::BadAlarmInformationIdSeq_var bad;
  ManagedGenericIRPConstDefs::Signal signal;
  const char* user = w[2].c_str();
  if (name == "unack") signal = alarms->unacknowledge_alarms(list(w[1]), user, option(w[3]), bad);
  else if (name == "clear") signal = alarms->clear_alarms(list(w[1]), user, option(w[3]), bad);
  else if (name == "comment") signal = alarms->comment_alarms(list(w[1]), user, option(w[3]), w[4].c_str(), bad);
  else return "";
  return outcome(signal, array(bad.in(), [](auto& b) { return "[" + json(b.id) + "," + json(b.reason) + "]"; }));
}

string notificationCommand(const Words& w) {
  using namespace NotificationIRPConstDefs;
  const string& name = w[0];
  const char* first = w[1].c_str();
  if (name == "notification-versions") {
    return strings(ManagedGenericIRPConstDefs::VersionNumberSet_var(notifications->get_notification_IRP_versions()).in());
  }
  if (name == "notification-operations") return methods(notifications->get_notification_IRP_operations_profile(first));
  if (name == "notification-notifications") return methods(notifications->get_notification_IRP_notification_profile(first));
  if (name == "attach") {
    auto categories = list<NotificationCategorySet>(w[3]);
    return json(CORBA::String_var(notifications->attach_push(first, stoul(w[2]), categories, option(w[4]))));
  }
  if (name == "attach-b") {
    CosNotifyChannelAdmin::SequenceProxyPushSupplier_var proxy;
    return json(notifications->attach_push_b(first, 0, {}, option("-"), proxy));
  }
  if (name == "attach-pull") {
    CosNotifyChannelAdmin::SequenceProxyPullSupplier_var proxy;
    return json(notifications->attach_pull(first, 0, {}, option("-"), proxy));
  }
  if (name == "detach") return notifications->detach(first, w[2].c_str()), "null";
  if (name == "filter") return notifications->change_subscription_filter(first, w[2].c_str()), "null";
  if (name == "ids") return strings(SubscriptionIdSet_var(notifications->get_subscription_ids(first)).in());
  if (name == "status") {
    ManagedGenericIRPConstDefs::StringTypeOpt_var filter;
    SubscriptionState state;
    CORBA::ULong tick;
    NotificationCategorySet_var categories = notifications->get_subscription_status(first, filter, state, tick);
    return "{\"categories\":" + strings(categories.in()) + ",\"filter\":" + (filter->_d() ? json(filter->value()) : "null") +
           ",\"state\":" + json(state == ACTIVE ? "ACTIVE" : state == SUSPENDED ? "SUSPENDED" : "INVALID") +
           ",\"tick\":" + to_string(tick) + "}";
  }
  if (name != "categories") return "";
  NotificationTypesSet_var types;
  NotificationCategorySet_var categories = notifications->get_notification_categories(types);
  return "[" + strings(categories.in()) + "," + array(types.in(), [](auto& each) { return strings(each); }) + "]";
}

string command(const Words& w) {
  const string& name = w[0];
  auto object = [&](int at) { return CORBA::Object_var(orb->string_to_object(w[at].c_str())); };
  if (name == "connect") {
    alarms = AlarmIRP::_narrow(object(1));
    if (w[2] != "") notifications = NotificationIRP::_narrow(object(2));
    return CORBA::is_nil(alarms) ? "false" : "true";
  }
  if (name == "consumer") return activate("Consumer", new Consumer);
  if (name == "hang") return hanging = w[1] == "true", "null";
  if (name == "forward") return forwardTo = object(1), "null";
  if (name == "non-existent") return object(1)->_non_existent() ? "true" : "false";
  if (name == "unchecked") return alarms = AlarmIRP::_unchecked_narrow(object(1)), "null";
  if (name == "mirror") return mirror();
  if (name == "remainder") return withRemainder = true, "null";
  string reply = entryPointCommand(w);
  if (reply == "") reply = alarmCommand(w);
  if (reply == "") reply = notificationCommand(w);
  return reply == "" ? "\"no such command\"" : reply;
}

#define CATCH(Type, text) \
  catch (const Type& e) { emit("{\"raised\":" + json((string(#Type) + text).c_str()) + "}\n"); }
#define CATCH_REASON(Type) CATCH(Type, ": " + e.reason.in())

int main(int argc, char** argv) {
  for (int i = 1; i < argc; i++) utf8 |= string(argv[i]) == "UTF-8";
  orb = CORBA::ORB_init(argc, argv);
  poa = PortableServer::POA::_narrow(CORBA::Object_var(orb->resolve_initial_references("omniINSPOA")));
  for (string line; getline(std::cin, line);) {
    Words words = split(line, '\t');
    words.resize(6);
    try {
      string reply = command(words);
      // Only now, or a push that waited for this port would find no object behind it.
      if (words[0] == "consumer" || words[0] == "mirror") poa->the_POAManager()->activate();
      emit("{\"reply\":" + reply + "}\n");
    }
    CATCH(InvalidParameter, ": " + e.parameter.in())
    CATCH(OperationNotSupported, "")
    CATCH(AlreadySubscribed, "")
    CATCH(AtLeastOneNotificationCategoryNotSupported, "")
    CATCH(itut_q821d1::SelectionCriteriaNotSupported, "")
    CATCH_REASON(EPIRPSystem::InvalidIRPVersion)
    CATCH_REASON(EPIRPSystem::InvalidRequestedParameters)
    CATCH_REASON(EPIRPSystem::UnknownIRPReference)
    CATCH_REASON(Attach)
    CATCH_REASON(DetachException)
    CATCH_REASON(ChangeSubscriptionFilter)
    CATCH_REASON(AcknowledgeAlarms)
    CATCH_REASON(UnacknowledgeAlarms)
    CATCH_REASON(ClearAlarms)
    CATCH_REASON(CommentAlarms)
    CATCH(CORBA::SystemException, ": " + e._name())
  }
  _exit(0);
}
