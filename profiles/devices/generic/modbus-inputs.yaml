description: Any Modbus module of digital inputs; name what is wired to them under contacts
checked: pymodbus
protocol: modbus
number: 11
poll: 1s

# For a module that keeps its inputs elsewhere, extend this profile and change this key.
inputs: { table: discrete, address: 0 }

# A contact with one of these names, or types, gets its severity, cause and text.
catalogue:
  door:
    { trap: 1, severity: minor, eventType: environmentalAlarm, probableCause: enclosureDoorOpen,
      subsystem: intrusion, text: Door open, repairAdvice: Check whether a visit is planned. }
  intrusion:
    { trap: 2, severity: major, eventType: environmentalAlarm, probableCause: intrusionDetection,
      subsystem: intrusion, text: Intrusion }
  smoke: { trap: 3, severity: critical, eventType: environmentalAlarm, probableCause: smoke, text: Smoke }
  fire: { trap: 4, severity: critical, eventType: environmentalAlarm, probableCause: fire, text: Fire }
  water: { trap: 5, severity: major, eventType: environmentalAlarm, probableCause: flood, text: Water on the floor }
  mains:
    { trap: 6, severity: major, eventType: environmentalAlarm, probableCause: commercialPowerFailure,
      subsystem: power, text: Mains failure, repairAdvice: "Check the breaker, then call the power company." }
  rectifier:
    { trap: 7, severity: major, eventType: environmentalAlarm, probableCause: rectifierFailure,
      subsystem: power, text: Rectifier failure }
  battery:
    { trap: 8, severity: major, eventType: environmentalAlarm, probableCause: batteryFailure,
      subsystem: power, text: Battery fault }
  fuse:
    { trap: 9, severity: major, eventType: environmentalAlarm, probableCause: fuseFailure,
      subsystem: power, text: A fuse or breaker has opened }
  generator:
    { trap: 10, severity: major, eventType: environmentalAlarm, probableCause: generatorFailure,
      subsystem: power, text: Generator fault }
  fuel: { trap: 11, severity: major, eventType: environmentalAlarm, probableCause: lowFuel, text: Fuel low }
  air-conditioning:
    { trap: 12, severity: major, eventType: environmentalAlarm, probableCause: airConditioningFailure,
      subsystem: cooling, text: Air conditioning failure }
  temperature:
    { trap: 13, severity: major, eventType: environmentalAlarm, probableCause: highTemperature,
      subsystem: temperature, text: Temperature high }
  tower-light:
    { trap: 14, severity: major, eventType: environmentalAlarm, probableCause: externalEquipmentFailure,
      text: The tower's obstruction light has failed }

# Without contacts there is nothing to read.
examples:
  - input: discrete 0 1 0
    expect: [{ kind: rejected, reason: unmatched }]
