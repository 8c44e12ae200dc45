// Part of oss.cc: the commands of the entry point, and of what is found only through it.

EPIRPSystem::EPIRP_var entryPoint;
itut_q821d1::EnhancedCurrentAlarmSummaryControl_var synchronization;
Trapline::AlarmSummary_var summary;
Trapline::Heartbeat_var heartbeat;

string referenceTo(const char* systemDn, const char* id) {
  CORBA::String_var reference;
  entryPoint->get_IRP_reference("oss", systemDn, id, reference);
  return reference.in();
}

// As the public managers do, it tells the two IRPs by a word in their first version.
string enter(const string& url) {
  entryPoint = EPIRPSystem::EPIRP::_narrow(CORBA::Object_var(orb->string_to_object(url.c_str())));
  EPIRPSystem::SupportedIRPListType_var outline;
  entryPoint->get_IRP_outline("", outline);
  auto& system = outline[0];
  return array(system.irpList, [&](auto& irp) {
    string version = irp.irpVersions[0].in(), id = irp.irpId.in();
    CORBA::Object_var object = orb->string_to_object(referenceTo(system.systemDN, irp.irpId).c_str());
    if (version.find("Alarm") != string::npos) alarms = AlarmIRP::_narrow(object);
    if (version.find("Notification") != string::npos) notifications = NotificationIRP::_narrow(object);
    if (id == "AlarmSynchronization") synchronization = itut_q821d1::EnhancedCurrentAlarmSummaryControl::_narrow(object);
    if (id == "AlarmSummary") summary = Trapline::AlarmSummary::_narrow(object);
    if (id == "Heartbeat") heartbeat = Trapline::Heartbeat::_narrow(object);
    return "[" + json(irp.irpId) + "," + strings(irp.irpVersions) + "]";
  });
}

// Gives the batches. `selection` is a label of AlarmSynchronizationInfoChoice, by its number.
string synchronize(int selection, CORBA::UShort first, CORBA::UShort further) {
  itut_q821d1::AlarmSynchronizationInfoType info;
  if (selection == 0) info._default();
  else info.simpleObjectList(CORBA::Any());
  itut_q821d1::AlarmSynchronizationDataIterator_var rest;
  itut_q821d1::AlarmSynchronizationDataSeqType_var batch = synchronization->alarmSynchronization(info, first, rest);
  string out = "[" + array(batch.in(), event);
  for (bool more = !CORBA::is_nil(rest); more; out += "," + array(batch.in(), event)) more = rest->getNext(further, batch);
  return out + "]";
}

string entryPointCommand(const Words& w) {
  const string& name = w[0];
  if (name == "enter") return enter(w[1]);
  if (name == "reference") return json(referenceTo(w[1].c_str(), w[2].c_str()).c_str());
  if (name == "release") return to_string(entryPoint->release_IRP_reference("oss", w[1].c_str()));
  if (name == "outline") {
    EPIRPSystem::SupportedIRPListType_var outline;
    entryPoint->get_IRP_outline(w[1].c_str(), outline);
    return array(outline[0].irpList, [](auto& irp) { return json(irp.irpId); });
  }
  if (name == "synchronize") return synchronize(stoi(w[1]), stoi(w[2]), stoi(w[3]));
  if (name == "period") {
    if (w[1] != "") heartbeat->periodSet(stoi(w[1]));
    return to_string(heartbeat->periodGet());
  }
  if (name != "summary") return "";
  Trapline::AlarmSummaryDataSeqType_var objects;
  summary->retrieveCurrentAlarmSummary(option(w[1]), objects);
  return array(objects.in(), [](auto& object) {
    return "[" + json(object.objectOfReference) + "," + array(object.summaryInfo, [](auto& info) {
      return "[" + to_string(info.perceivedSeverity) + "," + to_string(info.alarmStatus) + "]";
    }) + "]";
  });
}
