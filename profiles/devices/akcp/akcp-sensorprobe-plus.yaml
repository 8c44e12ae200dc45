description: AKCP sensorProbe+ site monitors
checked: MIB only. Traps are events
extends: link-state
recognise:
  sysObjectID: 1.3.6.1.4.1.3854
  answers: 1.3.6.1.4.1.3854.3.5

objects:
  sensors: 1.3.6.1.4.1.3854.3.5
  temperatureDescription: { oid: sensors.2.1.2, fixed: true }
  temperatureDegree: sensors.2.1.4
  temperatureUnit: { oid: sensors.2.1.5, fixed: true }
  temperatureStatus:
    { oid: sensors.2.1.6, unknown: 0, labels: &temperatureStatus { 1: noStatus, 2: normal,
      3: highWarning, 4: highCritical, 5: lowWarning, 6: lowCritical, 7: sensorError } }
  temperatureGoOffline:
    { oid: sensors.2.1.8, labels: &temperatureGoOffline { 1: online, 2: goOffline } }
  temperatureRaw: sensors.2.1.20
  humidityDescription: { oid: sensors.3.1.2, fixed: true }
  humidityPercent: sensors.3.1.4
  humidityStatus: { oid: sensors.3.1.6, unknown: 0, labels: *temperatureStatus }
  humidityGoOffline: { oid: sensors.3.1.8, labels: *temperatureGoOffline }
  drycontactDescription: { oid: sensors.4.1.2, fixed: true }
  drycontactStatus:
    { oid: sensors.4.1.6, unknown: 0, labels: { 1: noStatus, 2: normal, 4: highCritical,
      6: lowCritical, 7: sensorError, 8: outputLow, 9: outputHigh } }
  drycontactGoOffline: { oid: sensors.4.1.8, labels: *temperatureGoOffline }
  dcVoltageDescription: { oid: sensors.6.1.2, fixed: true }
  dcVoltageStatus: { oid: sensors.6.1.6, unknown: 0, labels: *temperatureStatus }
  dcVoltageGoOffline: { oid: sensors.6.1.8, labels: *temperatureGoOffline }
  waterDescription: { oid: sensors.9.1.2, fixed: true }
  waterStatus:
    { oid: sensors.9.1.6, unknown: 0, labels: &waterStatus { 1: noStatus, 2: normal,
      4: highCritical, 6: lowCritical, 7: sensorError, 8: relayOn, 9: relayOff } }
  waterGoOffline: { oid: sensors.9.1.8, labels: *temperatureGoOffline }
  smokeDescription: { oid: sensors.14.1.2, fixed: true }
  smokeStatus: { oid: sensors.14.1.6, unknown: 0, labels: *waterStatus }
  smokeGoOffline: { oid: sensors.14.1.8, labels: *temperatureGoOffline }

maps:
  level: { highWarning: minor, lowWarning: minor, highCritical: major, lowCritical: major,
      sensorError: unknown }
  degrees: { F: fahrenheit, °F: fahrenheit }

messages:
  - get: sysDescr.0
    identity: { manufacturer: AKCP }

  - walk: [temperatureGoOffline, temperatureDescription, temperatureStatus, temperatureUnit,
           temperatureDegree, temperatureRaw]
    resource: temperature/$index
    label: $temperatureDescription
    list: whole
    unless: { temperatureGoOffline: goOffline }
    raise:
      - { state: $temperatureStatus, code: temperature, severity: "${state:level|cleared}",
          text: "Its status is ${state:words}" }
      - { state: $temperatureStatus, fault: sensorError, code: sensor }
    reading:
      - { name: Temperature, like: "${temperatureUnit:degrees|celsius}", value: $temperatureDegree }
      - { name: Temperature, like: "${temperatureUnit:degrees|celsius}", value: $temperatureRaw,
          scale: 0.1 }

  - walk: [humidityGoOffline, humidityDescription, humidityStatus, humidityPercent]
    resource: humidity/$index
    label: $humidityDescription
    list: whole
    unless: { humidityGoOffline: goOffline }
    raise:
      - { state: $humidityStatus, code: humidity, severity: "${state:level|cleared}",
          text: "Its status is ${state:words}" }
      - { state: $humidityStatus, fault: sensorError, code: sensor }
    reading:
      - { name: Humidity, like: humidity, value: $humidityPercent }

  - walk: [dcVoltageGoOffline, dcVoltageDescription, dcVoltageStatus]
    resource: voltage/$index
    label: $dcVoltageDescription
    list: whole
    unless: { dcVoltageGoOffline: goOffline }
    raise:
      - { state: $dcVoltageStatus, code: dc-voltage, severity: "${state:level|cleared}",
          text: "Its status is ${state:words}" }

  - walk: [drycontactGoOffline, drycontactDescription, drycontactStatus]
    resource: input/$index
    label: $drycontactDescription
    list: whole
    unless: { drycontactGoOffline: goOffline }
    raise:
      - { state: $drycontactStatus, fault: [highCritical, lowCritical],
          code: "${drycontactDescription:kind|contact}", text: The input is active }

  - walk: [waterGoOffline, waterDescription, waterStatus]
    resource: water/$index
    label: $waterDescription
    list: whole
    unless: { waterGoOffline: goOffline }
    raise:
      - { state: $waterStatus, fault: [highCritical, lowCritical], code: water }
      - { state: $waterStatus, fault: sensorError, code: sensor }

  - walk: [smokeGoOffline, smokeDescription, smokeStatus]
    resource: smoke/$index
    label: $smokeDescription
    list: whole
    unless: { smokeGoOffline: goOffline }
    raise:
      - { state: $smokeStatus, fault: [highCritical, lowCritical], code: smoke }
      - { state: $smokeStatus, fault: sensorError, code: sensor }

examples:
  - input: |
      temperatureStatus.0.0.0.1=highWarning temperatureDescription.0.0.0.1=Rack
    expect:
      - { kind: raise, type: temperature, severity: minor, text: "Rack: Its status is high warning" }
