description: Victron site power (Venus OS) - batteries, chargers, inverters and their alarms
protocol: mqtt
number: 8
poll: 30s # publishing stops 60 s after the last keepalive
silence: 100s

subscribe: N/${portal|+}/#

send:
  poll: { topic: R/$portal/keepalive }

maps:
  level: { 0: cleared, 1: warning, 2: major }

# An alarm that is not here keeps Victron's name as its type.
catalogue:
  device-gone:
    { trap: 1, severity: major, eventType: equipmentAlarm, probableCause: replaceableUnitMissing,
      text: The device has gone, repairAdvice: Check its power and its data cable. }
  GridLost:
    { type: mains, trap: 2, eventType: environmentalAlarm, probableCause: commercialPowerFailure,
      subsystem: power, text: Mains failure,
      repairAdvice: "Check the breaker, then call the power company." }
  LowBattery: &low
    { type: battery-low, trap: 3, eventType: environmentalAlarm, probableCause: lowBatteryThreshold,
      subsystem: power, text: Battery low, repairAdvice: Restore mains or bring a generator. }
  LowVoltage: { <<: *low, text: Battery voltage low }
  LowSoc: { <<: *low, text: Battery nearly empty }
  HighVoltage:
    { type: battery-high, trap: 4, eventType: environmentalAlarm, subsystem: power,
      probableCause: rectifierHighVoltage, text: Battery voltage high }
  HighTemperature:
    { type: temperature-high, trap: 5, eventType: environmentalAlarm, subsystem: temperature,
      probableCause: highTemperature, text: Temperature high }
  LowTemperature:
    { type: temperature-low, trap: 6, eventType: environmentalAlarm, subsystem: temperature,
      probableCause: lowTemperature, text: Temperature low }
  Overload:
    { type: overload, trap: 7, eventType: equipmentAlarm, probableCause: powerProblem,
      subsystem: power, text: Inverter overloaded }

# The names are D-Bus paths. Give one limits in a profile that extends this.
readings:
  Dc/0/Voltage: &volts { type: voltage, unit: Volts, precision: 2, subsystem: power }
  Dc/0/Current: &amps { type: current, unit: Amps, precision: 1, subsystem: power }
  Dc/0/Power: &watts { type: power, unit: Watts, precision: 0, subsystem: power }
  Dc/0/Temperature: &degrees { type: temperature, unit: degrees C, precision: 1, subsystem: temperature }
  Soc: &charge { type: charge, unit: percent, precision: 1, subsystem: power, tidemarks: true }
  TimeToGo: &seconds { type: time, unit: seconds, precision: 0 }
  Dc/Battery/Voltage: { <<: *volts, tidemarks: true }
  Dc/Battery/Current: *amps
  Dc/Battery/Power: *watts
  Dc/Battery/Temperature: *degrees
  Dc/Battery/Soc: *charge
  Dc/Battery/TimeToGo: *seconds
  Dc/Pv/Power: *watts
  Pv/V: *volts
  Yield/Power: *watts
  Ac/ActiveIn/L1/V: *volts
  Ac/Out/L1/V: *volts
  Ac/Out/L1/P: *watts
  Ac/Grid/L1/Power: *watts
  Ac/Consumption/L1/Power: *watts
  Temperature: *degrees

messages:
  # The one topic that comes before any keepalive, and so the way to learn the portal.
  - topic: N/$portal/system/0/Serial
    remember: { portal: $portal }

  - topic: N/$portal/$service/$instance/#
    where: { payload: "" }
    unless: { service: [settings, platform, logger, fronius, modbusclient] }
    raise: { code: device-gone, resource: &device $portal/$service/$instance }
    unknown: *device

  - topic: N/$portal/$service/$instance/#
    has: value
    remember: { portal: $portal }
    clear: { code: device-gone, resource: *device }
    continue: true

  # A null says nothing, so it clears nothing.
  - topic: N/$portal/$service/$instance/Alarms/$alarm
    where: { value: [0, 1, 2] }
    raise: { code: $alarm, resource: *device, qualifier: $alarm, severity: "${value:level}" }
  - topic: N/$portal/$service/$instance/Alarms/$phase/$alarm
    where: { value: [0, 1, 2] }
    raise: { code: $alarm, resource: *device, qualifier: $phase/$alarm, severity: "${value:level}" }

  - topic: N/$portal/$service/$instance/#
    has: value
    reading: { name: $rest, resource: *device, value: $value, declared: true }

  # A GX device publishes about a thousand paths.
  - topic: N/#
    ignore: true

examples:
  - input: |
      N/c0619ab1/battery/512/Dc/0/Voltage {"value": 52.8}
      N/c0619ab1/battery/512/Dc/0/Voltage {"value": null}
      N/c0619ab1/battery/512/Dc/0/Voltage
    expect:
      - { kind: clear, type: device-gone }
      - { id: c0619ab1/battery/512/Dc/0/Voltage, value: 52.8, unit: Volts }
      - { kind: clear, type: device-gone }
      - { value: null, status: unknown }
      - { kind: raise, resource: c0619ab1/battery/512, type: device-gone }
      - { value: null, status: unknown }
  - input: |
      N/c0619ab1/vebus/276/Alarms/GridLost {"value": 2}
      N/c0619ab1/vebus/276/Alarms/GridLost {"value": 0}
    expect:
      - { kind: clear, type: device-gone }
      - { kind: raise, resource: c0619ab1/vebus/276, type: mains, severity: major }
      - { kind: clear, type: device-gone }
      - { kind: clear, type: mains }
