description: Deep Sea Electronics generator controllers (61xx MKII, 72xx, 73xx and 74xx MKII), by GenComm
checked: The GenComm tables in Victron's dbus-modbus-client and in genmon, served by pymodbus; no real controller
protocol: modbus
number: 17
poll: 5s
maxGap: 8

# The eight highest values of each type say why there is no measurement.
objects:
  mode: { address: 772, unknown: 0xFFF8..0xFFFF }
  oil-pressure: { address: 1024, unknown: 0xFFF8..0xFFFF }
  coolant-temperature: { address: 1025, type: int16, unknown: 0x7FF8..0x7FFF }
  fuel-level: { address: 1027, unknown: 0xFFF8..0xFFFF }
  starter-battery: { address: 1029, unknown: 0xFFF8..0xFFFF }
  engine-speed: { address: 1030, unknown: 0xFFF8..0xFFFF }
  frequency: { address: 1031, unknown: 0xFFF8..0xFFFF }
  voltage-l1: { address: 1032, type: uint32, unknown: 0xFFFFFFF8..0xFFFFFFFF }
  voltage-l2: { address: 1034, type: uint32, unknown: 0xFFFFFFF8..0xFFFFFFFF }
  voltage-l3: { address: 1036, type: uint32, unknown: 0xFFFFFFF8..0xFFFFFFFF }
  current-l1: { address: 1044, type: uint32, unknown: 0xFFFFFFF8..0xFFFFFFFF }
  current-l2: { address: 1046, type: uint32, unknown: 0xFFFFFFF8..0xFFFFFFFF }
  current-l3: { address: 1048, type: uint32, unknown: 0xFFFFFFF8..0xFFFFFFFF }
  power: { address: 1536, type: int32, unknown: 0x7FFFFFF8..0x7FFFFFFF }
  run-time: { address: 1798, type: uint32, unknown: 0xFFFFFFF8..0xFFFFFFFF }

  # Page 154 has four alarms in a register, the first in its highest bits. Beyond the 31st the
  # families differ, so those go by their number in the controller's manual.
  alarms:
    address: 39425
    width: 4
    parts:
      { 12: emergency-stop, 8: oil-pressure, 4: coolant-hot, 0: coolant-cold,
        28: under-speed, 24: over-speed, 20: under-frequency, 16: over-frequency,
        44: under-voltage, 40: over-voltage, 36: starter-battery-low, 32: starter-battery-high,
        60: alternator, 56: fail-to-start, 52: fail-to-stop, 48: generator-breaker,
        76: mains-breaker, 72: oil-sensor, 68: speed-signal, 64: speed-sensor,
        92: over-current, 88: calibration, 84: fuel-low, 80: ecu-warning,
        108: ecu-shutdown, 104: ecu-link, 100: oil-level, 96: temperature-switch,
        124: fuel-switch, 120: expansion, 116: overload, 112: alarm-32,
        140: alarm-33, 136: alarm-34, 132: alarm-35, 128: maintenance,
        156: alarm-37, 152: alarm-38, 148: alarm-39, 144: alarm-40,
        172: alarm-41, 168: alarm-42, 164: alarm-43, 160: alarm-44,
        188: alarm-45, 184: alarm-46, 180: alarm-47, 176: alarm-48,
        204: alarm-49, 200: alarm-50, 196: alarm-51, 192: alarm-52,
        220: alarm-53, 216: alarm-54, 212: alarm-55, 208: alarm-56,
        236: alarm-57, 232: alarm-58, 228: alarm-59, 224: alarm-60 }
  # The 61xx has no more.
  moreAlarms:
    address: 39440
    width: 4
    parts:
      { 12: alarm-61, 8: alarm-62, 4: alarm-63, 0: alarm-64,
        28: alarm-65, 24: alarm-66, 20: alarm-67, 16: alarm-68,
        44: alarm-69, 40: alarm-70, 36: alarm-71, 32: alarm-72,
        60: alarm-73, 56: alarm-74, 52: alarm-75, 48: alarm-76,
        76: alarm-77, 72: alarm-78, 68: alarm-79, 64: alarm-80 }

maps:
  # Disabled, not active, three kinds of alarm, three of indication, and not implemented.
  level: { 0: cleared, 1: cleared, 2: minor, 3: critical, 4: major, 8: cleared, 9: cleared, 10: cleared, 15: cleared }
  action: { 2: warning, 3: shut down, 4: tripped }
  mode:
    { 0: stop, 1: auto, 2: manual, 3: test on load, 4: auto with manual restore, 5: configuration,
      6: test off load, 7: "off" }
  type: { fuel-low: fuel, fuel-switch: fuel }
  text:
    emergency-stop: Emergency stop
    oil-pressure: Oil pressure low
    coolant-hot: Coolant too hot
    coolant-cold: Coolant too cold
    under-speed: Engine too slow
    over-speed: Engine too fast
    under-frequency: Generator frequency low
    over-frequency: Generator frequency high
    under-voltage: Generator voltage low
    over-voltage: Generator voltage high
    starter-battery-low: Starter battery voltage low
    starter-battery-high: Starter battery voltage high
    alternator: The charging alternator has failed
    fail-to-start: The engine failed to start
    fail-to-stop: The engine failed to stop
    generator-breaker: The generator's breaker failed to close
    mains-breaker: The mains breaker failed to close
    oil-sensor: Oil pressure sensor faulty
    speed-signal: Speed signal lost
    speed-sensor: Speed sensor disconnected
    over-current: Generator current high
    calibration: Calibration lost
    fuel-low: Fuel low
    ecu-warning: The engine's control unit warns
    ecu-shutdown: The engine's control unit has shut it down
    ecu-link: No data from the engine's control unit
    oil-level: Oil level low
    temperature-switch: High temperature switch
    fuel-switch: Fuel low (switch)
    expansion: An expansion unit does not answer
    overload: Generator overloaded
    maintenance: Maintenance is due

catalogue:
  generator:
    { trap: 1, eventType: environmentalAlarm, probableCause: generatorFailure, subsystem: power,
      text: The generator reports a fault, repairAdvice: "Mend the cause, and reset the alarm on the panel." }
  fuel:
    { trap: 2, eventType: environmentalAlarm, probableCause: lowFuel, subsystem: power, text: Fuel low,
      repairAdvice: Bring fuel. }
  generator-not-automatic:
    { trap: 3, severity: major, eventType: environmentalAlarm, probableCause: generatorFailure,
      subsystem: power, text: "The generator is not in automatic mode, and will not start by itself",
      repairAdvice: Press Auto on the panel. }

readings:
  oil-pressure: { type: pressure, unit: kPa }
  coolant-temperature: { type: temperature, unit: degrees C, subsystem: temperature }
  fuel-level: { type: level, unit: percent, tidemarks: true }
  starter-battery: { type: voltage, unit: Volts, scale: 0.1, precision: 1, subsystem: power }
  engine-speed: { type: speed, unit: RPM }
  frequency: { unit: Hz, scale: 0.1, precision: 1, subsystem: power }
  voltage-l1: { type: voltage, unit: Volts, scale: 0.1, precision: 1, subsystem: power }
  voltage-l2: { type: voltage, unit: Volts, scale: 0.1, precision: 1, subsystem: power }
  voltage-l3: { type: voltage, unit: Volts, scale: 0.1, precision: 1, subsystem: power }
  current-l1: { type: current, unit: Amps, scale: 0.1, precision: 1, subsystem: power }
  current-l2: { type: current, unit: Amps, scale: 0.1, precision: 1, subsystem: power }
  current-l3: { type: current, unit: Amps, scale: 0.1, precision: 1, subsystem: power }
  power: { unit: Watts, subsystem: power }
  run-time: { type: time, unit: seconds }

messages:
  - get: alarms
    each: alarms
    raise: &alarm
      code: "${name:type|generator}"
      qualifier: $name
      severity: "${value:level|indeterminate}"
      text: "${name:text}: ${value:action|state not known}"
  - { get: moreAlarms, each: moreAlarms, raise: *alarm }

  - get: mode
    where: { value: [1, 4] }
    clear: { code: generator-not-automatic }
    reading: { name: mode, value: "${value:mode}" }
  - get: mode
    where: { value: [0, 2, 5, 7] }
    raise: { code: generator-not-automatic }
    reading: { name: mode, value: "${value:mode}", severity: major }
  - get: mode
    where: { value: [3, 6] }
    reading: { name: mode, value: "${value:mode}" }
  - { get: mode, understood: false, reading: { name: mode, value: $value } }

  - { get: oil-pressure, reading: { name: oil-pressure, value: $value } }
  - { get: coolant-temperature, reading: { name: coolant-temperature, value: $value } }
  - { get: fuel-level, reading: { name: fuel-level, value: $value } }
  - { get: starter-battery, reading: { name: starter-battery, value: $value } }
  - { get: engine-speed, reading: { name: engine-speed, value: $value } }
  - { get: frequency, reading: { name: frequency, value: $value } }
  - { get: voltage-l1, reading: { name: voltage-l1, value: $value } }
  - { get: voltage-l2, reading: { name: voltage-l2, value: $value } }
  - { get: voltage-l3, reading: { name: voltage-l3, value: $value } }
  - { get: current-l1, reading: { name: current-l1, value: $value } }
  - { get: current-l2, reading: { name: current-l2, value: $value } }
  - { get: current-l3, reading: { name: current-l3, value: $value } }
  - { get: power, reading: { name: power, value: $value } }
  - { get: run-time, reading: { name: run-time, value: $value } }

examples:
  - input: holding 1024 410 0x7ffb 0xffff 63 0 272 1500 500 0 2304
    expect:
      - { id: oil-pressure, value: 410, unit: kPa }
      - { id: coolant-temperature, value: null, status: unknown }
      - { id: fuel-level, value: 63 }
      - { id: starter-battery, value: 27.2 }
      - { id: engine-speed, value: 1500 }
      - { id: frequency, value: 50 }
      - { id: voltage-l1, value: 230.4 }
  - input: holding 772 0
    expect: [{ kind: raise, type: generator-not-automatic }, { id: mode, states: stop }]
