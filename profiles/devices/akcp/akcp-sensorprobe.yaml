description: AKCP sensorProbe and securityProbe site monitors
checked: "Recording: a sensorProbe8's readings and idle states. MIB only: faults and traps"
extends: link-state
recognise:
  sysObjectID: 1.3.6.1.4.1.3854
  answers: 1.3.6.1.4.1.3854.1.2

objects:
  sensorProbe: 1.3.6.1.4.1.3854.1
  spTemperatureStatus: sensorProbe.0.10
  spAnalogueStatus: sensorProbe.0.20
  spSwitchStatus: sensorProbe.0.30
  spTemperature1Status: sensorProbe.0.101
  spTemperature2Status: sensorProbe.0.102
  spTemperature3Status: sensorProbe.0.103
  spTemperature4Status: sensorProbe.0.104
  spTemperature5Status: sensorProbe.0.105
  spTemperature6Status: sensorProbe.0.106
  spTemperature7Status: sensorProbe.0.107
  spTemperature8Status: sensorProbe.0.108
  spAnalogue1Status: sensorProbe.0.201
  spAnalogue2Status: sensorProbe.0.202
  spAnalogue3Status: sensorProbe.0.203
  spAnalogue4Status: sensorProbe.0.204
  spAnalogue5Status: sensorProbe.0.205
  spAnalogue6Status: sensorProbe.0.206
  spAnalogue7Status: sensorProbe.0.207
  spAnalogue8Status: sensorProbe.0.208
  spSwitch1Status: sensorProbe.0.301
  spSwitch2Status: sensorProbe.0.302
  spSwitch3Status: sensorProbe.0.303
  spSwitch4Status: sensorProbe.0.304
  spSwitch5Status: sensorProbe.0.305
  spSwitch6Status: sensorProbe.0.306
  spSwitch7Status: sensorProbe.0.307
  spSwitch8Status: sensorProbe.0.308
  spStatus:
    { oid: sensorProbe.1.2, labels: { 1: noStatus, 2: normal, 3: warning, 4: critical,
      5: sensorError } }
  spProductName: { oid: sensorProbe.1.8, fixed: true }
  sensorProbeTempDescription: { oid: sensorProbe.2.2.1.16.1.1, fixed: true }
  sensorProbeTempDegree: sensorProbe.2.2.1.16.1.3
  sensorProbeTempStatus:
    { oid: sensorProbe.2.2.1.16.1.4, unknown: 0, labels: &sensorProbeTempStatus { 1: noStatus,
      2: normal, 3: highWarning, 4: highCritical, 5: lowWarning, 6: lowCritical, 7: sensorError } }
  sensorProbeTempOnline:
    { oid: sensorProbe.2.2.1.16.1.5, labels: &sensorProbeTempOnline { 1: online, 2: offline } }
  sensorProbeTempDegreeType:
    { oid: sensorProbe.2.2.1.16.1.12, fixed: true, labels: { 0: fahr, 1: celsius } }
  sensorProbeTempDegreeRaw: sensorProbe.2.2.1.16.1.14
  sensorProbeHumidityDescription: { oid: sensorProbe.2.2.1.17.1.1, fixed: true }
  sensorProbeHumidityPercent: sensorProbe.2.2.1.17.1.3
  sensorProbeHumidityStatus:
    { oid: sensorProbe.2.2.1.17.1.4, unknown: 0, labels: *sensorProbeTempStatus }
  sensorProbeHumidityOnline: { oid: sensorProbe.2.2.1.17.1.5, labels: *sensorProbeTempOnline }
  sensorProbeSwitchDescription: { oid: sensorProbe.2.2.1.18.1.1, fixed: true }
  sensorProbeSwitchStatus:
    { oid: sensorProbe.2.2.1.18.1.3, unknown: 0, labels: { 1: noStatus, 2: normal, 4: highCritical,
      6: lowCritical, 7: sensorError, 8: relayOn, 9: relayOff } }
  sensorProbeSwitchOnline: { oid: sensorProbe.2.2.1.18.1.4, labels: *sensorProbeTempOnline }
  dcVoltageSensorEntry: 1.3.6.1.4.1.3854.2.5.6.1
  dcVoltageSensorDescription: { oid: dcVoltageSensorEntry.2, fixed: true }
  dcVoltageSensorStatus: { oid: dcVoltageSensorEntry.6, unknown: 0, labels: *sensorProbeTempStatus }
  dcVoltageSensorGoOffline: { oid: dcVoltageSensorEntry.8, labels: { 1: online, 2: goOffline } }
  dcVoltageSensorRaw: dcVoltageSensorEntry.20
  spSensorStatus: sensorProbe.7.1
  spSensorIndex: sensorProbe.7.4

maps:
  level: { highWarning: minor, lowWarning: minor, highCritical: major, lowCritical: major,
      sensorError: unknown }
  summary: { warning: minor, critical: major, sensorError: minor }
  degrees: { fahr: fahrenheit }

messages:
  - trap: [spTemperatureStatus, spTemperature1Status, spTemperature2Status, spTemperature3Status,
           spTemperature4Status, spTemperature5Status, spTemperature6Status, spTemperature7Status,
           spTemperature8Status]
    sets: { sensorProbeTempStatus.$spSensorIndex: $spSensorStatus }

  - trap: [spAnalogueStatus, spAnalogue1Status, spAnalogue2Status, spAnalogue3Status,
           spAnalogue4Status, spAnalogue5Status, spAnalogue6Status, spAnalogue7Status,
           spAnalogue8Status]
    sets: { sensorProbeHumidityStatus.$spSensorIndex: $spSensorStatus }

  - trap: [spSwitchStatus, spSwitch1Status, spSwitch2Status, spSwitch3Status, spSwitch4Status,
           spSwitch5Status, spSwitch6Status, spSwitch7Status, spSwitch8Status]
    sets: { sensorProbeSwitchStatus.$spSensorIndex: $spSensorStatus }

  - get: [spProductName.0, spStatus.0]
    list: whole
    identity: { manufacturer: AKCP, model: $spProductName }
    raise:
      - { state: $spStatus, code: summary, severity: "${state:summary|cleared}" }

  - walk: [sensorProbeTempOnline, sensorProbeTempDescription, sensorProbeTempStatus,
           sensorProbeTempDegreeType, sensorProbeTempDegree, sensorProbeTempDegreeRaw]
    resource: temperature/$index
    label: $sensorProbeTempDescription
    list: whole
    unless: { sensorProbeTempOnline: offline }
    raise:
      - { state: $sensorProbeTempStatus, code: temperature, severity: "${state:level|cleared}",
          text: "Its status is ${state:words}" }
      - { state: $sensorProbeTempStatus, fault: sensorError, code: sensor }
    reading:
      - { name: Temperature, like: "${sensorProbeTempDegreeType:degrees|celsius}",
          value: $sensorProbeTempDegree }
      - { name: Temperature, like: "${sensorProbeTempDegreeType:degrees|celsius}",
          value: $sensorProbeTempDegreeRaw, scale: 0.1 }

  - walk: [sensorProbeHumidityOnline, sensorProbeHumidityDescription, sensorProbeHumidityStatus,
           sensorProbeHumidityPercent]
    resource: humidity/$index
    label: $sensorProbeHumidityDescription
    list: whole
    unless: { sensorProbeHumidityOnline: offline }
    raise:
      - { state: $sensorProbeHumidityStatus, code: humidity, severity: "${state:level|cleared}",
          text: "Its status is ${state:words}" }
      - { state: $sensorProbeHumidityStatus, fault: sensorError, code: sensor }
    reading:
      - { name: Humidity, like: humidity, value: $sensorProbeHumidityPercent }

  - walk: [sensorProbeSwitchOnline, sensorProbeSwitchDescription, sensorProbeSwitchStatus]
    resource: input/$index
    label: $sensorProbeSwitchDescription
    list: whole
    unless: { sensorProbeSwitchOnline: offline }
    raise:
      - { state: $sensorProbeSwitchStatus, fault: [highCritical, lowCritical],
          code: "${sensorProbeSwitchDescription:kind|contact}", text: The input is active }
      - { state: $sensorProbeSwitchStatus, fault: sensorError, code: sensor }

  # Only a securityProbe has this table. Its raw value is in tenths, as LibreNMS reads it.
  - walk: [dcVoltageSensorGoOffline, dcVoltageSensorDescription, dcVoltageSensorStatus,
           dcVoltageSensorRaw]
    resource: voltage/$index
    label: $dcVoltageSensorDescription
    list: whole
    unless: { dcVoltageSensorGoOffline: goOffline }
    raise:
      - { state: $dcVoltageSensorStatus, code: dc-voltage, severity: "${state:level|cleared}",
          text: "Its status is ${state:words}" }
    reading: { name: Voltage, like: voltage, value: $dcVoltageSensorRaw, scale: 0.1 }

examples:
  - input: |
      sensorProbeTempStatus.0=highCritical
      spTemperatureStatus spSensorStatus.0=2 spSensorIndex.0=0
    expect:
      - { kind: raise, type: temperature, severity: major, text: Its status is high critical }
      - { kind: clear, type: temperature }
      - { kind: clear, type: sensor }
