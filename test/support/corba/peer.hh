// The benchmark's yardstick, part of oss.cc: an omniORB server that returns a copy of the list.
// Its events are built beforehand and served without copying, so it does nothing but marshal.

EventBatch mirrored;

struct PeerIterator : POA_AlarmIRPSystem::AlarmInformationIterator {
  CORBA::ULong next = 0;
  CORBA::Boolean next_alarmInformations(CORBA::UShort howMany, CosNotification::EventBatch_out out) override {
    CORBA::ULong count = std::min<CORBA::ULong>(howMany, mirrored.length() - next);
    out = new EventBatch(count, count, mirrored.get_buffer() + next, false);
    next += count;
    return next < mirrored.length();
  }
  void destroy() override {}
};

// A dynamic servant would spare these, but it marshals more slowly than a compiled one.
struct Peer : POA_AlarmIRPSystem::AlarmIRP {
  using Text = const char*;
  using Option = const ManagedGenericIRPConstDefs::StringTypeOpt&;
  using Ids = const AlarmIRPConstDefs::AlarmInformationIdSeq&;
  using Bad = AlarmIRPConstDefs::BadAlarmInformationIdSeq_out;
  using Signal = ManagedGenericIRPConstDefs::Signal;
  using Count = CORBA::ULong&;
  using Absent = CORBA::NO_IMPLEMENT;

  EventBatch* get_alarm_list(Option, const AlarmIRPConstDefs::DNTypeOpt&, CORBA::Boolean& flag,
                             AlarmInformationIterator_out iter) override {
    static int serial = 0;
    PortableServer::ObjectId_var id = PortableServer::string_to_ObjectId(to_string(++serial).c_str());
    poa->activate_object_with_id(id, new PeerIterator);
    iter = AlarmInformationIterator::_narrow(CORBA::Object_var(poa->id_to_reference(id)));
    flag = false;
    return new EventBatch;
  }
  ManagedGenericIRPConstDefs::VersionNumberSet* get_alarm_IRP_versions() override { throw Absent(); }
  ManagedGenericIRPConstDefs::MethodList* get_alarm_IRP_operations_profile(Text) override { throw Absent(); }
  ManagedGenericIRPConstDefs::MethodList* get_alarm_IRP_notification_profile(Text) override { throw Absent(); }
  void get_alarm_count(Option, Count, Count, Count, Count, Count, Count) override { throw Absent(); }
  Signal acknowledge_alarms(const AlarmIRPConstDefs::AlarmInformationIdAndSevSeq&, Text, Option,
                            AlarmIRPConstDefs::BadAcknowledgeAlarmInfoSeq_out) override { throw Absent(); }
  Signal unacknowledge_alarms(Ids, Text, Option, Bad) override { throw Absent(); }
  Signal clear_alarms(Ids, Text, Option, Bad) override { throw Absent(); }
  Signal comment_alarms(Ids, Text, Option, Text, Bad) override { throw Absent(); }
};

// A value that came off the wire would be marshalled by interpreting its TypeCode.
void insertNatively(CORBA::Any& any) {
  const char* text;
  CORBA::Long id;
  CORBA::Short number;
  const TimeBase::UtcT* time;
  CORBA::Any native;
  if (any >>= text) native <<= text;
  else if (any >>= id) native <<= id;
  else if (any >>= number) native <<= number;
  else if (any >>= time) native <<= *time;
  any = native;
}

void insertNatively(CosNotification::PropertySeq& fields) {
  for (CORBA::ULong f = 0; f < fields.length(); f++) insertNatively(fields[f].value);
}

string mirror() {
  std::vector<CosNotification::StructuredEvent> events;
  readList(500, [&](auto& e) { events.push_back(e); });
  mirrored.length(events.size());
  for (CORBA::ULong i = 0; i < events.size(); i++) {
    mirrored[i] = events[i];
    insertNatively(mirrored[i].filterable_data);
    const NotificationIRPNotifications::NonFilterableEventBody* received;
    if (!(events[i].remainder_of_body >>= received)) continue;
    auto body = *received;
    insertNatively(body.name_value_pairs);
    mirrored[i].remainder_of_body <<= body;
  }
  return activate("AlarmIRP", new Peer);
}
