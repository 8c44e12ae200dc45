# This format is an example and no vendor's. Copy the file and change its patterns.
description: An example of a GSM base station's alarm console; no vendor's format
checked: Its own examples, over a pseudo-terminal
protocol: lines
number: 5
poll: 30s
audit: 15m
silence: 100s

send:
  fetch: LIST ALARMS
  poll: SHOW STATUS

catalogue:
  101:
    { type: transceiver, trap: 1, severity: critical, eventType: equipmentAlarm,
      probableCause: transceiverFailure, text: Transceiver failure,
      repairAdvice: "Reset the transceiver, and replace it if the alarm returns." }
  201:
    { type: antenna-vswr, trap: 2, severity: major, eventType: equipmentAlarm,
      probableCause: antennaFailure, text: Antenna VSWR too high,
      repairAdvice: Check the feeder and its connectors for water and damage. }
  301:
    { type: abis-link, trap: 3, severity: critical, eventType: communicationsAlarm,
      probableCause: lossOfSignal, text: Abis link down,
      repairAdvice: Check the transmission path to the controller. }
  401:
    { type: synchronisation, trap: 4, severity: major, eventType: equipmentAlarm,
      probableCause: lossOfSynchronisation, text: Timing reference lost,
      repairAdvice: Check the E1 or GPS reference. }
  501:
    { type: mains, trap: 5, severity: major, eventType: environmentalAlarm, subsystem: power,
      probableCause: commercialPowerFailure, text: Mains failure,
      repairAdvice: "Check the breaker, then call the power company." }
  502:
    { type: battery, trap: 6, severity: critical, eventType: environmentalAlarm, subsystem: power,
      probableCause: lowBatteryThreshold, text: Battery low,
      repairAdvice: Restore mains or bring a generator. }
  601:
    { type: door, trap: 7, severity: minor, eventType: environmentalAlarm, subsystem: intrusion,
      probableCause: enclosureDoorOpen, text: Door open,
      repairAdvice: Check whether a visit is planned. }
  701:
    { type: temperature, trap: 8, severity: major, eventType: environmentalAlarm,
      subsystem: temperature, probableCause: highTemperature, text: Cabinet too hot,
      repairAdvice: Check the fans and filters. }

readings:
  temperature:
    unit: degrees C
    subsystem: temperature
    unknown: "--"
    tidemarks: true
    alarm: 701
    limits:
      - { severity: minor, high: 55, hysteresis: 3, samples: 2 }
      - { severity: major, high: 65, hysteresis: 3, samples: 2 }
  battery: { type: voltage, unit: Volts, subsystem: power, precision: 1, unknown: "--" }
  vswr: { precision: 2, unknown: "--" }

messages:
  - line: 'ALARM (?P<code>\d+) (?P<unit>\S+) ON(?: (?P<text>.+))?$'
    raise: { code: $code, resource: $unit, text: $text }
  - line: 'ALARM (?P<code>\d+) (?P<unit>\S+) OFF'
    clear: { code: $code, resource: $unit }
  - line: BEGIN ALARM LIST
    list: begin
  - line: END ALARM LIST
    list: end
  - line: 'STATUS TEMP=(\S+) BATT=(\S+) VSWR=(\S+)'
    reading:
      - { name: temperature, value: $1 }
      - { name: battery, value: $2 }
      - { name: vswr, value: $3 }
  - line: 'PM (?P<point>\S+) BLOCKS=(?P<blocks>\d+) ERRORED=(?P<errored>\d+) LOS=(?P<los>[01])'
    sample: { point: $point, blocks: $blocks, errored: $errored, defect: $los, bits: 32 }
  - line: SYSTEM RESTART
    event: { type: restart, severity: warning, text: The base station has restarted }
    refresh: true
  - line: '^BTS>(?: LIST ALARMS| SHOW STATUS)?$'
    ignore: true

examples:
  - input: |
      ALARM 201 ANT-1 ON VSWR 2.9 on sector 1
      ALARM 501 PSU ON
      ALARM 201 ANT-1 OFF
    expect:
      - { kind: raise, resource: ANT-1, type: antenna-vswr, severity: major, text: VSWR 2.9 on sector 1 }
      - { kind: raise, resource: PSU, type: mains, text: Mains failure }
      - { kind: clear, resource: ANT-1, type: antenna-vswr }
  - input: |
      BTS> LIST ALARMS
      BEGIN ALARM LIST
      ALARM 601 CABINET ON
      END ALARM LIST
    expect: [{ kind: raise, type: door }, { kind: snapshot, present: 1 }]
  - input: |
      STATUS TEMP=41 BATT=53.4 VSWR=--
      PM E1-1 BLOCKS=86400000 ERRORED=17 LOS=0
    expect:
      - { id: temperature, value: 41, status: ok }
      - { id: battery, value: 53.4 }
      - { id: vswr, value: null }
      - { kind: sample, point: E1-1, errored: 17, bits: 32 }
