description: EPEVER Tracer solar charge controllers; they come set to 115200 baud
checked: The tables of epevermodbus and epever-2206an-scripts, served by pymodbus; no real controller
protocol: modbus
number: 18
poll: 10s
wordOrder: low-first
maxGap: 0

objects:
  pv-voltage: { table: input, address: 0x3100 }
  pv-current: { table: input, address: 0x3101 }
  pv-power: { table: input, address: 0x3102, type: uint32 }
  battery-voltage: { table: input, address: 0x331A }
  charge-current: { table: input, address: 0x3105 }
  load-current: { table: input, address: 0x310D }
  battery-temperature: { table: input, address: 0x3110, type: int16 }
  charge: { table: input, address: 0x311A }
  batteryState: { table: input, address: 0x3200, bit: 0, width: 4 }
  batteryHeat: { table: input, address: 0x3200, bit: 4, width: 4 }
  panelState: { table: input, address: 0x3201, bit: 14, width: 2 }
  # Bit 1 of 0x3201 is left out: controllers set that general fault when there is none.
  faults:
    table: input
    address: 0x3200
    parts:
      { 8: battery-resistance, 15: rated-voltage, 20: panel-short, 23: load-switch-short, 24: load-short,
        25: load-current, 26: panel-current, 27: reverse-switch-short, 28: switch-fault, 29: charge-switch-short }
  loadFaults:
    table: input
    address: 0x3202
    parts: { 4: output-high, 8: output-voltage, 9: output-stuck-on, 10: output-dead, 11: output-short }
  overheated: { table: discrete, address: 0x2000 }

maps:
  flag: { 0: cleared, 1: major }
  fault:
    battery-resistance: The battery's internal resistance is abnormal
    rated-voltage: The battery's rated voltage is not recognised
    panel-short: The panels are short-circuited
    load-switch-short: The load's MOSFET is short-circuited
    load-short: The load is short-circuited
    load-current: The load draws too much current
    panel-current: The panels give too much current
    reverse-switch-short: The anti-reverse MOSFET is short-circuited
    switch-fault: The charging or anti-reverse MOSFET has failed
    charge-switch-short: The charging MOSFET is short-circuited
    output-high: The load's voltage is too high
    output-voltage: The load's voltage is abnormal
    output-stuck-on: The load cannot be switched off
    output-dead: The load cannot be supplied
    output-short: The load's output is short-circuited
  batteryLevel: { 0: cleared, 1: major, 2: major, 3: critical, 4: major }
  batteryState:
    { 1: Battery voltage high, 2: Battery voltage low, 3: The battery is empty and the load is cut off, 4: Battery fault }
  heatLevel: { 0: cleared, 1: major, 2: minor }
  batteryHeat: { 1: Battery too hot, 2: Battery too cold }
  # 1, no power from the panels, is every night's state.
  panelLevel: { 0: cleared, 1: cleared, 2: major, 3: major }
  panelState: { 2: The panels' voltage is too high, 3: The panels' voltage is wrong }

catalogue:
  battery:
    { trap: 1, eventType: environmentalAlarm, probableCause: batteryFailure, subsystem: power, text: Battery fault }
  temperature:
    { trap: 2, eventType: environmentalAlarm, probableCause: temperatureUnacceptable,
      subsystem: temperature, text: Battery temperature out of range }
  charger:
    { trap: 3, eventType: equipmentAlarm, probableCause: batteryChargingFailure, subsystem: power,
      text: The charge controller reports a fault }

readings:
  pv-voltage: { type: voltage, unit: Volts, scale: 0.01, precision: 2, subsystem: power }
  pv-current: { type: current, unit: Amps, scale: 0.01, precision: 2, subsystem: power }
  pv-power: { type: power, unit: Watts, scale: 0.01, precision: 0, subsystem: power }
  battery-voltage: { type: voltage, unit: Volts, scale: 0.01, precision: 2, subsystem: power, tidemarks: true }
  charge-current: { type: current, unit: Amps, scale: 0.01, precision: 2, subsystem: power }
  load-current: { type: current, unit: Amps, scale: 0.01, precision: 2, subsystem: power }
  battery-temperature: { type: temperature, unit: degrees C, scale: 0.01, precision: 1, subsystem: temperature }
  charge: { unit: percent, subsystem: power, tidemarks: true }

messages:
  - get: batteryState
    raise: { code: battery, severity: "${value:batteryLevel|indeterminate}", text: "${value:batteryState|}" }
  - get: batteryHeat
    raise: { code: temperature, severity: "${value:heatLevel|indeterminate}", text: "${value:batteryHeat|}" }
  - get: panelState
    raise: { code: charger, qualifier: panel-voltage, severity: "${value:panelLevel}", text: "${value:panelState|}" }
  - get: faults
    each: faults
    raise: &fault { code: charger, qualifier: $name, severity: "${value:flag}", text: "${name:fault}" }
  - { get: loadFaults, each: loadFaults, raise: *fault }
  - get: overheated
    raise: { code: charger, qualifier: overheated, severity: "${value:flag}", text: The controller is too hot }

  - { get: pv-voltage, reading: { name: pv-voltage, value: $value } }
  - { get: pv-current, reading: { name: pv-current, value: $value } }
  - { get: pv-power, reading: { name: pv-power, value: $value } }
  - { get: battery-voltage, reading: { name: battery-voltage, value: $value } }
  - { get: charge-current, reading: { name: charge-current, value: $value } }
  - { get: load-current, reading: { name: load-current, value: $value } }
  - { get: battery-temperature, reading: { name: battery-temperature, value: $value } }
  - { get: charge, reading: { name: charge, value: $value } }

examples:
  - input: |
      input 0x3100 7210 1040 0x24e8 0x0001
      input 0x331A 2654
    expect:
      - { id: pv-voltage, value: 72.1 }
      - { id: pv-current, value: 10.4 }
      - { id: pv-power, value: 749.84, unit: Watts }
      - { id: battery-voltage, value: 26.54 }
  - input: input 0x3200 0x0013
    expect:
      - { kind: raise, type: battery, severity: critical }
      - { kind: raise, type: temperature, text: Battery too hot }
