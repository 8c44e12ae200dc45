description: Microwave radios and multiplexers that report alarms in TL1
checked: The messages in OpenNMS's tests, and a simulated radio
protocol: tl1
number: 4
poll: 60s
audit: 15m

variables:
  tid: "" # the target identifier, for an element that wants one
  aid: "" # ALL, for an element that takes no empty one

send:
  connect: "ACT-USER:$tid:$user:$ctag::${password|};"
  fetch: ["RTRV-ALM-ALL:$tid:$aid:$ctag;", "RTRV-ALM-$category:$tid:$aid:$ctag;"]
  poll: "RTRV-HDR:$tid::$ctag;"

maps:
  severity: { CR: critical, MJ: major, MN: minor, WR: warning, WN: warning, CL: cleared }
  end: { FEND: far-end }

# A condition that is not here is an alarm all the same, with no probable cause.
catalogue:
  LOS:
    { trap: 1, eventType: communicationsAlarm, probableCause: lossOfSignal, text: Loss of signal,
      repairAdvice: "Check the far transmitter, the antenna's alignment and the cables." }
  LOF: { trap: 2, eventType: communicationsAlarm, probableCause: lossOfFrame, text: Loss of frame }
  LOP: { trap: 3, eventType: communicationsAlarm, probableCause: lossOfPointer, text: Loss of pointer }
  AIS:
    { trap: 4, eventType: communicationsAlarm, probableCause: aIS, text: Alarm indication signal,
      repairAdvice: The fault lies upstream. }
  RFI: { trap: 5, eventType: communicationsAlarm, probableCause: farEndReceiverFailure, text: Remote failure }
  RAI: { trap: 6, eventType: communicationsAlarm, probableCause: remoteAlarmInterface, text: Remote alarm }
  SD: { trap: 7, eventType: communicationsAlarm, probableCause: degradedSignal, text: Signal degraded }
  SF: { trap: 8, eventType: communicationsAlarm, probableCause: excessiveBER, text: Signal failed }
  EQPT: { trap: 9, eventType: equipmentAlarm, probableCause: replaceableUnitProblem, text: Equipment failure }
  IMPROPRMVL: { trap: 10, eventType: equipmentAlarm, probableCause: replaceableUnitMissing, text: Unit removed }
  MEA: { trap: 11, eventType: equipmentAlarm, probableCause: replaceableUnitTypeMismatch, text: Wrong unit }
  SYNC: { trap: 12, eventType: equipmentAlarm, probableCause: lossOfSynchronisation, text: Loss of timing }
  PWR: { trap: 13, eventType: equipmentAlarm, probableCause: powerProblem, subsystem: power, text: Power failure }
  FAN: { trap: 14, eventType: environmentalAlarm, probableCause: coolingFanFailure, subsystem: cooling, text: Fan failure }
  HITEMP:
    { trap: 15, eventType: environmentalAlarm, probableCause: highTemperature, subsystem: temperature,
      text: High temperature }

messages:
  # RTRV-ALM-ALL may leave these out, and its list would then clear an open door.
  - where: { verb: REPT ALM, modifier: [ENV, SYNCN, BITS] }
    remember: { category: $modifier }
    continue: true

  # Not alarmed, not reported: a state, and no fault.
  - where: { verb: RTRV ALM, code: [NA, NR] }
    ignore: true
  # A port can have one condition in both directions, and each clears by itself.
  - where: { verb: REPT ALM, code: [NA, NR], direction: TRMT }
    unless: { location: FEND }
    clear: &transmit { resource: $aid, type: $condition, qualifier: transmit }
    event: { <<: *transmit, severity: warning, text: $description }
  - where: { verb: [REPT ALM, RTRV ALM], direction: TRMT }
    unless: { location: FEND }
    raise: { <<: *transmit, severity: "${code:severity|indeterminate}", text: $description }

  - where: { verb: REPT ALM, code: [NA, NR] }
    clear: &key { resource: $aid, type: $condition, qualifier: "${location:end|}" }
    event: &event { <<: *key, severity: warning, text: $description }

  # The record gives the severity: some equipment sends a clear under *C.
  - where: { verb: [REPT ALM, RTRV ALM] }
    raise: { <<: *key, severity: "${code:severity|indeterminate}", text: $description }

  - where: { verb: REPT EVT }
    event: *event
  - where: { verb: REPT DBCHG }
    ignore: true

examples:
  - input: |2
         HILLTOP 26-03-14 09:26:53
      ** 41 REPT ALM EQPT
         "RADIO-1-2:MJ,LOS,SA,03-14,09-26-53,NEND,RCV:\"Loss of signal\""
      ;
         HILLTOP 26-03-14 09:27:10
      *C 42 REPT ALM EQPT
         "RADIO-1-2,EQPT:CL,LOS,SA,03-14,09:27:10,NEND,RCV:\"Loss of signal\"" /* restored */
      ;
    expect:
      - { kind: raise, resource: RADIO-1-2, type: LOS, severity: major, text: Loss of signal }
      - { kind: clear, resource: RADIO-1-2, type: LOS }
  - input: |2
         HILLTOP 26-03-14 09:28:00
      A  43 REPT EVT EQPT
         "RADIO-1-2:WKSWPR,TC,03-14,09-28-00,NEND,NA:\"Switched to protection\""
      ;
         HILLTOP 26-03-14 09:29:00
      A  47 REPT EVT EQPT
      ;
    expect: [{ kind: event, type: WKSWPR, text: Switched to protection }, { kind: refresh }]
  - input: |2
         HILLTOP 26-03-14 09:30:00
      M  7 COMPLD
         "RADIO-1-1,EQPT:CR,EQPT,SA,03-14,09-00-00,NEND,NA:\"Modem failed; replace it\""
      >
         HILLTOP 26-03-14 09:30:00
      M  7 COMPLD
         /* second part */
         "E1-3:MN,AIS,NSA,03-14,09-10-00,FEND,RCV"
      ;
    expect:
      - { kind: raise, resource: RADIO-1-1, severity: critical, text: Modem failed; replace it }
      - { kind: raise, resource: E1-3, type: AIS, qualifier: far-end, severity: minor }
      - { kind: snapshot, present: 2 }
  - input: |2
         HILLTOP 26-03-14 09:31:00
      M  8 COMPLD
      ;
    expect: [{ kind: snapshot, present: 0 }]
